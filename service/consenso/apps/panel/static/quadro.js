// Lights the track diagram. live.css says how each state looks.

import { present } from "./checked.js";
import { crossingState, MAY_HOLD_A_TRAIN, NOTHING_KNOWN, signalState } from "./detection.js";
import { byId, parseSvg, shape, shapeIn, shapesIn } from "./dom.js";
import { activeAlarms, emit, isGood, on, read, readText } from "./plant.js";
import { showOnly, steer } from "./viewport.js";
import { areaOf, idOf, inMidSentence, kindOf, nameOf, nounOf, spaced, spell } from "./words.js";

/** @type {Partial<Record<string, string>>} */
const PACE = { 60: "together", 100: "in-turn" };
/** @type {Map<string, SVGGraphicsElement>} */
const groups = new Map();
/** @type {Map<string, Wire.Route[]>} */
const routesOver = new Map();
// The sections to paint again when these points or this route change.
/** @type {Map<string, string[]>} */
const sectionsOf = new Map();

/** @param {string} path */
export const groupOf = (path) => groups.get(path);

/** @type {(className: string, paths: string[]) => void} */
export function mark(className, paths) {
  for (const group of byId("diagram").querySelectorAll(`.${className}`)) group.classList.remove(className);
  for (const path of paths) groups.get(path)?.classList.add(className);
}

/** @type {<Item>(map: Map<string, Item[]>, key: string, value: Item) => void} */
function append(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key)?.push(value);
}

// The lie in which a blade leads onto its leg, and the path of its points.
/** @param {SVGElement} blade */
const leadOf = (blade) => present(blade.dataset.blade?.match(/^(\w+) (.*)$/)).slice(1);
/** @param {Element} parent */
const bladesOf = (parent) => shapesIn(parent, ".blade");

on("scene", (scene) => {
  const svg = parseSvg(scene.svg);
  // As an image it would hide its buttons from a screen reader.
  svg.setAttribute("role", "group");
  byId("diagram").replaceChildren(svg);
  for (const map of [groups, routesOver, sectionsOf]) map.clear();
  for (const group of shapesIn(svg, "[data-element], [data-exit]")) {
    const path = present(group.dataset.element ?? group.dataset.exit);
    groups.set(path, group);
    group.setAttribute("role", "button");
    for (const [, points] of bladesOf(group).map(leadOf)) append(sectionsOf, points, path);
  }
  for (const route of scene.routes) {
    sectionsOf.set(route.path, route.sections);
    for (const section of route.sections) append(routesOver, section, route);
  }
  emit("drawn", svg);
  steer(
    svg,
    [...groups.values()],
    (group) => emit("picked", group?.dataset.element ?? group?.dataset.exit),
    (group) => group?.dataset.element && emit("asked", group.dataset.element),
  );
  for (const [path, group] of groups) if (group.dataset.element) paint(path);
});

on("focus", (path) => groups.get(path)?.focus({ preventScroll: true }));
on("area", (area) => showOnly([...groups].filter(([path]) => areaOf(path) === area).map(([, group]) => group)));

on("changed", (paths) => {
  const touched = new Set([...paths].flatMap((path) => [path, ...(sectionsOf.get(path) ?? [])]));
  for (const path of touched) if (groups.has(path)) paint(path);
});

/** @param {string} path */
function paint(path) {
  const group = present(groups.get(path));
  const good = isGood(path);
  const alarms = activeAlarms(path);
  group.classList.toggle("unknown", !good);
  group.classList.toggle("alarmed", alarms.length > 0);
  const blocked = Boolean(read(path, "BlockNotes"));
  group.classList.toggle("blocked", blocked);
  const state = painters[kindOf(path)](group, (member) => read(path, member), path);
  const words = `${nounOf(path)} ${nameOf(path)}: ${[good ? state : "not known", ...(blocked ? ["blocked"] : []), ...alarms].join(", ")}`;
  present(group.querySelector("title")).textContent = words;
  group.setAttribute("aria-label", words);
  // A section says that it is not known by its rails, and a signal in its lamp.
  const saysSo = group.matches("[data-state=unknown]") || group.querySelector('[data-colour="?"]');
  badge(group, `${blocked ? "⊘" : ""}${(good ? alarms.length > 0 && "⚠" : !saysSo && "?") || ""}`);
}

// Marks a signal that does not show what it was commanded to. The mark goes by its head, on the
// side away from the track, since the name stands at its foot.
/** @type {(group: SVGElement, commanded: string | false | null) => void} */
function markDifference(group, commanded) {
  const before = group.querySelector(".commanded");
  if (before?.textContent === `≠${commanded}`) return;
  before?.remove();
  if (!commanded) return;
  const head = shapeIn(group, ".head").getBBox();
  const isEastward = shapeIn(group, ".name").getBBox().x < head.x;
  write(group, "commanded", head.x + head.width / 2, isEastward ? head.y - 9 : head.y + head.height + 10, `≠${commanded}`);
}

/** @type {(group: SVGElement, sign: string | false) => void} */
function badge(group, sign) {
  group.querySelector(".badge")?.remove();
  if (!sign) return;
  const box = shapeIn(group, group.querySelector("rect.hit") ? "rect.hit" : ".name").getBBox();
  write(group, "badge", box.x + box.width + 2, box.y - 3, sign);
}

/** @type {(group: SVGElement, className: string, x: number, y: number, words: string) => void} */
function write(group, className, x, y, words) {
  group.append(shape("text", { class: className, x, y }, words));
}

// By kind of element. Each sets its group's classes and data, and returns its state in words.
/** @type {Record<string, (group: SVGElement, value: (member: string) => Wire.Value | null, path: string) => string>} */
const painters = {
  Sections(group, value, path) {
    const undetected = group.matches(".undetected");
    const held = value("Locked") ? "locked" : value("InOverlap") ? "overlap" : null;
    const state = value("Occupied") ? "occupied" : (held ?? (undetected ? "undetected" : "free"));
    const holding = (routesOver.get(path) ?? []).filter((route) => (read(route.path, "State") ?? "Free") !== "Free");
    const routes = value("Locked") ? holding : [];
    const unaccounted = value("TrainUnaccounted") === true;
    group.dataset.state = value("Occupied") === null ? "unknown" : state;
    group.classList.toggle("unaccounted", unaccounted);
    for (const leg of shapesIn(group, ".leg")) {
      let liesAway = false;
      for (const blade of bladesOf(leg)) {
        const [lie, points] = leadOf(blade);
        const position = read(points, "Position");
        blade.classList.toggle("open", position !== lie);
        liesAway ||= position === (lie === "Normal" ? "Reverse" : "Normal");
      }
      const offRoute = !routes.some((route) => route.tracks.includes(present(leg.dataset.track)));
      leg.classList.toggle("aside", routes.length ? offRoute : liesAway);
    }
    const doubt = undetected ? NOTHING_KNOWN : unaccounted && MAY_HOLD_A_TRAIN;
    return doubt ? [held, doubt].filter(Boolean).join(", ") : state;
  },

  Points(group, value, path) {
    group.dataset.state = readText(path, "Position") ?? "Unknown";
    group.classList.toggle("locked", value("Locked") === true);
    group.classList.toggle("key-freed", value("KeyFreed") === true);
    return `${spell(value("Position"))}${value("Locked") ? ", locked" : ""}${value("KeyFreed") ? ", key freed" : ""}${value("M45") ? ", under form M45" : ""}`;
  },

  Sidings(group, value) {
    group.dataset.state = String(value("State") ?? "Unknown");
    group.classList.toggle("key-freed", value("State") === "Freed" || value("State") === "KeyOut");
    return `${inMidSentence(spaced(spell(value("State"))))}${value("TrainInside") ? ", with a train inside" : ""}`;
  },

  Zones(group, value, path) {
    group.dataset.state = readText(path, "State") ?? "Unknown";
    for (const leg of shapesIn(byId("diagram"), "[data-zone]")) {
      if (leg.dataset.zone === path) leg.classList.toggle("possessed", value("State") !== "Free");
    }
    return spell(value("State"));
  },

  Signals(group, value, path) {
    const { shown, commanded, proved, differs, words } = signalState(path);
    const [colours, speed] = (shown ?? "?").split(" ");
    const lit = shown === "Dark" ? [] : shown === "Contradictory" ? ["?"] : colours.split("/");
    group.dataset.state = shown ?? "Unknown";
    group.dataset.pace = PACE[speed] ?? "";
    group.classList.toggle("calling-on", value("CallOn") === true);
    group.classList.toggle("unproved", !proved);
    group.classList.toggle("differs", differs);
    markDifference(group, differs && commanded);
    shapesIn(group, ".lamp").forEach((lamp, at) => {
      lamp.dataset.colour = shapeIn(lamp, ".letter").textContent = lit[at] ?? "";
    });
    return `${words}${value("CallOn") ? ", call-on commanded lit, and not proved" : ""}`;
  },

  Crossings(group, _value, path) {
    const { barriers, cycle, differs, lit, words } = crossingState(path);
    group.dataset.state = barriers ?? "Unknown";
    group.classList.toggle("warning", lit);
    group.classList.toggle("differs", differs);
    shapeIn(group, ".state").textContent = differs ? `≠${cycle}` : cycle;
    return words;
  },

  Blocks(group, value, path) {
    group.dataset.state = readText(path, "Direction") ?? "Unknown";
    group.classList.toggle("out-of-service", value("OutOfService") === true);
    return `track ${idOf(path)}, direction ${value("Direction")}${value("OutOfService") ? ", out of service" : ""}`;
  },
};
