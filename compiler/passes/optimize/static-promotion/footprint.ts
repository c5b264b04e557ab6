import { type Effects, OUTSIDE } from "../../../analysis/effects.js";

/** The first and last cycle of one kind of use. In a dynamic statement they mean nothing. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
}

/** When a statement uses each cell. An undefined footprint stands for a statement that nothing may move across. */
export interface Footprint {
  readonly reads: ReadonlyMap<string, Stretch>;
  readonly occupies: ReadonlyMap<string, Stretch>;
}

/** A larger statement is not moved, which keeps the pass linear however deep control nests. */
const MOST_CELLS = 200;

/** The cells that may be one another, or wired to one another, behind the component's back. */
export interface Outside {
  readonly refs: readonly string[];
  readonly mayAlias: boolean;
}

export function footprintOf(effects: Effects, cycles: number, { refs, mayAlias }: Outside): Footprint | undefined {
  if (effects.isOpaque) return undefined;
  const whole = { first: 0, last: cycles - 1 };
  const spread = (cells: ReadonlySet<string>): Map<string, Stretch> => {
    const uses = new Map<string, Stretch>();
    for (const cell of cells) uses.set(cell, whole);
    // A caller may wire an input or an output to any cell that it passes by ref.
    if (cells.has(OUTSIDE) || (mayAlias && refs.some((ref) => cells.has(ref))))
      for (const ref of refs) uses.set(ref, whole);
    return uses;
  };
  return { reads: spread(effects.reads), occupies: spread(effects.occupies) };
}

/** The footprint of several statements, each from its own first cycle. A loop's `extra` cycles repeat all of it. */
export function combine(parts: readonly { footprint?: Footprint; start: number }[], extra = 0): Footprint | undefined {
  const combined = { reads: new Map<string, Stretch>(), occupies: new Map<string, Stretch>() };
  for (const { footprint, start } of parts) {
    if (!footprint) return undefined;
    for (const kind of ["reads", "occupies"] as const) {
      for (const [cell, { first, last }] of footprint[kind]) {
        const known = combined[kind].get(cell);
        combined[kind].set(cell, {
          first: Math.min(start + first, known?.first ?? start + first),
          last: Math.max(start + last + extra, known?.last ?? 0),
        });
      }
    }
    if (combined.reads.size + combined.occupies.size > MOST_CELLS) return undefined;
  }
  return combined;
}
