// One element: its state and commands, why it is as it is, and its live ladder.

import { commandButtons } from "./commands.js";
import { closureView } from "./crossings.js";
import { isUndetected } from "./detection.js";
import { button, byId, fill, make, parseSvg, ruleTag } from "./dom.js";
import { ask } from "./link.js";
import { activeAlarms, emit, isGood, isLive, on, plant, read } from "./plant.js";
import { groupOf, mark } from "./quadro.js";
import { bringIntoView } from "./viewport.js";
import { capitalised, idOf, inMidSentence, kindOf, nameOf, nounOf, spaced, spell } from "./words.js";

const ASK_EVERY_MS = 500;
const LADDER_COLUMN_PX = 7;
// By their own names, these would pass for what the signal shows.
const COMMANDED = { Aspect: "Commanded", CallOn: "Call-on commanded" };
const TOLD_OTHERWISE = new Set(["Reason", "AtStop"]);
const parts = Object.fromEntries(
  ["commands", "why", "routes", "closures", "state", "caption", "ladder"].map((name) => [name, make("div", { id: name })]),
);
let path = null;
let drawn = "";
let asking = false;
// The elements from which links led here.
let trail = [];
let following = false;

function follow(wanted) {
  trail.push(path);
  following = true;
  emit("inspect", wanted);
}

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
  if (groupOf(path)) bringIntoView(groupOf(path));
  refresh();
});

function state(element) {
  const shown = Object.entries(element.indications).filter(([name]) => !TOLD_OTHERWISE.has(name));
  const label = (name) => (kindOf(path) === "Signals" && COMMANDED[name]) || spaced(name);
  const value = (name) => (name === "Occupied" && isUndetected(path) ? "not known" : spell(read(path, name)));
  return [
    shown.map(([name, title]) => make("span", { class: "fact", title }, `${label(name)} `, make("b", {}, value(name)))),
    activeAlarms(path).map((name) => make("span", { class: "fact alarmed" }, `⚠ ${spaced(name)}`)),
  ];
}

const ownRoutes = () => plant.scene.routes.filter((route) => route.origin === path).map((route) => route.path);

function routes() {
  const isFree = (route) => (read(route, "State") ?? "Free") === "Free";
  const row = (route) =>
    make(
      "div",
      { class: "row" },
      make("span", { class: "wide" }, "Route ", link(idOf(route), route), ` is ${inMidSentence(spaced(read(route, "State")))}`),
      commandButtons(route),
    );
  const [held, free] = [ownRoutes().filter((route) => !isFree(route)), ownRoutes().filter(isFree)];
  return [
    held.map(row),
    free.length > 0 && make("p", { class: "others" }, held.length ? "Other routes" : "Routes", free.map((route) => link(idOf(route), route))),
  ];
}

// The name in a reason leads to that element. A section and points may share a name.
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
function reasons(why) {
  const byState = new Map();
  for (const one of why) {
    const explained = one.sentence.slice(0, Math.max(one.sentence.lastIndexOf(`: ${one.message}`), 0));
    byState.set(explained, [...(byState.get(explained) ?? []), make("li", {}, linked(one), ruleTag(one.rule))]);
  }
  const heading = (explained) => (/^(at|commanded to) /.test(explained) ? `Why it is ${explained}` : capitalised(explained) || "Now");
  return [...byState].map(([explained, items]) => [make("h3", {}, heading(explained)), make("ul", {}, items)]);
}

function show() {
  const element = plant.elements.get(path);
  if (!isLive(path)) {
    fill(parts.why, make("p", { class: "refusal" }, "Not live: its state is not known."));
    for (const part of [parts.caption, parts.ladder]) part.replaceChildren();
    drawn = "";
  } else if (!element.explains) {
    parts.why.replaceChildren();
  }
  fill(parts.commands, commandButtons(path));
  fill(parts.state, element && state(element));
  fill(parts.routes, routes());
  fill(parts.closures, element && kindOf(path) === "Crossings" && closureView(path, 8));
}

async function explain() {
  const asked = path;
  const route = ownRoutes().find((one) => read(one, "State") === "Set") ?? null;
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
  if (asking || !isLive(path) || !plant.elements.get(path).explains) return;
  asking = true;
  await explain().catch((error) => {
    fill(parts.why, make("p", { class: "refusal" }, error.message));
    parts.ladder.replaceChildren();
    drawn = "";
  });
  asking = false;
}

function enlarge(wanted) {
  byId("inspector").classList.toggle("large", wanted);
  byId("enlarge").textContent = wanted ? "Shrink" : "Enlarge";
}

on("changed", () => path && show());
setInterval(() => document.hidden || refresh(), ASK_EVERY_MS);
parts.ladder.onclick = (event) => {
  const owner = event.target.closest("[data-relay]")?.dataset.relay.split("/", 3).join("/");
  if (owner !== path && plant.elements.has(owner)) follow(owner);
};
byId("back").onclick = () => {
  following = true;
  emit("inspect", trail.pop());
};
byId("enlarge").onclick = () => enlarge(!byId("inspector").matches(".large"));
addEventListener("keydown", (event) => event.key === "Escape" && enlarge(false));
