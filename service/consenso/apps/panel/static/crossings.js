// Each crossing's figures, and its closures.

import { closuresOf } from "./closures.js";
import { crossingState } from "./detection.js";
import { button, byId, fill, make } from "./dom.js";
import { emit, now, on, plant, readNumber } from "./plant.js";
import { clock, duration, kindOf, nameOf, spell } from "./words.js";

/** @typedef {ReturnType<typeof closuresOf>["list"][number]} TimedClosure */

const SHOWN_MS = 15 * 60 * 1000;

/** @param {TimedClosure[]} closures */
function timeline(closures) {
  /** @param {number} time */
  const share = (time) => Math.max(0, Math.round(1000 - (1000 * (now() - time)) / SHOWN_MS) / 10);
  /** @param {TimedClosure} closure */
  const bar = ({ from, to = now() }) => make("i", { style: `left: ${share(from)}%; width: ${share(to) - share(from)}%` });
  return [
    make("div", { class: "timeline", title: "A bar is a closure." }, closures.map(bar)),
    make("div", { class: "scale" }, ["15 min ago", "10", "5", "now"].map((text) => make("span", {}, text))),
  ];
}

/** @param {TimedClosure} closure */
function lasted({ from, to, seconds }) {
  const words = `closed for ${duration(seconds)}${to === undefined ? " so far" : ""}`;
  return make("p", { class: "event" }, make("time", {}, clock(from)), " ", make("span", {}, words));
}

// One row for the closures that are not listed, so that the rows add up to the count and the total.
/** @type {(count: number | null, total: number | null, shown: TimedClosure[]) => Page.Child} */
function earlier(count, total, shown) {
  if (count === null || total === null) return null;
  const [more, seconds] = [count - shown.length, shown.reduce((rest, closure) => rest - closure.seconds, total)];
  return more > 0 && make("p", { class: "event" }, `${more} earlier, closed for ${duration(seconds)}`);
}

/** @type {(path: string, listed: number) => Page.Child} */
export function closureView(path, listed) {
  const { count, total, list } = closuresOf(path);
  const shown = list.slice(-listed).reverse();
  /** @type {(name: string, text: string) => HTMLElement} */
  const fact = (name, text) => make("span", { class: "fact" }, `${name} `, make("b", {}, text));
  /** @param {string} name */
  const run = (name) => {
    const [seconds, drift] = [readNumber(path, `${name}Seconds`) ?? 0, readNumber(path, `${name}DriftSeconds`) ?? 0];
    return seconds > 0 && fact(`${name} took`, `${spell(seconds)} s${Math.abs(drift) >= 0.5 ? `, drift ${spell(drift)} s` : ""}`);
  };
  return [
    timeline(list),
    fact("Closures", spell(count)),
    fact("Closed in all", duration(total)),
    ["Closing", "Opening"].map(run),
    shown.map(lasted),
    earlier(count, total, shown),
  ];
}

/** @type {Map<string, [state: HTMLElement, times: HTMLElement]>} */
const cards = new Map();

on("catalogue", () => {
  cards.clear();
  /** @param {string} path */
  const card = (path) => {
    const [state, times] = [make("b"), make("div")];
    cards.set(path, [state, times]);
    return make("div", { class: "card" }, button(nameOf(path), () => emit("inspect", path), { class: "link" }), " ", state, times);
  };
  const all = [...plant.elements.keys()].filter((path) => kindOf(path) === "Crossings").map(card);
  byId("crossings").replaceChildren(...(all.length ? all : [make("p", { class: "note" }, "This plant has no crossings.")]));
});

setInterval(() => {
  if (byId("crossings").hidden) return;
  for (const [path, [state, times]] of cards) {
    fill(state, crossingState(path).words);
    fill(times, closureView(path, 2));
  }
}, 250);
