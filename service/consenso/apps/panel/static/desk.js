// The desk: a tile, with its lamps, for every element that has no place in the diagram.

import { instance } from "./checked.js";
import { button, byId, fill, make } from "./dom.js";
import { activeAlarms, currentScene, elementAt, emit, isGood, on, plant, read } from "./plant.js";
import { groupOf } from "./quadro.js";
import { ARROWS, rove } from "./roving.js";
import { areaOf, idOf, inMidSentence, kindOf, nameOf, nounOf, spaced } from "./words.js";

// The lamps of each tile.
/** @type {Map<string, HTMLElement>} */
const tiles = new Map();
/** @param {string} path */
const isKey = (path) => elementAt(path).commands.length > 0;

// Keys, then lamps, and last what only has alarms.
/** @param {string} path */
const rank = (path) => (isKey(path) ? 0 : Object.keys(elementAt(path).indications).some((name) => name !== "BlockNotes") ? 1 : 2);

/** @type {(state: string, words: string) => HTMLElement} */
function lamp(state, words) {
  return make("span", { class: "key-lamp", "data-lamp": state }, make("i"), words);
}

/** @param {string} path */
function lamps(path) {
  const element = elementAt(path);
  if (!isGood(path)) return lamp("Unknown", "not known");
  const alarms = activeAlarms(path);
  /** @param {string} name */
  const words = (name) => inMidSentence(spaced(name));
  const shown = Object.keys(element.indications).map((name) => {
    const value = read(path, name);
    if (name === "BlockNotes") return Boolean(value) && make("span", { class: "alarmed" }, "⊘ lost blocks");
    if (name === "Lamp") return lamp(String(value), words(String(value)));
    if (name === "Up") return value ? lamp("White", "up") : lamp("Off", "down");
    if (typeof value === "boolean") return value && lamp("White", words(name));
    if (typeof value === "number") return value > 0 && make("span", {}, `${words(name)} ${value}`);
    return make("span", {}, words(String(value)));
  });
  const sealed = element.alarms.includes("Unsealed") && !alarms.includes("Unsealed");
  const all = [...shown, sealed && make("span", { class: "seal" }, "sealed"), ...alarms.map((name) => make("span", { class: "alarmed" }, `⚠ ${words(name)}`))];
  return all.some(Boolean) ? all : lamp("Off", rank(path) < 2 ? "off" : "no alarm");
}

function build() {
  tiles.clear();
  const paths = [...plant.elements.keys()].filter((path) => kindOf(path) !== "Routes" && !groupOf(path));
  paths.sort((first, second) => rank(first) - rank(second) || first.localeCompare(second, "en", { numeric: true }));
  /** @param {string} name */
  const group = (name) => {
    const own = paths.filter((path) => areaOf(path) === name);
    /** @type {(classes: string, some: string[]) => Page.Child} */
    const part = (classes, some) => some.length > 0 && make("div", { class: classes }, some.map(tile));
    return own.length > 0 && [make("h3", {}, name), part("keys", own.filter(isKey)), part("signs", own.filter((path) => !isKey(path)))];
  };
  const chosen = instance(byId("area"), HTMLSelectElement).value;
  const areas = chosen ? [chosen] : [...new Set([...currentScene().areas, ...paths.map(areaOf)])];
  byId("desk").replaceChildren(make("div", {}, areas.map(group)));
  const buttons = [...byId("desk").querySelectorAll("button")];
  const move = rove(buttons, buttons[0]);
  byId("desk").onkeydown = (event) => {
    const [arrow, focused] = [ARROWS.get(event.key), buttons.find((key) => key === event.target)];
    if (!arrow || !focused) return;
    event.preventDefault();
    move(focused, arrow).focus();
  };
}

// A key's id is its engraving, and then what it belongs to: EcsPLL-toBra.
/** @param {string} path */
function engraving(path) {
  if (kindOf(path) !== "Keys") return [nounOf(path), idOf(path)];
  const [name, ...rest] = idOf(path).split("-");
  return [spaced(name), rest.join("-")];
}

/** @param {string} path */
function tile(path) {
  const lit = make("span", { class: "lamps" }, lamps(path));
  const [name, owner] = engraving(path);
  const attributes = { class: "tile", "data-tile": path, title: `${nounOf(path)} ${nameOf(path)}` };
  tiles.set(path, lit);
  return button([make("span", { class: "engraving" }, make("b", {}, name), " ", owner), lit], () => emit("inspect", path), attributes);
}

on("catalogue", build);
on("area", build);
on("changed", (paths) => {
  for (const path of paths) {
    const lit = tiles.get(path);
    if (lit && plant.elements.has(path)) fill(lit, lamps(path));
  }
});
on("inspect", (path) => {
  byId("desk").querySelector(".inspected")?.classList.remove("inspected");
  tiles.get(path)?.parentElement?.classList.add("inspected");
  tiles.get(path)?.parentElement?.scrollIntoView({ block: "nearest" });
});
