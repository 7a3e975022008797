// The way to the simulator, and its latest report.

import { ask } from "./link.js";
import { emit } from "./plant.js";

/** @type {{report: Wire.SimulatorReport | null}} */
export const simulator = { report: null };

/** @type {(instruction?: Wire.Instruction, dispatching?: Wire.Dispatching | null) => Promise<void>} */
export async function instruct(instruction = {}, dispatching = null) {
  simulator.report = await ask("instruct", { instruction, dispatching });
  emit("report", simulator.report);
}
