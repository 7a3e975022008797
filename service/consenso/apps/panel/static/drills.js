// Runs a guided drill: tells each step, and goes on when the plant shows that it is done.

import { messageOf } from "./checked.js";
import { button, fill, make } from "./dom.js";
import { currentScene, emit, on, read } from "./plant.js";
import { instruct, simulator } from "./simulator.js";
import { nameOf, spaced, spell } from "./words.js";

export const drillsPart = make("div", { id: "drills" });

/**
 * @typedef {object} Run
 * @property {Wire.Drill} drill
 * @property {number} step It is -1 while the line is being cleared.
 * @property {Set<number>} done The steps whose condition has been seen to hold.
 * @property {boolean} busy The simulator has yet to answer an instruction.
 */

/** @type {Run | null} */
let running = null;
let outcome = "";

export const isDrilling = () => running !== null;
/** @param {Wire.Condition} condition */
const holds = ([path, member, value]) => read(path, member) === value;

/** @type {(own: Run, action: () => Promise<void>) => Promise<void>} */
async function guarded(own, action) {
  own.busy = true;
  try {
    await action();
  } catch (error) {
    if (running === own) return end(`✕ ${own.drill.name} cannot go on: ${messageOf(error)}`);
  }
  own.busy = false;
  advance();
}

/** @param {Wire.Drill} drill */
function begin(drill) {
  running = { drill, step: -1, done: new Set(), busy: false };
  outcome = "";
  guarded(running, () => instruct({}, "clearing"));
}

/** @param {string} words */
async function end(words) {
  if (!running) return;
  const { drill } = running;
  [running, outcome] = [null, words];
  show();
  for (const instruction of drill.ending) await instruct(instruction, "manual").catch(() => null);
}

function advance() {
  if (running && !running.busy) {
    const { drill, step, done } = running;
    drill.steps.forEach(({ in_turn, until }, at) => {
      if (step >= 0 && (at === step || (at > step && !in_turn)) && holds(until)) done.add(at);
    });
    // A trainee who has used the key already would wait in vain for what called for it.
    const overtaken = drill.steps.some(({ command }, at) => at > step && done.has(at) && command && command !== "Unseal");
    const passed = done.has(step) || (overtaken && !drill.steps[step].command);
    const ready = step < 0 ? simulator.report?.trains.length === 0 && drill.at_rest.every(holds) : passed;
    if (ready) enter(running, step + 1);
  }
  show();
}

/** @type {(run: Run, at: number) => unknown} */
function enter(run, at) {
  const step = run.drill.steps[at];
  if (!step) return end(`✓ Drill ${run.drill.name} is complete, and its fault is mended.`);
  run.step = at;
  show();
  drillsPart.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  emit("inspect", step.element);
  guarded(run, async () => {
    for (const instruction of step.instructions) await instruct(instruction, "manual");
  });
}

/** @param {Wire.Drill} drill */
function waitingFor({ at_rest }) {
  const count = simulator.report?.trains.length;
  const helper = simulator.report?.dispatching === "clearing" ? "Each is taken off at its next platform." : "Bring them in, and order each to withdraw.";
  if (count) return `Waiting for ${count} ${count > 1 ? "trains" : "train"} to leave. ${helper}`;
  const unmet = at_rest.find((condition) => !holds(condition));
  if (!unmet) return "Starting.";
  const [path, member, value] = unmet;
  return `Waiting for ${nameOf(path)} to show ${spaced(member)}: ${spell(value)}.`;
}

/** @param {Run} run */
function progress({ drill, step }) {
  /** @type {(shown: Wire.DrillStep, at: number) => HTMLElement} */
  const item = ({ text, element }, at) =>
    make(
      "li",
      { class: at < step ? "done" : "", "aria-current": at === step && "step" },
      text,
      at === step && [" ", button("Show me", () => emit("inspect", element), { class: "link", "data-key": "show" })],
    );
  return [
    make("div", { class: "row" }, make("b", { class: "wide" }, drill.name), step >= 0 && make("span", { class: "note" }, `Step ${step + 1} of ${drill.steps.length}`), button("Break off", () => end(""), { "data-key": "end" })),
    step < 0 ? make("p", { role: "status" }, waitingFor(drill)) : make("ol", { "aria-live": "polite" }, drill.steps.slice(0, step + 1).map(item)),
  ];
}

/** @param {Wire.Drill} drill */
function offer(drill) {
  const possible = drill.steps.length > 0;
  return make(
    "div",
    { class: "row" },
    button(drill.name, () => begin(drill), { class: "drill", disabled: !possible, "data-key": drill.name }),
    make("span", { class: "note wide" }, possible ? drill.summary : `It needs ${drill.needs}.`),
  );
}

function show() {
  if (running) fill(drillsPart, progress(running));
  else fill(drillsPart, outcome && make("p", { role: "status", class: outcome[0] === "✓" ? "accepted" : "refusal" }, outcome), currentScene().drills.map(offer));
}

on("scene", () => {
  running = null;
  drillsPart.replaceChildren();
  show();
});
on("changed", () => running && advance());
on("report", () => running && advance());
