// The way to the simulator, and its latest report.

import { ask } from "./link.js";
import { emit } from "./plant.js";

export const simulator = { report: null };

export async function instruct(instruction = {}, dispatching = null) {
  simulator.report = await ask("instruct", { instruction, dispatching });
  emit("report", simulator.report);
}
