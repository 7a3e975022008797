// The instructor's drawer: the dispatcher, trains, faults, keepers and others on the ground.

import { instance, messageOf } from "./checked.js";
import { button, byId, fill, make, options } from "./dom.js";
import { drillsPart, isDrilling } from "./drills.js";
import { currentScene, on, read } from "./plant.js";
import { instruct, simulator } from "./simulator.js";
import { kindOf, nameOf, nounOf, spaced } from "./words.js";

const ASK_EVERY_MS = 1000;
const [drawer, invitation] = [byId("drawer"), byId("begin-drawer")];
const [trouble, dispatcher, trains, faults, hazards] = ["trouble", "dispatcher", "trains", "faults", "hazards"].map((id) => make("div", { id }));
let asking = false;
let unreachable = false;

/** @param {string} text */
const complain = (text) => fill(trouble, text && make("p", { class: "refusal", role: "alert" }, text));

/** @type {(instruction: Wire.Instruction, dispatching?: Wire.Dispatching) => Promise<void>} */
function order(instruction, dispatching) {
  complain("");
  return instruct(instruction, dispatching).catch((/** @type {unknown} */ error) => complain(messageOf(error)));
}

/** @type {(label: string, ...children: Page.Child[]) => HTMLSelectElement} */
const choice = (label, ...children) => make("select", { "aria-label": label }, children);
/** @param {Page.Child[]} children */
const row = (...children) => make("div", { class: "row" }, children);

/** @param {string} path */
const described = (path) => `${nounOf(path)} ${nameOf(path)}`;

function freeName() {
  const taken = new Set(simulator.report?.trains.map((train) => train.id));
  let number = 1;
  while (taken.has(`T${number}`)) number++;
  return `T${number}`;
}

/** @param {Wire.InstructorChoices} choices */
function trainControls({ entrances, signals, sidings, sections, stops, orders, orders_with_place }) {
  const place = choice(
    "Where the train starts",
    options(entrances, (path) => `enters by ${nameOf(path)}`),
    options(signals, (path) => `stands at ${nameOf(path)}`),
    options(sidings, (path) => `stands in siding ${nameOf(path)}`),
    options(sections, (path) => `a vehicle stands on ${nameOf(path)}`),
  );
  const shunting = make("input", { type: "checkbox" });
  const send = () => {
    const at = place.value;
    /** @type {Record<string, Wire.Instruction>} */
    const ways = { Tracks: { enters: at }, Signals: { at }, Sidings: { inside: at }, Sections: { on: at, length: "20", held: "yes" } };
    order({ train: freeName(), ...ways[kindOf(at)], shunting: shunting.checked ? "yes" : "no" });
  };
  const [train, what] = [choice("Train"), choice("Order", options([...orders, "uncouple"], spaced))];
  train.id = "ordered-train";
  const stop = choice("Where it stops", options(stops, described));
  const offerStops = () => (stop.hidden = !orders_with_place.includes(what.value));
  what.onchange = offerStops;
  offerStops();
  const give = () => {
    if (what.value === "uncouple") order({ uncouple: train.value, leaving: freeName() });
    else order({ order: what.value, to: train.value, ...(stop.hidden ? {} : { at: stop.value }) });
  };
  const ordering = row(train, what, stop, button("Order", give));
  Object.assign(ordering, { id: "ordering", hidden: true });
  return [row(place, make("label", { class: "declaration" }, shunting, "shunts"), button("Send", send)), trains, ordering];
}

/** @param {Wire.InstructorChoices} choices */
function groundControls({ shunter, sections, modules }) {
  const [points, act] = [choice("Shunter at", options(Object.keys(shunter), described)), choice("What he does")];
  const offerActs = () => act.replaceChildren(...options(shunter[points.value] ?? [], spaced));
  points.onchange = offerActs;
  offerActs();
  const [section, module] = [choice("Gang on", options(sections, described)), choice("Module to restart", options(modules, described))];
  /** @param {string} gang */
  const work = (gang) => () => order({ gang, on: section.value });
  return [
    points.value && row(points, act, button("Tell", () => order({ shunter: act.value, at: points.value }))),
    row(section, button("Gang starts", work("start")), button("Finishes", work("finish"))),
    row(module, button("Restart", () => order({ restart: module.value }))),
  ];
}

/** @param {Record<string, string[]>} possible */
function faultControls(possible) {
  const element = choice("Equipment", options(Object.keys(possible), described));
  const fault = choice("Fault");
  element.id = "faulty-element";
  const offerFaults = () => fault.replaceChildren(...options(possible[element.value] ?? [], spaced));
  element.onchange = offerFaults;
  offerFaults();
  /** @param {string} key */
  const change = (key) => () => order({ [key]: fault.value, on: element.value });
  return [row(element), row(fault, button("Inject", change("fault")), button("Mend", change("mend"))), faults];
}

/** @param {Wire.InstructorChoices} choices */
function keeperControls({ keepers, acts }) {
  if (!Object.keys(keepers).length) return make("p", { class: "note" }, "No crossing of this plant has a keeper.");
  const [crossing, act] = [choice("Keeper of", options(Object.keys(keepers), nameOf)), choice("Act", options(acts, spaced))];
  const [track, direction] = [choice("His key's track"), choice("His key's direction", options(["up", "down"]))];
  const key = row(track, direction);
  const offerTracks = () => track.replaceChildren(...options(keepers[crossing.value], (id) => `track ${id}`));
  const offerKey = () => (key.hidden = !act.value.endsWith("_key"));
  [crossing.onchange, act.onchange] = [offerTracks, offerKey];
  offerTracks();
  offerKey();
  /** @returns {Wire.Instruction} */
  const which = () => (key.hidden ? {} : { track: track.value, direction: direction.value });
  return [row(crossing, act, button("Do", () => order({ keeper: act.value, at: crossing.value, ...which() }))), key];
}

on("scene", ({ instructor }) => {
  /** @type {(title: string, ...children: Page.Child[]) => HTMLElement} */
  const part = (title, ...children) => make("section", {}, make("h3", {}, title), children);
  const parts = [
    part("Drills", drillsPart),
    part("Trains", trainControls(instructor)),
    part("Faults", faultControls(instructor.faults)),
    part("Keeper", keeperControls(instructor)),
    part("On the ground", groundControls(instructor)),
  ];
  drawer.replaceChildren(make("div", { class: "bar" }, make("h2", {}, "Instructor")), make("div", { class: "scroll" }, trouble, hazards, dispatcher, parts));
});

on("report", (report) => {
  const automatic = report.dispatching !== "manual";
  const words = { automatic: "The CTC sets the routes.", clearing: "The CTC is clearing the line.", manual: "You set the routes." };
  const toggle = () => order({}, simulator.report?.dispatching === "manual" ? "automatic" : "manual");
  fill(
    dispatcher,
    report.dispatching && row(make("span", { class: "wide" }, words[report.dispatching]), button(automatic ? "Take over" : "Hand back", toggle, { "data-key": "dispatcher" })),
  );
  /** @param {Wire.Train} train */
  const where = (train) => `in ${train.sections.length ? nameOf(train.sections[0]) : train.inside ? described(train.inside) : "no section"}, ${Math.round(train.speed_kmh)} km/h`;
  // Withdrawn now, it would leave that route locked, as a train that vanishes must.
  /** @param {Wire.Train} train */
  const holds = (train) => train.sections.some((path) => read(path, "Locked")) && ", holds a route";
  fill(trains, report.trains.map((train) => make("p", {}, make("b", {}, train.id), ` ${where(train)}`, train.on_sight && ", on sight", holds(train))));
  const ordered = instance(byId("ordered-train"), HTMLSelectElement);
  byId("ordering").hidden = !report.trains.length;
  const chosen = ordered.value;
  fill(ordered, options(report.trains.map((train) => train.id)));
  if (report.trains.some((train) => train.id === chosen)) ordered.value = chosen;
  /** @param {Wire.StandingFault} injected */
  const standing = ({ fault, on: path }) =>
    row(make("span", { class: "wide alarmed" }, `⚠ ${nameOf(path)}: ${spaced(fault)}`), button("Mend it", () => order({ mend: fault, on: path }), { "data-key": `${path}/${fault}` }));
  fill(faults, report.faults.map(standing));
  fill(hazards, report.hazards.length > 0 && [make("h3", {}, "Hazards"), report.hazards.map((text) => make("p", { class: "refusal" }, text))]);
});

on("inspect", (path) => {
  if (!(path in currentScene().instructor.faults)) return;
  const element = instance(byId("faulty-element"), HTMLSelectElement);
  element.value = path;
  element.dispatchEvent(new Event("change"));
});

async function look() {
  if (asking || (drawer.hidden && !isDrilling())) return;
  asking = true;
  try {
    await instruct();
    if (unreachable) complain("");
    unreachable = false;
  } catch (error) {
    unreachable = true;
    simulator.report = null;
    complain(messageOf(error));
    for (const part of [dispatcher, trains, faults]) fill(part);
  }
  asking = false;
}

/** @param {boolean} wanted */
function open(wanted) {
  drawer.hidden = !wanted;
  byId("show-drawer").setAttribute("aria-expanded", String(wanted));
  look();
}

on("welcome", ({ simulated }) => {
  byId("show-drawer").hidden = invitation.hidden = !simulated;
  if (!simulated) open(false);
});
byId("show-drawer").onclick = () => open(Boolean(drawer.hidden));
setInterval(look, ASK_EVERY_MS);
