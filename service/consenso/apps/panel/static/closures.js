// Each crossing's closures, worked out from the daemon's figures alone, so that they add up to them.

import { now, on, read } from "./plant.js";
import { kindOf } from "./words.js";

const KEPT = 50;
const FIGURES = ["Closures", "SecondsClosed", "LastClosureSeconds"];
// By crossing: closures with no gap in their numbers. `before` is the total when each began.
const lists = new Map();
const countedAt = new Map();

const isClosed = (path) => ![null, "Open"].includes(read(path, "State"));

function note(path) {
  const [number, total, length] = FIGURES.map((name) => read(path, name));
  if ([number, total, length].includes(null)) return;
  const counted = countedAt.get(path) ?? now();
  const known = lists.get(path) ?? [];
  const list = [number, number - 1].includes(known.at(-1)?.number) ? known : [];
  // The time of one that ended before we looked is not known.
  if (list.at(-1)?.number !== number && (list.length || isClosed(path))) {
    const from = counted - length * 1000;
    if (list.length) list.at(-1).to ??= from;
    list.push({ number, from });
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
export function closuresOf(path) {
  note(path);
  const [count, counted] = FIGURES.map((name) => read(path, name));
  if (counted === null) return { count, total: null, list: [] };
  // The daemon adds a running closure up only now and then.
  const since = isClosed(path) ? Math.max(0, now() - countedAt.get(path)) / 1000 : 0;
  const total = Math.round(counted + since);
  const list = lists.get(path) ?? [];
  const ends = [...list.map(({ before }) => Math.round(before)), total];
  return { count, total, list: list.map((closure, at) => ({ ...closure, seconds: ends[at + 1] - ends[at] })) };
}
