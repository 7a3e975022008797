// Writes the CTC's train numbers on the track diagram, each on the foremost occupied section of its berth.

import { byId, shape, shapesIn } from "./dom.js";
import { on, read } from "./plant.js";
import { groupOf } from "./quadro.js";
import { numbersIn, traffic } from "./traffic.js";

const LETTER = 8.5;
const layer = shape("g", { class: "numbers" });
let written = "";

// On the section's longest rail, clear of its name in the middle.
/** @type {(number: {section: string, rightward: boolean, text: string}) => SVGElement | false} */
function plate({ section, rightward, text }) {
  const drawn = groupOf(section);
  const [rail] = drawn ? shapesIn(drawn, ".rail").map((path) => path.getBBox()).sort((a, b) => b.width - a.width) : [];
  if (!rail) return false;
  const width = LETTER * text.length + 10;
  const aside = Math.min(width / 2 + 16, Math.max(rail.width - width, 0) / 2);
  const [x, y] = [rail.x + rail.width / 2 + (rightward ? aside : -aside), rail.y + rail.height / 2];
  return shape("g", {}, shape("rect", { x: x - width / 2, y: y - 9, width, height: 18, rx: 3 }), shape("text", { x, y }, text));
}

function write() {
  const svg = byId("diagram").querySelector("svg");
  const berths = traffic.trouble ? [] : (traffic.line?.boxes.flatMap(({ rows }) => rows.flatMap(({ cells }) => cells.flatMap((cell) => cell.berths))) ?? []);
  const numbers = berths
    .filter(({ name }) => numbersIn(name).length)
    .map(({ name, sections, rightward }) => ({ section: sections.find((path) => read(path, "Occupied")) ?? sections[sections.length - 1], rightward, text: numbersIn(name).join(" ") }));
  if (!svg || (written === JSON.stringify(numbers) && layer.parentNode === svg)) return;
  written = JSON.stringify(numbers);
  layer.replaceChildren(...numbers.flatMap((number) => plate(number) || []));
  svg.append(layer);
}

on("traffic", write);
on("changed", write);
