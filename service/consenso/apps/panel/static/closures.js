// Each crossing's closures, worked out from the daemon's figures alone, so that they add up to them.

import { now, on, readNumber, readText } from "./plant.js";
import { kindOf } from "./words.js";

const KEPT = 50;
const FIGURES = ["Closures", "SecondsClosed", "LastClosureSeconds"];

/**
 * @typedef {object} Closure
 * @property {number} number Its place in the daemon's count.
 * @property {number} from
 * @property {number} [to] Left out while it lasts.
 * @property {number} before The daemon's total of seconds closed when it began.
 */

// Each crossing's latest closures, with no gap in their numbers.
/** @type {Map<string, Closure[]>} */
const lists = new Map();
// When each crossing's figures last changed.
/** @type {Map<string, number>} */
const countedAt = new Map();

/** @param {string} path */
const isClosed = (path) => ![null, "Open"].includes(readText(path, "State"));

/** @param {string} path */
function note(path) {
  const [number, total, length] = FIGURES.map((name) => readNumber(path, name));
  if (number === null || total === null || length === null) return;
  const counted = countedAt.get(path) ?? now();
  const known = lists.get(path) ?? [];
  const list = [number, number - 1].some((wanted) => wanted === known.at(-1)?.number) ? known : [];
  const previous = list.at(-1);
  // The time of one that ended before we looked is not known.
  if (previous?.number !== number && (previous || isClosed(path))) {
    const from = counted - length * 1000;
    if (previous) previous.to ??= from;
    list.push({ number, from, before: total - length });
  }
  const last = list.at(-1);
  if (last) Object.assign(last, { before: total - length, to: isClosed(path) ? undefined : (last.to ?? counted) });
  lists.set(path, list.slice(-KEPT));
}

on("scene", () => [lists, countedAt].forEach((map) => map.clear()));
on("value", ({ element, member, time }) => {
  const isCounted = kindOf(element) === "Crossings" && [...FIGURES, "State"].includes(member);
  if (isCounted) countedAt.set(element, Math.max(time ?? now(), countedAt.get(element) ?? 0));
});
on("changed", (paths) => [...paths].filter((path) => countedAt.has(path)).forEach(note));

// In whole seconds. `total` is null while it is not known, and the list is then empty.
/** @type {(path: string) => {count: number | null, total: number | null, list: (Closure & {seconds: number})[]}} */
export function closuresOf(path) {
  note(path);
  const [count, counted] = FIGURES.map((name) => readNumber(path, name));
  if (counted === null) return { count, total: null, list: [] };
  // The daemon adds a running closure up only now and then.
  const since = isClosed(path) ? Math.max(0, now() - (countedAt.get(path) ?? now())) / 1000 : 0;
  const total = Math.round(counted + since);
  const list = lists.get(path) ?? [];
  const ends = [...list.map(({ before }) => Math.round(before)), total];
  return { count, total, list: list.map((closure, at) => ({ ...closure, seconds: ends[at + 1] - ends[at] })) };
}
