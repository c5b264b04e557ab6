import type { Program } from "../../../compiler/ir/program.js";
import { checkTiming } from "./checks/timing.js";
import { type FinalMemory, Interpreter } from "./interpreter.js";
import { trustLibraryCopies } from "./library-copies.js";
import { type InterpretOptions, runToEnd } from "./run-to-end.js";

export interface Interpretation {
  readonly cycles: number;
  readonly memories: ReadonlyMap<string, FinalMemory>;
}

/** Runs a program to its end. Throws a SimulationError if it goes wrong. */
export async function interpret(program: Program, options: InterpretOptions = {}): Promise<Interpretation> {
  const interpreter = new Interpreter(trustLibraryCopies(program, options.onWarning), options);
  await runToEnd(interpreter, options);
  if (options.check) await checkTiming(program, interpreter, options);
  return { cycles: interpreter.cycle, memories: interpreter.dump(options) };
}
