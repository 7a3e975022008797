// Each crossing's figures, and its closures.

import { closuresOf } from "./closures.js";
import { crossingState } from "./detection.js";
import { button, byId, fill, make } from "./dom.js";
import { emit, now, on, plant, read } from "./plant.js";
import { clock, duration, kindOf, nameOf, spell } from "./words.js";

const SHOWN_MS = 15 * 60 * 1000;

function timeline(closures) {
  const share = (time) => Math.max(0, Math.round(1000 - (1000 * (now() - time)) / SHOWN_MS) / 10);
  const bar = ({ from, to = now() }) => make("i", { style: `left: ${share(from)}%; width: ${share(to) - share(from)}%` });
  return [
    make("div", { class: "timeline", title: "A bar is a closure." }, closures.map(bar)),
    make("div", { class: "scale" }, ["15 min ago", "10", "5", "now"].map((text) => make("span", {}, text))),
  ];
}

function lasted({ from, to, seconds }) {
  const words = `closed for ${duration(seconds)}${to === undefined ? " so far" : ""}`;
  return make("p", { class: "event" }, make("time", {}, clock(from)), " ", make("span", {}, words));
}

// So that the rows always add up to the count and the total.
function earlier(count, total, shown) {
  const [more, seconds] = [count - shown.length, shown.reduce((rest, closure) => rest - closure.seconds, total)];
  return total !== null && more > 0 && make("p", { class: "event" }, `${more} earlier, closed for ${duration(seconds)}`);
}

export function closureView(path, listed) {
  const { count, total, list } = closuresOf(path);
  const shown = list.slice(-listed).reverse();
  const figure = (name) => read(path, name);
  const fact = (name, text) => make("span", { class: "fact" }, `${name} `, make("b", {}, text));
  const run = (name) => {
    const [seconds, drift] = [figure(`${name}Seconds`), figure(`${name}DriftSeconds`)];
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

const cards = new Map();

on("catalogue", () => {
  cards.clear();
  const card = (path) => {
    cards.set(path, [make("b"), make("div")]);
    const [state, times] = cards.get(path);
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
