/** Faults to plant in the optimiser, one at a time, to see whether random programs find them. */
import { IN_ANALYSES } from "./mutants/analyses.js";
import { IN_LOOP_PASSES } from "./mutants/loops.js";
import { IN_PASSES } from "./mutants/passes.js";

export interface Mutant {
  /** From the project's root, under `compiler/passes/` or `compiler/analysis/`. */
  readonly file: string;
  /** It occurs exactly once in the file. */
  readonly text: string;
  readonly replacement: string;
  /** What the condition that is dropped or flipped guards. */
  readonly guards: string;
  /** Why no program can go wrong without the condition. Such a mutant is left out of the score. */
  readonly harmless?: string;
}

const ROWS = { ...IN_ANALYSES, ...IN_PASSES, ...IN_LOOP_PASSES };

export const MUTANTS: readonly Mutant[] = Object.entries(ROWS).flatMap(([file, rows]) =>
  rows.map(([guards, text, replacement, harmless]) => ({
    file: `compiler/${file}`,
    text,
    replacement,
    guards,
    harmless,
  })),
);
