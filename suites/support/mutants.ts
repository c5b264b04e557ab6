/** Faults to plant in the optimiser, one at a time, to see whether random programs find them. */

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

export const MUTANTS: readonly Mutant[] = [
  {
    file: "compiler/passes/optimize/collapse-control.ts",
    text: "child.kind === node.kind && ",
    replacement: '(child.kind === "seq" || child.kind === "par") && ',
    guards: "a block merges only into one of its own kind",
  },
  {
    file: "compiler/passes/optimize/collapse-control.ts",
    text: "isStatic(child) === isStatic(node) && ",
    replacement: "",
    guards: "a static block keeps its timing inside a dynamic one",
  },
  {
    file: "compiler/passes/optimize/collapse-control.ts",
    text: "node.count === 1 && ",
    replacement: "",
    guards: "only a repeat of one iteration becomes its body",
  },
  {
    file: "compiler/passes/optimize/collapse-control.ts",
    text: " && isNothing(node.whenFalse)",
    replacement: "",
    guards: "an if with only an else branch stays",
  },
  {
    file: "compiler/passes/optimize/merge-assigns.ts",
    text: "targets.get(each.target.text) ?",
    replacement: "!targets.get(each.target.text) ?",
    guards: "assignments from different sources stay apart",
  },
  {
    file: "compiler/passes/optimize/simplify-static-guards.ts",
    text: "last && start <= last.end",
    replacement: "last",
    guards: "intervals with a gap between them are not joined",
  },
  {
    file: "compiler/passes/optimize/simplify-static-guards.ts",
    text: "guard.start === 0 && guard.end >= latency",
    replacement: "guard.end >= latency",
    guards: "a timing guard that starts late stays",
  },
  {
    file: "compiler/passes/optimize/unroll-bound.ts",
    text: "count > 0 && loopsWithoutGap(loop) &&",
    replacement: "count > 0 && !loopsWithoutGap(loop) &&",
    guards: "the copies of a body are made static only if the loop had no gaps",
  },
];
