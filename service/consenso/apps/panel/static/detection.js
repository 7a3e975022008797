// What the field is detected doing, as against what it was told to do.
// insight/signal_state.py has the same words for `why` and `ctl`.

import { plant, read } from "./plant.js";

const FAULTS = { Dark: "dark", Contradictory: "showing several aspects at once" };
export const NOTHING_KNOWN = "no track circuit, so nothing is known of what is on it";
export const MAY_HOLD_A_TRAIN = "reads clear, but may hold a train";

export const isUndetected = (path) => read(path, "Detected") === "NoTrackCircuit";

// `shown` is the aspect to draw: the one detected, or the one commanded if nothing proves it.
export function signalState(path) {
  const commanded = read(path, "Aspect");
  if (commanded === null) return { shown: null, proved: true, differs: false, words: "not known" };
  // A daemon of an earlier release tells only the command.
  const detected = "Detected" in plant.elements.get(path).indications ? read(path, "Detected") : "Unproved";
  const proved = detected !== "Unproved";
  const differs = proved && detected !== commanded;
  const atRest = read(path, "AtStop");
  const order = !atRest ? `show ${commanded}` : commanded === "R" ? "stop" : "caution";
  let words = atRest ? `at ${order}` : `showing ${commanded}`;
  if (!proved) words = `only commanded to ${order}, as nothing proves its aspect`;
  if (differs) words = `detected ${FAULTS[detected] ?? (detected === "R" ? "at stop" : `showing ${detected}`)}, but commanded to ${order}`;
  return { shown: proved ? detected : commanded, commanded, proved, differs, words };
}

export function crossingState(path) {
  const value = (member) => read(path, member);
  const barriers = value("Open") === null ? null : value("Closed") ? "Closed" : value("Open") ? "Open" : "Between";
  const cycle = value("State") ?? barriers ?? "?";
  // Barriers that jam are "closing" or "opening" for ever, without having moved.
  const order = { "Closing Open": "close", "Opening Closed": "open" }[`${cycle} ${barriers}`];
  const lightsOut = value("RoadLights") === true && value("RoadLightsOut") === true;
  const words = [
    order ? `detected ${barriers.toLowerCase()}, but commanded to ${order}` : cycle,
    lightsOut && "road lights detected out, but commanded on",
  ];
  return { barriers, cycle, differs: Boolean(order), lit: value("RoadLights") === true && !lightsOut, words: words.filter(Boolean).join(", ") };
}
