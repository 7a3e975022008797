// Shares the window between the diagram and the bench: by the plant's shape, or as the user drags.

import { byId } from "./dom.js";
import { on } from "./plant.js";

const [divider, board] = [byId("divider"), byId("board")];
const STEPS = new Map(Object.entries({ ArrowUp: -40, ArrowDown: 40 }));

/** @param {number} pixels */
function resize(pixels) {
  const share = Math.round(Math.min(Math.max((100 * pixels) / innerHeight, 15), 80));
  board.style.height = `${share}vh`;
  divider.setAttribute("aria-valuenow", String(share));
}

let aspect = 0;

// A long, low diagram needs its width, so the drawer opens beneath it.
function placeDrawer() {
  const isBeneath = aspect > 3 && document.body.dataset.screen !== "dispatcher";
  (isBeneath ? byId("bench") : document.body).append(byId("drawer"));
}

on("screen", placeDrawer);
on("drawn", (svg) => {
  aspect = Number(svg.getAttribute("width")) / Number(svg.getAttribute("height"));
  board.style.setProperty("--aspect", String(aspect));
  placeDrawer();
});

divider.onpointerdown = (event) => divider.setPointerCapture(event.pointerId);
divider.onpointermove = (event) => {
  if (divider.hasPointerCapture(event.pointerId)) resize(board.clientHeight + event.clientY - divider.getBoundingClientRect().y);
};
divider.onkeydown = ({ key }) => {
  const step = STEPS.get(key);
  if (step) resize(board.clientHeight + step);
};
divider.ondblclick = () => board.style.removeProperty("height");
