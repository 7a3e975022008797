// Lights the track diagram. live.css says how each state looks.

import { crossingState, MAY_HOLD_A_TRAIN, NOTHING_KNOWN, signalState } from "./detection.js";
import { byId, parseSvg } from "./dom.js";
import { activeAlarms, emit, isGood, on, plant, read } from "./plant.js";
import { showOnly, steer } from "./viewport.js";
import { areaOf, idOf, kindOf, nameOf, nounOf, spell } from "./words.js";

const PACE = { 60: "together", 100: "in-turn" };
const groups = new Map();
const routesOver = new Map();
const sectionsOf = new Map();

export const groupOf = (path) => groups.get(path);

export function mark(className, paths) {
  for (const group of byId("diagram").querySelectorAll(`.${className}`)) group.classList.remove(className);
  for (const path of paths) groups.get(path)?.classList.add(className);
}

function append(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

const leadOf = (blade) => blade.dataset.blade.match(/^(\w+) (.*)$/).slice(1);
const bladesOf = (parent) => [...parent.querySelectorAll(".blade")];

on("scene", (scene) => {
  const svg = parseSvg(scene.svg);
  // As an image it would hide its buttons from a screen reader.
  svg.setAttribute("role", "group");
  byId("diagram").replaceChildren(svg);
  for (const map of [groups, routesOver, sectionsOf]) map.clear();
  for (const group of svg.querySelectorAll("[data-element], [data-exit]")) {
    const path = group.dataset.element ?? group.dataset.exit;
    groups.set(path, group);
    group.setAttribute("role", "button");
    for (const [, points] of bladesOf(group).map(leadOf)) append(sectionsOf, points, path);
  }
  for (const route of scene.routes) {
    sectionsOf.set(route.path, route.sections);
    for (const section of route.sections) append(routesOver, section, route);
  }
  emit("drawn", svg);
  const pick = (group) => emit("picked", group?.dataset.element ?? group?.dataset.exit);
  steer(svg, [...groups.values()], pick, (group) => group.dataset.element && emit("asked", group.dataset.element));
  for (const [path, group] of groups) if (group.dataset.element) paint(path);
});

on("focus", (path) => groups.get(path).focus({ preventScroll: true }));
on("area", (area) => showOnly([...groups].filter(([path]) => areaOf(path) === area).map(([, group]) => group)));

on("changed", (paths) => {
  const touched = new Set([...paths].flatMap((path) => [path, ...(sectionsOf.get(path) ?? [])]));
  for (const path of touched) if (groups.has(path)) paint(path);
});

function paint(path) {
  const group = groups.get(path);
  const good = isGood(path);
  const alarms = activeAlarms(path);
  group.classList.toggle("unknown", !good);
  group.classList.toggle("alarmed", alarms.length > 0);
  const state = painters[kindOf(path)](group, (member) => read(path, member), path);
  const words = `${nounOf(path)} ${nameOf(path)}: ${[good ? state : "not known", ...alarms].join(", ")}`;
  group.querySelector("title").textContent = words;
  group.setAttribute("aria-label", words);
  // A section says that it is not known by its rails, and a signal in its lamp.
  const saysSo = group.matches("[data-state=unknown]") || group.querySelector('[data-colour="?"]');
  badge(group, good ? alarms.length > 0 && "⚠" : !saysSo && "?");
}

// Beside the mast's foot there is the name, so it goes on the side away from the track.
function markDifference(group, commanded) {
  const before = group.querySelector(".commanded");
  if (before?.textContent === `≠${commanded}`) return;
  before?.remove();
  if (!commanded) return;
  const head = group.querySelector(".head").getBBox();
  const isEastward = group.querySelector(".name").getBBox().x < head.x;
  write(group, "commanded", head.x + head.width / 2, isEastward ? head.y - 9 : head.y + head.height + 10, `≠${commanded}`);
}

function badge(group, sign) {
  group.querySelector(".badge")?.remove();
  if (!sign) return;
  const box = (group.querySelector("rect.hit") ?? group.querySelector(".name")).getBBox();
  write(group, "badge", box.x + box.width + 2, box.y - 3, sign);
}

function write(group, className, x, y, words) {
  const text = document.createElementNS(group.namespaceURI, "text");
  text.setAttribute("class", className);
  text.setAttribute("x", x);
  text.setAttribute("y", y);
  text.textContent = words;
  group.append(text);
}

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
    for (const leg of group.querySelectorAll(".leg")) {
      let liesAway = false;
      for (const blade of bladesOf(leg)) {
        const [lie, points] = leadOf(blade);
        const position = read(points, "Position");
        blade.classList.toggle("open", position !== lie);
        liesAway ||= position === (lie === "Normal" ? "Reverse" : "Normal");
      }
      const offRoute = !routes.some((route) => route.tracks.includes(leg.dataset.track));
      leg.classList.toggle("aside", routes.length ? offRoute : liesAway);
    }
    const doubt = undetected ? NOTHING_KNOWN : unaccounted && MAY_HOLD_A_TRAIN;
    return doubt ? [held, doubt].filter(Boolean).join(", ") : state;
  },

  Points(group, value) {
    group.dataset.state = value("Position") ?? "Unknown";
    group.classList.toggle("locked", value("Locked") === true);
    return `${spell(value("Position"))}${value("Locked") ? ", locked" : ""}${value("M45") ? ", under form M45" : ""}`;
  },

  Signals(group, value, path) {
    const { shown, commanded, proved, differs, words } = signalState(path);
    const [colours, speed] = (shown ?? "?").split(" ");
    const lit = { Dark: [], Contradictory: ["?"] }[shown] ?? colours.split("/");
    group.dataset.state = shown ?? "Unknown";
    group.dataset.pace = PACE[speed] ?? "";
    group.classList.toggle("calling-on", value("CallOn") === true);
    group.classList.toggle("unproved", !proved);
    group.classList.toggle("differs", differs);
    markDifference(group, differs && commanded);
    group.querySelectorAll(".lamp").forEach((lamp, at) => {
      lamp.dataset.colour = lamp.querySelector(".letter").textContent = lit[at] ?? "";
    });
    return `${words}${value("CallOn") ? ", call-on commanded lit, and not proved" : ""}`;
  },

  Crossings(group, value, path) {
    const { barriers, cycle, differs, lit, words } = crossingState(path);
    group.dataset.state = barriers ?? "Unknown";
    group.classList.toggle("warning", lit);
    group.classList.toggle("differs", differs);
    group.querySelector(".state").textContent = differs ? `≠${cycle}` : cycle;
    return words;
  },

  Blocks(group, value, path) {
    group.dataset.state = value("Direction") ?? "Unknown";
    group.classList.toggle("out-of-service", value("OutOfService") === true);
    return `track ${idOf(path)}, direction ${value("Direction")}${value("OutOfService") ? ", out of service" : ""}`;
  },
};
