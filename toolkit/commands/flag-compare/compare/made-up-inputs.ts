/** Inputs for a program that came without any. */
import { CompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import { type GenerateOptions, generateData, type ValueRange } from "../../../simulation/data-format/generate-data.js";
import type { Sides } from "../sides.js";
import type { Source, Subject } from "../subject.js";
import { type Reference, referenceOf } from "./reference.js";

/** A random word that serves as a loop bound is not worth waiting for. */
const MOST_CYCLES = 200_000;

const SMALL: ValueRange = {
  least: { isNegative: false, numerator: 0n, denominator: 1n },
  most: { isNegative: false, numerator: 3n, denominator: 1n },
};

export interface Input {
  readonly subject: Subject;
  readonly reference: Reference;
}

/** Random words, small ones that can serve as indices and bounds, and edge values, in turn; zeros if none of them suits. */
export async function* madeUpInputs(sides: Sides, source: Source, seed: number, tries: number): AsyncGenerator<Input> {
  const shapes = externalMemories(source.program);
  const styles: GenerateOptions[] = [
    { values: "random" },
    { values: "random", ranges: new Map([...shapes.keys()].map((name) => [name, SMALL])) },
    { values: "edges" },
  ];
  const inputOf = async (options: GenerateOptions, cycleLimit?: number): Promise<Input> => {
    const subject = { ...source, data: generateData(shapes, options) };
    return { subject, reference: await referenceOf(sides, subject, cycleLimit) };
  };
  let isAnyUsable = false;
  for (let attempt = 0; attempt < tries && shapes.size > 0; attempt++) {
    const input = await inputOf({ ...styles[attempt % styles.length], seed: seed + attempt }, MOST_CYCLES);
    if (input.reference.outcome.kind === "hang" || input.reference.outcome.kind === "runtime-error") continue;
    isAnyUsable = true;
    yield input;
  }
  if (isAnyUsable) return;
  const zeros = await inputOf({ values: "zeros" });
  const { outcome } = zeros.reference;
  if (outcome.kind === "runtime-error") {
    const [first] = outcome.diagnostics;
    const message = `the source fails on every made-up input: ${first.message}`;
    throw new CompileError([{ ...first, message, help: "give a data file" }]);
  }
  yield zeros;
}
