import { locatedError } from "../../compiler/builder/site.js";
import { CompileError } from "../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../compiler/ir/program.js";
import { externalMemories } from "../simulation/data-format/external-memories.js";
import {
  contentsOf,
  type MemoryContents,
  type MemoryData,
  plainDataFile,
} from "../simulation/data-format/plain-data.js";
import { readData } from "../simulation/data-format/read-data.js";
import { interpreter } from "../simulation/simulators/interpreter.js";
import { printWarning } from "./create-builder.js";

export interface InterpretOptions {
  readonly cycleLimit?: number;
  /** Fails on undefined behaviour, as `cider --check` does. */
  readonly check?: boolean;
  readonly signal?: AbortSignal;
}

export interface Interpretation {
  readonly cycles: number;
  /** Each in the format that it was given in. */
  readonly memories: Record<string, MemoryContents>;
}

/**
 * Runs a program in the interpreter. Each memory is given as in a data file, or as a plain array of unsigned numbers.
 * One that is left out starts at zero.
 */
export async function interpret(
  program: Program,
  memories: Readonly<Record<string, MemoryData[string] | readonly unknown[]>> = {},
  { check, cycleLimit, signal }: InterpretOptions = {},
): Promise<Interpretation> {
  const shapes = externalMemories(program);
  const entries = Object.entries(memories).map(([name, given]) => {
    const format = { numeric_type: "bitnum", is_signed: false, width: shapes.get(name)?.width };
    return [name, Array.isArray(given) ? { data: given, format } : given];
  });
  // With an unknown name all the shapes stay, so that the error can suggest one.
  const isKnown = Object.keys(memories).every((name) => shapes.has(name));
  const wanted = new Map([...shapes].filter(([name]) => !isKnown || Object.hasOwn(memories, name)));
  try {
    const data = readData(plainDataFile(Object.fromEntries(entries)), wanted, printWarning);
    const result = await interpreter({ check }).run(
      { program },
      { env: {}, data, cycleLimit, signal, onWarning: printWarning },
    );
    const contents = Array.from(result.memories, ([name, memory]) => [name, contentsOf(memory)]);
    return { cycles: result.cycles, memories: Object.fromEntries(contents) };
  } catch (problem) {
    throw problem instanceof CompileError ? locatedError(problem.diagnostics) : problem;
  }
}
