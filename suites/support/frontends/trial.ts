/** A generated program, with data and with what a model says of it. The models share no code with the generators. */
import { deepStrictEqual } from "node:assert/strict";
import type { Program } from "../../../compiler/ir/program.js";
import { externalMemories } from "../../../toolkit/simulation/data-format/external-memories.js";
import { type Data, type Memories, zeroMemory } from "../../../toolkit/simulation/data-format/memories.js";

export type Words = Readonly<Record<string, readonly bigint[]>>;

export interface Trial {
  /** The parameters, for a failure to show. */
  readonly title: string;
  readonly program: Program;
  /** A memory that is left out starts at zero. */
  readonly inputs: Words;
  /** A memory that is left out must not change. A function asserts what it wants of the words. */
  readonly outputs: Readonly<Record<string, readonly bigint[] | ((words: readonly bigint[]) => void)>>;
}

export function dataOf({ program, inputs }: Trial): Data {
  return new Map(
    Array.from(externalMemories(program), ([name, shape]) => {
      const zeros = zeroMemory(shape);
      return [name, { ...zeros, words: inputs[name] ?? zeros.words }];
    }),
  );
}

export function assertResult(trial: Trial, memories: Memories): void {
  deepStrictEqual([...memories.keys()].sort(), Object.keys({ ...trial.inputs, ...trial.outputs }).sort(), trial.title);
  for (const [name, { words }] of memories) {
    const wanted = trial.outputs[name] ?? trial.inputs[name];
    if (typeof wanted === "function") wanted(words as bigint[]);
    else deepStrictEqual({ title: trial.title, name, words }, { title: trial.title, name, words: wanted });
  }
}

export const range = (count: number): number[] => [...Array(count).keys()];
