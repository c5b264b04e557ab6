/**
 * Lines up the writes of two runs, cell by cell. A correct pass may change when a write happens, but not the order of
 * the values that one cell takes. It may add or drop only a write that changes nothing, or whose value nothing needs,
 * unless it is a pass that forwards values.
 */
import type { History, Unit, Write } from "./history.js";
import { mayBeSameWriter, pairCells } from "./pair-cells.js";

/** Where two runs part: a write that differs, or that only one of them makes. */
export interface Parting {
  readonly before?: Write;
  readonly after?: Write;
  /** The last write ahead of it that the runs agree on, in each of them. */
  readonly agreed?: { readonly before: Write; readonly after: Write };
}

export interface Alignment {
  readonly parting?: Parting;
  /** Each write that the other run makes too, and that one. */
  readonly twins: ReadonlyMap<Write, Write>;
}

export interface AlignOptions {
  /** A write counts even if nothing seems to need its value. */
  readonly heedsAll?: boolean;
  /** The pass hands values straight to their users, and so may save a write whose value is needed. */
  readonly forwardsValues?: boolean;
}

/** How many writes to one cell are searched for one that has only come early or late. */
const LOOK_AHEAD = 200;

function isSame(first: Write, second: Write): boolean {
  return first.value === second.value && first.offset === second.offset;
}

/** What forwarding may save: any write to a register, and one to a memory whose next change is to the same word. */
function savableWrites({ memory, writes }: Unit): Write[] {
  const changes = writes.filter(({ value, old }) => value !== old);
  return memory ? changes.filter(({ offset }, index) => changes[index + 1]?.offset === offset) : changes;
}

class Aligner {
  readonly twins = new Map<Write, Write>();
  private readonly next = new Map<Unit, number>();
  private readonly pairs: ReadonlyMap<Unit, readonly Unit[]>;
  /** Each cell's first parting, with its time on the earlier run's clock. */
  private readonly partings: { readonly time: number; readonly before?: Write; readonly after?: Write }[] = [];
  private readonly parted = new Set<Unit>();
  private readonly savable: ReadonlySet<Write>;

  constructor(
    private readonly before: History,
    private readonly after: History,
    private readonly options: AlignOptions,
  ) {
    this.pairs = pairCells(before.units, after.units);
    this.savable = new Set(options.forwardsValues ? before.units.flatMap(savableWrites) : []);
  }

  run(): Parting | undefined {
    const writes = this.after.units.flatMap((unit) => unit.writes.map((write, index) => ({ write, index })));
    let lead = 0;
    let latest = -1;
    for (const { write, index } of writes.sort((a, b) => a.write.cycle - b.write.cycle)) {
      if (this.parted.has(write.unit)) continue;
      const twin = this.takeTwin(write);
      if (twin && twin.cycle > latest) [latest, lead] = [twin.cycle, twin.cycle - write.cycle];
      if (!twin) this.judge(write, index, write.cycle + lead);
    }
    if (this.after.cutAt === undefined) {
      const paired = new Set([...this.pairs].flatMap(([unit, partners]) => (this.parted.has(unit) ? [] : partners)));
      for (const unit of paired) {
        const missing = unit.writes.slice(this.next.get(unit)).find((write) => this.matters(write));
        if (missing) this.partings.push({ time: missing.cycle, before: missing });
      }
    }
    // A write that is missing can cause another in the same cycle of this reckoning, but not the other way round.
    const [first] = this.partings.sort((a, b) => a.time - b.time || (a.after?.cycle ?? -1) - (b.after?.cycle ?? -1));
    return first && { before: first.before, after: first.after, agreed: this.lastAgreed(first.before, first.after) };
  }

  private matters(write: Write): boolean {
    return (write.isLive || this.options.heedsAll === true) && write.value !== write.old && !this.savable.has(write);
  }

  /** The writes from `start` up to the first that matters, any of which may be the next that the other run makes. */
  private upcoming({ writes }: Unit, start: number): Write[] {
    let end = start;
    while (end < writes.length && !this.matters(writes[end])) end++;
    return writes.slice(start, end + 1);
  }

  private expected(unit: Unit): Write[] {
    return (this.pairs.get(unit) ?? []).flatMap((each) => this.upcoming(each, this.next.get(each) ?? 0));
  }

  private takeTwin(write: Write): Write | undefined {
    const partners = this.pairs.get(write.unit) ?? [];
    const candidates = partners.flatMap((unit) => {
      for (let index = this.next.get(unit) ?? 0; index < unit.writes.length; index++) {
        const twin = unit.writes[index];
        const isSavable = this.savable.has(twin);
        const isIdle = !(this.matters(twin) || isSavable) || write.value === write.old;
        // Writes of no effect are often alike by chance, and must not lead the alignment astray.
        if (isSame(twin, write) && (!isIdle || mayBeSameWriter(twin.writer, write.writer))) return [{ twin, index }];
        if (isSavable && write.value === write.old) break;
        if (this.matters(twin) || (!this.matters(write) && index - (this.next.get(unit) ?? 0) > LOOK_AHEAD)) break;
      }
      return [];
    });
    const best =
      candidates.find(({ twin }) => twin.cycle === write.cycle) ??
      candidates.sort((a, b) => a.twin.cycle - b.twin.cycle).at(0);
    if (!best) return undefined;
    this.next.set(best.twin.unit, best.index + 1);
    this.twins.set(write, best.twin).set(best.twin, write);
    return best.twin;
  }

  /** Notes a parting, unless `write` is one that a pass may add. `time` is where it falls on the earlier run's clock. */
  private judge(write: Write, index: number, time: number): void {
    const { unit } = write;
    const expected = this.expected(unit);
    const needed = expected.filter((each) => this.matters(each)).sort((a, b) => a.cycle - b.cycle);
    const isCovered = (each: Write): boolean =>
      unit.writes.slice(index + 1, index + LOOK_AHEAD).some((later) => isSame(later, each) && isAlike(each, later));
    const isAlike = (first: Write, second: Write): boolean => mayBeSameWriter(first.writer, second.writer);
    const version = needed.find((each) => isAlike(each, write)) ?? expected.find((each) => isAlike(each, write));
    if (!this.matters(write)) {
      // It changes nothing here. That is wrong only if the same statement did change something before the pass.
      const follows = (each: Write): boolean => this.upcoming(unit, index + 1).some((later) => isSame(later, each));
      if (!version || !this.matters(version) || follows(version)) return;
    }
    if (this.pairs.get(unit)?.length === 0 || (expected.length === 0 && this.before.cutAt !== undefined)) return;
    this.parted.add(unit);
    const due = version ?? needed.at(0);
    const start = due && (this.next.get(due.unit) ?? 0);
    const isEarly = due?.unit.writes
      .slice(start, (start ?? 0) + LOOK_AHEAD)
      .some((each) => isSame(each, write) && isAlike(each, write));
    const isLate = due && isCovered(due);
    if (!due || (!version && isLate && !isEarly)) this.partings.push({ time, after: write });
    else if (!version && isEarly && !isLate) this.partings.push({ time: due.cycle, before: due });
    else this.partings.push({ time: version ? due.cycle : Math.min(time, due.cycle), before: due, after: write });
  }

  private lastAgreed(before: Write | undefined, after: Write | undefined): Parting["agreed"] {
    let agreed: Parting["agreed"];
    for (const write of this.after.units.flatMap(({ writes }) => writes)) {
      const twin = this.twins.get(write);
      if (!twin || twin.cycle >= (before?.cycle ?? Infinity) || write.cycle >= (after?.cycle ?? Infinity)) continue;
      if (write.cycle > (agreed?.after.cycle ?? -1)) agreed = { before: twin, after: write };
    }
    return agreed;
  }
}

export function alignWrites(before: History, after: History, options: AlignOptions): Alignment {
  const aligner = new Aligner(before, after, options);
  return { parting: aligner.run(), twins: aligner.twins };
}
