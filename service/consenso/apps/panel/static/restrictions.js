// What the inspector adds for degraded working: blocks, what is not proved, and the way forward.

import { attempt, give } from "./commands.js";
import { button, make } from "./dom.js";
import { elementAt, emit, isLive, plant, read, readText } from "./plant.js";
import { inMidSentence, nameOf, spaced } from "./words.js";

const UNPROVED = "Unproved";
/** @param {string} name */
export const isToldHere = (name) => name === "BlockNotes" || name === "Blocked" || name.startsWith(UNPROVED);

/** @param {string} path */
export function blockList(path) {
  /** @type {(text: string) => Wire.BlockNote[]} */
  const parse = JSON.parse;
  /** @param {Wire.BlockNote} block */
  const row = ({ element, number, user, note, since }) => {
    const title = `Remove block ${number}`;
    const fields = { element, command: "Unblock", arguments: { [`No${number}`]: true } };
    const remove = () => (plant.user ? attempt(`${title} of ${nameOf(element)}`, "command", fields) : emit("log in"));
    const where = element === path ? `Block ${number}` : `Lost with ${element}`;
    return make(
      "div",
      { class: "row block-note" },
      make("span", { class: "wide" }, make("b", {}, `${where}, ${user}, ${new Date(since).toLocaleString("en-GB")}: `), note),
      element === path && button(title, remove, { "data-key": `${path}/No${number}` }),
    );
  };
  return parse(readText(path, "BlockNotes") || "[]").map(row);
}

// A route's signal carries these flags, since only one of its routes can be locked.
/** @param {string} signal */
export function unproved(signal) {
  if (!isLive(signal)) return false;
  const flags = Object.keys(elementAt(signal).indications).filter((name) => name.startsWith(UNPROVED));
  const values = flags.map((name) => read(signal, name));
  const lacking = flags.filter((_, at) => values[at]).map((name) => inMidSentence(spaced(name.slice(UNPROVED.length))));
  const words = values.includes(null) ? "What is proved is not known." : lacking.length ? `Not proved: ${lacking.join(", ")}.` : "All is proved.";
  return make("p", { class: "warning unproved-list" }, `Locked at stop, for a written order. ${words}`);
}

// The keys of a piece of advice. Each still asks for its declarations.
/** @param {Wire.Explanation} reason */
export function adviceButtons({ code, parameters: { key, on, command } }) {
  if (!code.startsWith("advice-") || !plant.elements.has(on)) return false;
  const isSealed = plant.elements.has(key) && !read(key, "Unsealed");
  const [path, name] = isSealed ? [key, "Unseal"] : [on, command];
  return [" ", button(`${spaced(name)} ${nameOf(path)}`, () => give(path, name), { "data-key": `advice ${path}/${name}` })];
}
