// What the field is detected doing, as against what it was told to do.
// protocol/signal_state.py has the same words for `why` and `ctl`.

import { elementAt, read, readText } from "./plant.js";

/** @type {Partial<Record<string, string>>} */
const FAULTS = { Dark: "dark", Contradictory: "showing several aspects at once" };
// Barriers that jam are "closing" or "opening" for ever, without having moved.
/** @type {Partial<Record<string, string>>} */
const NOT_BEGUN = { "Closing Open": "close", "Opening Closed": "open" };
export const NOTHING_KNOWN = "no track circuit, so nothing is known of what is on it";
export const MAY_HOLD_A_TRAIN = "reads clear, but may hold a train";

/** @param {string} path */
export const isUndetected = (path) => read(path, "Detected") === "NoTrackCircuit";

// `shown` is the aspect to draw: the one detected, or the one commanded if nothing proves it.
/** @param {string} path */
export function signalState(path) {
  const commanded = readText(path, "Aspect");
  if (commanded === null) return { shown: null, commanded, proved: true, differs: false, words: "not known" };
  // A daemon of an earlier release tells only the command.
  const detected = "Detected" in elementAt(path).indications ? readText(path, "Detected") : "Unproved";
  if (detected === null) return { shown: null, commanded, proved: true, differs: false, words: "not known" };
  const proved = detected !== "Unproved";
  const differs = proved && detected !== commanded;
  const atRest = read(path, "AtStop");
  const order = !atRest ? `show ${commanded}` : commanded === "R" ? "stop" : "caution";
  let words = atRest ? `at ${order}` : `showing ${commanded}`;
  if (!proved) words = `only commanded to ${order}, as nothing proves its aspect`;
  if (differs) words = `detected ${FAULTS[detected] ?? (detected === "R" ? "at stop" : `showing ${detected}`)}, but commanded to ${order}`;
  return { shown: proved ? detected : commanded, commanded, proved, differs, words };
}

/** @param {string} path */
export function crossingState(path) {
  /** @param {string} member */
  const value = (member) => read(path, member);
  const barriers = value("Open") === null ? null : value("Closed") ? "Closed" : value("Open") ? "Open" : "Between";
  const cycle = readText(path, "State") ?? barriers ?? "?";
  const order = NOT_BEGUN[`${cycle} ${barriers}`];
  const lightsOut = value("RoadLights") === true && value("RoadLightsOut") === true;
  const words = [
    order && barriers ? `detected ${barriers.toLowerCase()}, but commanded to ${order}` : cycle,
    lightsOut && "road lights detected out, but commanded on",
  ];
  return { barriers, cycle, differs: Boolean(order), lit: value("RoadLights") === true && !lightsOut, words: words.filter(Boolean).join(", ") };
}
