// One element: its state and commands, why it is as it is, and its live ladder.

import { messageOf } from "./checked.js";
import { commandButtons } from "./commands.js";
import { closureView } from "./crossings.js";
import { isUndetected } from "./detection.js";
import { around, button, byId, fill, make, parseSvg, ruleTag } from "./dom.js";
import { ask } from "./link.js";
import { activeAlarms, currentScene, elementAt, emit, isGood, isLive, on, plant, read, readText } from "./plant.js";
import { groupOf, mark } from "./quadro.js";
import { adviceButtons, blockList, isToldHere, unproved } from "./restrictions.js";
import { bringIntoView } from "./viewport.js";
import { capitalised, idOf, inMidSentence, kindOf, nameOf, nounOf, spaced, spell } from "./words.js";

const ASK_EVERY_MS = 500;
const LADDER_COLUMN_PX = 7;
// By their own names, these would pass for what the signal shows.
/** @type {Partial<Record<string, string>>} */
const COMMANDED = { Aspect: "Commanded", CallOn: "Call-on commanded" };
const TOLD_OTHERWISE = new Set(["Reason", "AtStop"]);
const parts = Object.fromEntries(
  ["commands", "restrictions", "why", "routes", "closures", "state", "caption", "ladder"].map((name) => [name, make("div", { id: name })]),
);
// The element that is shown, or "" before the first.
let path = "";
// The `state` of the ladder that is shown.
let drawn = "";
let asking = false;
// The elements from which links led here.
/** @type {string[]} */
let trail = [];
let following = false;

/** @param {string} wanted */
function follow(wanted) {
  trail.push(path);
  following = true;
  emit("inspect", wanted);
}

/** @type {(text: string, wanted: string) => HTMLElement} */
const link = (text, wanted) => button(text, () => follow(wanted), { class: "link", "data-key": wanted });

on("inspect", (wanted) => {
  const hadFocus = byId("inspector").contains(document.activeElement);
  if (!following) trail = [];
  [path, drawn, following] = [wanted, "", false];
  for (const part of Object.values(parts)) part.replaceChildren();
  byId("details").replaceChildren(...Object.values(parts));
  byId("details").scrollTop = 0;
  fill(parts.why, make("p", { class: "note" }, "Asking why…"));
  byId("inspected").textContent = `${nounOf(path)} ${nameOf(path)}`;
  byId("enlarge").hidden = false;
  byId("back").hidden = !trail.length;
  if (hadFocus) byId(trail.length ? "back" : "enlarge").focus();
  mark("inspected", [path]);
  const group = groupOf(path);
  if (group) bringIntoView(group);
  refresh();
});

/** @param {Page.PlantElement} element */
function state(element) {
  const shown = Object.entries(element.indications).filter(([name]) => !TOLD_OTHERWISE.has(name) && !isToldHere(name));
  /** @param {string} name */
  const label = (name) => (kindOf(path) === "Signals" && COMMANDED[name]) || spaced(name);
  /** @param {string} name */
  const value = (name) => (name === "Occupied" && isUndetected(path) ? "not known" : spell(read(path, name)));
  return [
    shown.map(([name, title]) => make("span", { class: "fact", title }, `${label(name)} `, make("b", {}, value(name)))),
    activeAlarms(path).map((name) => make("span", { class: "fact alarmed" }, `⚠ ${spaced(name)}`)),
  ];
}

const ownRoutes = () => currentScene().routes.filter((route) => route.origin === path).map((route) => route.path);

function routes() {
  /** @param {string} route */
  const stateOf = (route) => readText(route, "State") ?? "Free";
  /** @param {string} route */
  const isFree = (route) => stateOf(route) === "Free";
  /** @param {string} route */
  const row = (route) =>
    make(
      "div",
      { class: "row" },
      make("span", { class: "wide" }, "Route ", link(idOf(route), route), ` is ${inMidSentence(spaced(stateOf(route)))}`),
      commandButtons(route),
    );
  const [held, free] = [ownRoutes().filter((route) => !isFree(route)), ownRoutes().filter(isFree)];
  return [
    held.map(row),
    free.length > 0 && make("p", { class: "others" }, held.length ? "Other routes" : "Routes", free.map((route) => link(idOf(route), route))),
  ];
}

// The name in a reason leads to that element. A section and points may share a name.
/** @param {Wire.Explanation} reason */
function linked({ element, message }) {
  for (const other of plant.elements.keys()) {
    if (other === path || nameOf(other) !== element) continue;
    for (const name of [element, idOf(other)]) {
      const words = `${nounOf(other).toLowerCase()} ${name}`;
      const at = message.indexOf(words);
      if (at >= 0) return [message.slice(0, at), link(words, other), message.slice(at + words.length)];
    }
  }
  return message;
}

// Under a heading for each state that they explain, such as "at stop".
/** @param {Wire.Explanation[]} why */
function reasons(why) {
  /** @type {Map<string, HTMLElement[]>} */
  const byState = new Map();
  // The blocks are listed above, with their keys.
  for (const reason of why.filter(({ parameters }) => !(parameters.note && (parameters.path === path || kindOf(path) === "Controllers")))) {
    // A daemon of an earlier release gives the state only as the start of the sentence.
    const explained = reason.state || reason.sentence.slice(0, Math.max(reason.sentence.lastIndexOf(`: ${reason.message}`), 0));
    byState.set(explained, [...(byState.get(explained) ?? []), make("li", {}, linked(reason), ruleTag(reason.rule), adviceButtons(reason))]);
  }
  /** @param {string} explained */
  const heading = (explained) => (/^(at|commanded to) /.test(explained) ? `Why it is ${explained}` : capitalised(explained) || "Now");
  return [...byState].map(([explained, items]) => [make("h3", {}, heading(explained)), make("ul", {}, items)]);
}

function show() {
  const element = plant.elements.get(path);
  if (!isLive(path)) {
    fill(parts.why, make("p", { class: "refusal" }, "Not live: its state is not known."));
    for (const part of [parts.caption, parts.ladder]) part.replaceChildren();
    drawn = "";
  } else if (!element?.explains) {
    parts.why.replaceChildren();
  }
  fill(parts.commands, commandButtons(path));
  const atStop = currentScene().routes.find((route) => [route.path, route.origin].includes(path) && read(route.path, "LockedAtStop"));
  fill(parts.restrictions, blockList(path), atStop && unproved(atStop.origin));
  fill(parts.state, element && state(element));
  fill(parts.routes, routes());
  fill(parts.closures, element && kindOf(path) === "Crossings" && closureView(path, 8));
}

async function explain() {
  const asked = path;
  const route = ownRoutes().find((own) => read(own, "State") === "Set") ?? null;
  const columns = Math.min(Math.max(Math.floor(parts.ladder.clientWidth / LADDER_COLUMN_PX), 50), 200);
  const answer = await ask("inspect", { element: asked, route, columns, drawn });
  if (asked !== path || !isLive(path)) return;
  fill(parts.why, !isGood(path) && make("p", { class: "refusal" }, "Bad quality: its state in the field is not known."), reasons(answer.why));
  if (!answer.ladder) return;
  drawn = answer.state;
  const caption = answer.lit ? "Ladder: what conducts is bold and green" : "Ladder, not lit: the daemon's rungs differ";
  fill(parts.caption, make("h3", {}, caption));
  parts.ladder.replaceChildren(parseSvg(answer.ladder));
}

async function refresh() {
  if (!path) return;
  show();
  if (asking || !isLive(path) || !elementAt(path).explains) return;
  asking = true;
  await explain().catch((/** @type {unknown} */ error) => {
    fill(parts.why, make("p", { class: "refusal" }, messageOf(error)));
    parts.ladder.replaceChildren();
    drawn = "";
  });
  asking = false;
}

/** @param {boolean} wanted */
function enlarge(wanted) {
  byId("inspector").classList.toggle("large", wanted);
  byId("enlarge").textContent = wanted ? "Shrink" : "Enlarge";
}

on("changed", () => path && show());
setInterval(() => document.hidden || refresh(), ASK_EVERY_MS);
parts.ladder.onclick = (event) => {
  const owner = around(event.target, "[data-relay]")?.dataset.relay?.split("/", 3).join("/");
  if (owner && owner !== path && plant.elements.has(owner)) follow(owner);
};
byId("back").onclick = () => {
  const previous = trail.pop();
  if (!previous) return;
  following = true;
  emit("inspect", previous);
};
byId("enlarge").onclick = () => enlarge(!byId("inspector").matches(".large"));
addEventListener("keydown", (event) => event.key === "Escape" && enlarge(false));
