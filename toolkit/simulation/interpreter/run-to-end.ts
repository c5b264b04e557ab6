import { setImmediate as nextTurn } from "node:timers/promises";
import type { DumpOptions, Interpreter, InterpreterOptions } from "./interpreter.js";
import { SimulationError } from "./simulation-error.js";

export interface InterpretOptions extends InterpreterOptions, DumpOptions {
  /** The most cycles to run for. There is no limit by default. */
  readonly cycleLimit?: number;
  readonly signal?: AbortSignal;
}

/** How long it runs before other work, such as a key press or Ctrl-C, gets a turn. */
const SLICE_MILLISECONDS = 20;

export async function runToEnd(interpreter: Interpreter, options: InterpretOptions): Promise<void> {
  const { cycleLimit = Number.POSITIVE_INFINITY, signal } = options;
  let stride = 16;
  let sliceStart = performance.now();
  while (!interpreter.isDone) {
    if (signal?.aborted) throw new SimulationError("interrupted", `interrupted in cycle ${interpreter.cycle}`);
    if (interpreter.cycle >= cycleLimit) {
      const running = interpreter.activeGroups().slice(0, 5).join(", ");
      const message = `the program is not done after ${cycleLimit} cycles, which is the limit`;
      throw new SimulationError("cycle-limit", message, undefined, {
        help: running ? `it was running ${running}` : undefined,
      });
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
