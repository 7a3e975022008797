// Runs a guided drill: tells each step, and goes on when the plant shows that it is done.

import { button, fill, make } from "./dom.js";
import { emit, on, plant, read } from "./plant.js";
import { instruct, simulator } from "./simulator.js";
import { nameOf, spaced, spell } from "./words.js";

export const drillsPart = make("div", { id: "drills" });
// `step` is -1 while the line is being cleared.
let running = null;
let outcome = "";

export const isDrilling = () => running !== null;
const holds = ([path, member, value]) => read(path, member) === value;

async function guarded(action) {
  const own = running;
  own.busy = true;
  try {
    await action();
  } catch (error) {
    if (running === own) return end(`✕ ${own.drill.name} cannot go on: ${error.message}`);
  }
  own.busy = false;
  advance();
}

function begin(drill) {
  running = { drill, step: -1, done: new Set() };
  outcome = "";
  guarded(() => instruct({}, "clearing"));
}

async function end(words) {
  const { drill } = running;
  [running, outcome] = [null, words];
  show();
  for (const instruction of drill.ending) await instruct(instruction, "manual").catch(() => null);
}

function advance() {
  if (running && !running.busy) {
    const { drill, step, done } = running;
    drill.steps.forEach((one, at) => {
      if (step >= 0 && (at === step || (at > step && !one.in_turn)) && holds(one.until)) done.add(at);
    });
    // A trainee who has used the key already would wait in vain for what called for it.
    const overtaken = drill.steps.some(({ command }, at) => at > step && done.has(at) && command && command !== "Unseal");
    const passed = done.has(step) || (overtaken && !drill.steps[step].command);
    const ready = step < 0 ? simulator.report?.trains.length === 0 && drill.at_rest.every(holds) : passed;
    if (ready) enter(step + 1);
  }
  show();
}

function enter(at) {
  const step = running.drill.steps[at];
  if (!step) return end(`✓ Drill ${running.drill.name} is complete, and its fault is mended.`);
  running.step = at;
  show();
  drillsPart.querySelector("[aria-current]").scrollIntoView({ block: "nearest" });
  emit("inspect", step.element);
  guarded(async () => {
    for (const instruction of step.instructions) await instruct(instruction, "manual");
  });
}

function waitingFor({ at_rest }) {
  const count = simulator.report?.trains.length;
  const helper = simulator.report?.dispatching === "clearing" ? "The dispatcher takes each off at a platform." : "Bring them in, and order each to withdraw.";
  if (count) return `Waiting for ${count} ${count > 1 ? "trains" : "train"} to leave. ${helper}`;
  const [path, member, value] = at_rest.find((one) => !holds(one)) ?? [];
  return path ? `Waiting for ${nameOf(path)} to show ${spaced(member)}: ${spell(value)}.` : "Starting.";
}

function progress({ drill, step }) {
  const item = (one, at) =>
    make(
      "li",
      { class: at < step ? "done" : "", "aria-current": at === step && "step" },
      one.text,
      at === step && [" ", button("Show me", () => emit("inspect", one.element), { class: "link", "data-key": "show" })],
    );
  return [
    make("div", { class: "row" }, make("b", { class: "wide" }, drill.name), step >= 0 && make("span", { class: "note" }, `Step ${step + 1} of ${drill.steps.length}`), button("Break off", () => end(""), { "data-key": "end" })),
    step < 0 ? make("p", { role: "status" }, waitingFor(drill)) : make("ol", { "aria-live": "polite" }, drill.steps.slice(0, step + 1).map(item)),
  ];
}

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
  else fill(drillsPart, outcome && make("p", { role: "status", class: outcome[0] === "✓" ? "accepted" : "refusal" }, outcome), plant.scene.drills.map(offer));
}

on("scene", () => {
  running = null;
  drillsPart.replaceChildren();
  show();
});
on("changed", () => running && advance());
on("report", () => running && advance());
