import { setImmediate as nextTurn } from "node:timers/promises";
import type { Interpreter } from "./interpreter.js";
import { SimulationError } from "./simulation-error.js";

export interface RunLimits {
  /** The most cycles to run for. There is no limit by default. */
  readonly cycleLimit?: number;
  readonly signal?: AbortSignal;
}

/** How long it runs before other work, such as a key press or Ctrl-C, gets a turn. */
const SLICE_MILLISECONDS = 20;

export async function runToEnd(interpreter: Interpreter, limits: RunLimits): Promise<void> {
  const { cycleLimit = Number.POSITIVE_INFINITY, signal } = limits;
  let stride = 16;
  let sliceStart = performance.now();
  while (!interpreter.isDone) {
    if (signal?.aborted) throw new SimulationError("interrupted", `interrupted in cycle ${interpreter.cycle}`);
    if (interpreter.cycle >= cycleLimit) {
      const running = interpreter.activeGroups().slice(0, 5).join(", ");
      throw new SimulationError(
        "cycle-limit",
        `the program is not done after ${cycleLimit} cycles, which is the limit`,
        undefined,
        {
          help: running ? `it was running ${running}` : undefined,
        },
      );
    }
    const before = performance.now();
    interpreter.step(Math.min(stride, cycleLimit - interpreter.cycle));
    const now = performance.now();
    if (now - before < SLICE_MILLISECONDS / 8) stride *= 2;
    if (now - sliceStart < SLICE_MILLISECONDS) continue;
    await nextTurn();
    sliceStart = performance.now();
  }
}
