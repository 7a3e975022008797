// Pan, zoom and choosing in the diagram, by pointer and by keyboard.

import { byId } from "./dom.js";
import { ARROWS, centreOf, rove } from "./roving.js";

const DRAG_PIXELS = 5;
const LARGEST_FIT = 1.35;
const frame = byId("diagram");
let svg = null;
let whole = null;
// The diagram's point in the middle of the frame, and pixels to a unit. Null while it fits.
let view = null;
// The elements of the area that is to fill the frame, or none for the whole plant.
let chosen = [];

function current() {
  const scale = Math.min(frame.clientWidth / whole.width, frame.clientHeight / whole.height, LARGEST_FIT);
  return view ?? { x: whole.x + whole.width / 2, y: whole.y + whole.height / 2, scale: scale || 1 };
}

function show(wanted) {
  if (!svg) return;
  const within = (value, least, span) => Math.min(Math.max(value, least), least + span);
  view = wanted && { ...wanted, x: within(wanted.x, whole.x, whole.width), y: within(wanted.y, whole.y, whole.height) };
  const { x, y, scale } = current();
  const [width, height] = [frame.clientWidth / scale, frame.clientHeight / scale];
  svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
}

function pan(dx, dy) {
  const { x, y, scale } = current();
  show({ x: x + dx / scale, y: y + dy / scale, scale });
}

// What lies `dx` and `dy` pixels from the middle stays where it is.
function zoom(factor, dx = 0, dy = 0) {
  if (!svg) return;
  const { x, y, scale } = current();
  const next = Math.min(Math.max(scale * factor, 0.05), 5);
  show({ x: x + dx / scale - dx / next, y: y + dy / scale - dy / next, scale: next });
}

function zoomAt(factor, x, y) {
  const [middleX, middleY] = centreOf(frame);
  zoom(factor, x - middleX, y - middleY);
}

const anchorOf = (group) => group.querySelector("rect.hit, .button, .name");

export function bringIntoView(group) {
  const [[x, y], [middleX, middleY]] = [centreOf(anchorOf(group)), centreOf(frame)];
  const outside = Math.abs(x - middleX) > frame.clientWidth / 2 - 20 || Math.abs(y - middleY) > frame.clientHeight / 2 - 12;
  if (outside) pan(x - middleX, y - middleY);
}

export function showOnly(groups) {
  chosen = groups;
  fit();
}

function fit() {
  if (!chosen.length) return show(null);
  const boxes = chosen.map((group) => group.getBBox());
  const span = (from, size) => [Math.min(...boxes.map((box) => box[from])), Math.max(...boxes.map((box) => box[from] + box[size]))];
  const [[left, right], [top, bottom]] = [span("x", "width"), span("y", "height")];
  const scale = Math.min(frame.clientWidth / (right - left + 120), frame.clientHeight / (bottom - top + 110), LARGEST_FIT);
  show({ x: (left + right) / 2, y: (top + bottom) / 2 - 15, scale });
}

function followKeys(groups, pick, ask) {
  const move = rove(groups, groups.find((group) => group.matches(".signal")) ?? groups[0], anchorOf);
  const actions = { "+": () => zoom(1.3), "=": () => zoom(1.3), "-": () => zoom(1 / 1.3), 0: fit, "?": ask };
  frame.onkeydown = (event) => {
    const [arrow, group] = [ARROWS[event.key], event.target.closest("[role=button]")];
    if (event.ctrlKey || event.metaKey || event.altKey || !group) return;
    if (arrow && event.shiftKey) {
      pan(arrow[0] * 80, arrow[1] * 80);
    } else if (arrow) {
      const stop = move(group, arrow);
      bringIntoView(stop);
      stop.focus({ preventScroll: true });
    } else if (event.key === "Enter" || event.key === " ") {
      if (!event.repeat) pick(group);
    } else if (actions[event.key]) {
      actions[event.key](group);
    } else {
      return;
    }
    event.preventDefault();
  };
}

function followPointers(pick, ask) {
  const pressed = new Map();
  let travelled = 0;
  svg.onpointerdown = (event) => {
    if (event.isPrimary) pressed.clear();
    pressed.set(event.pointerId, event);
    travelled = 0;
  };
  svg.onpointermove = (event) => {
    const before = pressed.get(event.pointerId);
    if (!before || !event.buttons) return;
    const other = [...pressed.values()].find((one) => one !== before);
    const apart = (one, two) => Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY);
    pressed.set(event.pointerId, event);
    travelled += apart(before, event);
    if (travelled < DRAG_PIXELS) return;
    svg.setPointerCapture(event.pointerId);
    if (other) zoomAt(apart(event, other) / (apart(before, other) || 1), other.clientX, other.clientY);
    else pan(before.clientX - event.clientX, before.clientY - event.clientY);
  };
  svg.onpointerup = svg.onpointercancel = (event) => pressed.delete(event.pointerId);
  svg.onclick = (event) => {
    if (travelled < DRAG_PIXELS) pick(event.target.closest("[role=button]"));
    travelled = 0;
  };
  svg.oncontextmenu = (event) => {
    const group = event.target.closest("[data-element]");
    if (!group) return;
    event.preventDefault();
    ask(group);
  };
  svg.onwheel = (event) => {
    event.preventDefault();
    zoomAt(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.clientX, event.clientY);
  };
}

export function steer(diagram, groups, pick, ask) {
  svg = diagram;
  const { x, y, width, height } = svg.viewBox.baseVal;
  whole = { x, y, width, height };
  followKeys(groups, pick, ask);
  followPointers(pick, ask);
  showOnly([]);
}

new ResizeObserver(() => show(view)).observe(frame);
byId("zoom-in").onclick = () => zoom(1.3);
byId("zoom-out").onclick = () => zoom(1 / 1.3);
byId("zoom-fit").onclick = fit;
