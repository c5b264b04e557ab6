import { areConcurrent, type LiveRange } from "../../../analysis/live-ranges.js";
import { type Budget, Occupancy } from "../../../analysis/occupancy.js";

/** One cell of hardware, and the cells of the program that take turns on it. */
interface Slot {
  readonly members: LiveRange[];
  readonly sources: Set<string>;
}

/** How many of the slots that came free last are weighed for each cell. */
const MOST_SLOTS_WEIGHED = 32;

/** Past this many steps for each cell of a type, its slots stay as they are. */
const STEPS_FOR_EACH_CELL = 1000;

export interface AllocationRules {
  /** The most cells in one slot. */
  readonly bound: number;
  /** The `port=source` pairs that drive a cell. Each one that a slot lacks is another multiplexer input. */
  sourcesOf(cell: string): readonly string[];
  /** Whether a cell is worth putting in a slot, at the price of this many more multiplexer inputs. */
  isWorthIt(added: number, slotSources: number): boolean;
}

/** A linear scan over cells of one type, and then a closer look at what it left apart. Returns the groups that share. */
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
  const shared = interleave(slots, rules, { steps: STEPS_FOR_EACH_CELL * ranges.length });
  return shared.filter(({ members }) => members.length > 1).map(({ members }) => members.map(({ cell }) => cell));
}

/** Joins slots whose live ranges overlap, but of which each is in use only while the other is not. */
function interleave(slots: readonly Slot[], rules: AllocationRules, budget: Budget): readonly Slot[] {
  if (slots.length < 2) return slots;
  const kept: (Slot & { readonly occupancy: Occupancy })[] = [];
  /** The scan has already judged any two slots that have no gaps. */
  const withGaps: typeof kept = [];
  for (const [index, { members, sources }] of slots.entries()) {
    if (budget.steps < 0) return [...kept, ...slots.slice(index)];
    const occupancy = new Occupancy(members, budget);
    let [best, fewest]: [(typeof kept)[number] | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
    const hasGaps = members.length > 1 || !occupancy.fills(members[0]);
    for (const other of (hasGaps ? kept : withGaps).slice(-MOST_SLOTS_WEIGHED)) {
      if (other.members.length + members.length > rules.bound || other.occupancy.meets(occupancy)) continue;
      const added = [...sources].filter((source) => !other.sources.has(source)).length;
      if (added < fewest && rules.isWorthIt(added, other.sources.size)) [best, fewest] = [other, added];
    }
    if (!best) {
      kept.push({ members, sources, occupancy });
      if (hasGaps) withGaps.push(kept[kept.length - 1]);
      continue;
    }
    for (const member of members) best.members.push(member);
    for (const source of sources) best.sources.add(source);
    best.occupancy.add(occupancy);
  }
  return kept;
}
