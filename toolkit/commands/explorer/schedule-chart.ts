/** Lays a control program's static parts out in time, for the terminal and for the page. */
import type { Statement } from "./engine/engine.js";

export interface Timeline {
  /** The cycles of the outermost static statement around it, from whose start the others are counted. */
  readonly length: number;
  /** The cycle at which each run of the statement starts. */
  readonly starts: readonly number[];
  /** Whether it is that outermost statement itself. */
  readonly isOutermost: boolean;
  /** Whether it runs only if a condition holds. */
  readonly isConditional: boolean;
}

/**
 * Each static statement's place in time. A loop is unrolled only in a chart of at most `mostCycles`; in a longer one
 * its body gets a chart of its own, for one iteration.
 */
export function timelinesOf(statements: readonly Statement[], mostCycles: number): (Timeline | undefined)[] {
  /** What the latest statement at each depth hands to its children. */
  const parents: (Timeline | undefined)[] = [];
  return statements.map(({ depth, latency, start, count, isBranch }) => {
    const parent = parents[depth - 1];
    parents[depth] = undefined;
    if (!latency) return undefined;
    const own = {
      length: parent?.length ?? latency,
      starts: parent?.starts.map((each) => each + start) ?? [0],
      isOutermost: !parent,
      isConditional: parent !== undefined && (parent.isConditional || isBranch === true),
    };
    if (count === undefined) parents[depth] = own;
    else if (own.length <= mostCycles) {
      const iterations = (first: number): number[] =>
        Array.from({ length: count }, (_, index) => first + (index * latency) / count);
      parents[depth] = { ...own, starts: own.starts.flatMap(iterations) };
    }
    return own;
  });
}

/** `3` for a static statement, `~3` for a dynamic one that is expected to take as long, and `?` for any other. */
export function latencyText({ latency, estimate }: Statement): string {
  return latency === undefined ? (estimate === undefined ? "?" : `~${estimate}`) : String(latency);
}

/** The smallest of 1, 2, 5, 10, 20 and so on that is at least `least`. */
export function roundStep(least: number): number {
  for (let power = 1; ; power *= 10) for (const step of [power, 2 * power, 5 * power]) if (step >= least) return step;
}
