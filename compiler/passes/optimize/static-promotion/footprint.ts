import type { Effects } from "../../../analysis/effects.js";
import { type Exposure, isObservable } from "../../../analysis/observers.js";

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

/** Every statement that someone can notice occupies this, so they all keep their order. No cell can have this name. */
export const OBSERVER = "<observer>";

export function footprintOf(effects: Effects, cycles: number, exposure: Exposure): Footprint | undefined {
  if (effects.isOpaque) return undefined;
  const whole = { first: 0, last: cycles - 1 };
  const spread = (cells: ReadonlySet<string>): Map<string, Stretch> => {
    const uses = new Map<string, Stretch>();
    cells.forEach((cell) => void uses.set(cell, whole));
    return uses;
  };
  const occupies = spread(effects.occupies);
  if (isObservable(effects, exposure)) occupies.set(OBSERVER, whole);
  return { reads: spread(effects.reads), occupies };
}

/** Whether an observer may notice what a statement does in its last cycle. */
export function endsObservably(footprint: Footprint | undefined, latency: number): boolean {
  return !footprint || (footprint.occupies.get(OBSERVER)?.last ?? -1) >= latency - 1;
}

function addUses(into: Map<string, Stretch>, uses: ReadonlyMap<string, Stretch>, start: number, extra: number): void {
  uses.forEach((stretch, cell) => {
    const known = into.get(cell);
    if (!known && start === 0 && extra === 0) {
      into.set(cell, stretch);
      return;
    }
    const first = start + stretch.first;
    const last = start + stretch.last + extra;
    into.set(cell, known ? { first: Math.min(first, known.first), last: Math.max(last, known.last) } : { first, last });
  });
}

export type Part = { readonly footprint?: Footprint; readonly start?: number };

/** The footprint of several statements, each from its own first cycle. A loop's `extra` cycles repeat all of it. */
export function combine(parts: readonly Part[], extra = 0): Footprint | undefined {
  const reads = new Map<string, Stretch>();
  const occupies = new Map<string, Stretch>();
  for (const { footprint, start = 0 } of parts) {
    if (!footprint) return undefined;
    addUses(reads, footprint.reads, start, extra);
    addUses(occupies, footprint.occupies, start, extra);
    if (reads.size + occupies.size > MOST_CELLS) return undefined;
  }
  return { reads, occupies };
}
