import { areConcurrent, type LiveRange } from "../../../analysis/live-ranges.js";

/** One cell of hardware, and the cells of the program that take turns on it. */
interface Slot {
  readonly members: LiveRange[];
  readonly sources: Set<string>;
}

/** How many of the slots that came free last are weighed for each cell. */
const MOST_SLOTS_WEIGHED = 32;

export interface AllocationRules {
  /** The most cells in one slot. */
  readonly bound: number;
  /** The `port=source` pairs that drive a cell. Each one that a slot lacks is another multiplexer input. */
  sourcesOf(cell: string): readonly string[];
  /** Whether a cell is worth putting in a slot, at the price of this many more multiplexer inputs. */
  isWorthIt(added: number, slotSources: number): boolean;
}

/** A linear scan over cells of one type. Returns the groups that share. */
export function allocate(ranges: readonly LiveRange[], rules: AllocationRules): string[][] {
  const byEnd = ranges.toSorted((a, b) => a.end - b.end);
  const slotOf = new Map<LiveRange, Slot>();
  const slots: Slot[] = [];
  const free: Slot[] = [];
  let ended = 0;
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    for (; byEnd[ended].end < range.start; ended++) {
      const slot = slotOf.get(byEnd[ended]) as Slot;
      if (slot.members.length < rules.bound) free.push(slot);
    }
    const sources = rules.sourcesOf(range.cell);
    let [best, fewest] = [-1, Number.POSITIVE_INFINITY];
    for (let index = free.length - 1; index >= Math.max(0, free.length - MOST_SLOTS_WEIGHED); index--) {
      const { members, sources: known } = free[index];
      const added = sources.filter((source) => !known.has(source)).length;
      if (added < fewest && rules.isWorthIt(added, known.size) && !areConcurrent(members[members.length - 1], range))
        [best, fewest] = [index, added];
    }
    const slot = best < 0 ? { members: [], sources: new Set<string>() } : free.splice(best, 1)[0];
    if (best < 0) slots.push(slot);
    slot.members.push(range);
    for (const source of sources) slot.sources.add(source);
    slotOf.set(range, slot);
  }
  return slots.filter(({ members }) => members.length > 1).map(({ members }) => members.map(({ cell }) => cell));
}
