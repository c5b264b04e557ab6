/** Schedules the statements of a `seq` as early as their data allows. */
import { append } from "../../../ir/collections.js";
import type { Footprint } from "./footprint.js";

export interface Task {
  readonly footprint?: Footprint;
  /** Its cycles as a static statement; undefined if it cannot be one. */
  readonly latency?: number;
  /** The fewest cycles that it could take if left dynamic, as an `if` with a short branch can. */
  readonly shortest: number;
}

export interface Placed<T> {
  readonly task: T;
  readonly start: number;
}

/** A run of static statements, each at its cycle, or a single dynamic statement. */
export interface Segment<T> {
  readonly isStatic: boolean;
  readonly members: Placed<T>[];
  length: number;
}

/** A moment in the schedule: a segment, and a cycle in it. */
interface Moment {
  readonly segment: number;
  readonly cycle: number;
}

/** How many earlier segments a statement is offered to. */
const MOST_SEGMENTS_TRIED = 16;

function later(a: Moment, b: Moment | undefined): Moment {
  return b && (b.segment > a.segment || (b.segment === a.segment && b.cycle > a.cycle)) ? b : a;
}

class Scheduler<T extends Task> {
  readonly segments: Segment<T>[] = [];
  /** The last moment at which each cell is read, and the first at which it is free again. */
  private readonly lastRead = new Map<string, Moment>();
  private readonly freeFrom = new Map<string, Moment>();
  private floor: Moment = { segment: 0, cycle: 0 };

  constructor(
    private readonly isCompacting: boolean,
    private readonly longest: number,
  ) {}

  private get end(): Moment {
    const last = this.segments.at(-1);
    return last?.isStatic
      ? { segment: this.segments.length - 1, cycle: last.length }
      : { segment: this.segments.length, cycle: 0 };
  }

  /** A write lands at the end of its cycle, so it may share that cycle with the last read of the old value. */
  private earliest(footprint: Footprint | undefined): Moment {
    if (!footprint || !this.isCompacting) return this.end;
    let moment = this.floor;
    const notBefore = (bound: Moment | undefined, offset: number): void => {
      if (bound)
        moment = later(
          moment,
          offset === 0 ? bound : { segment: bound.segment, cycle: Math.max(0, bound.cycle - offset) },
        );
    };
    footprint.reads.forEach(({ first }, cell) => void notBefore(this.freeFrom.get(cell), first));
    footprint.occupies.forEach(({ first }, cell) => {
      notBefore(this.freeFrom.get(cell), first);
      notBefore(this.lastRead.get(cell), first);
    });
    return moment;
  }

  /** A place for a static statement where it costs no more cycles than it would by itself. */
  private findPlace(task: T, latency: number): Moment | undefined {
    if (this.segments.length === 0) return undefined;
    const { segment, cycle } = this.earliest(task.footprint);
    for (
      let index = Math.max(segment, this.segments.length - MOST_SEGMENTS_TRIED);
      index < this.segments.length;
      index++
    ) {
      const start = index === segment ? cycle : 0;
      const { isStatic, length } = this.segments[index];
      const allowance = index === this.segments.length - 1 ? task.shortest : 0;
      if (isStatic && start + latency <= Math.min(length + allowance, this.longest))
        return { segment: index, cycle: start };
    }
    return undefined;
  }

  /** What the last task uses holds back no other, and is not noted. */
  add(task: T, isLast: boolean): void {
    const { footprint, latency } = task;
    const found = latency === undefined ? undefined : this.findPlace(task, latency);
    if (!found) this.segments.push({ isStatic: latency === task.shortest, members: [], length: 0 });
    const index = found?.segment ?? this.segments.length - 1;
    const start = found?.cycle ?? 0;
    const segment = this.segments[index];
    segment.members.push({ task, start });
    segment.length = Math.max(segment.length, start + (latency ?? 0));
    if (isLast) return;
    if (!footprint) {
      this.floor = this.end;
      return;
    }
    const at = (cycle: number): Moment =>
      segment.isStatic ? { segment: index, cycle: start + cycle } : { segment: index + 1, cycle: 0 };
    const { lastRead, freeFrom } = this;
    footprint.reads.forEach(({ last }, cell) => void lastRead.set(cell, later(at(last), lastRead.get(cell))));
    footprint.occupies.forEach(({ last }, cell) => void freeFrom.set(cell, later(at(last + 1), freeFrom.get(cell))));
  }
}

/** Dynamic statements keep their order. A static one moves ahead of any that it does not depend on, dynamic ones too. */
export function schedule<T extends Task>(tasks: readonly T[], isCompacting: boolean, longest: number): Segment<T>[] {
  const scheduler = new Scheduler<T>(isCompacting, longest);
  tasks.forEach((task, index) => void scheduler.add(task, index === tasks.length - 1));
  return scheduler.segments;
}

/** Packs statements into lanes, in each of which one starts as the one before ends. */
export function intoLanes<T extends Task>(members: readonly Placed<T>[]): Placed<T>[][] {
  const lanes: Placed<T>[][] = [];
  const endingAt = new Map<number, Placed<T>[][]>();
  const endOf = ({ task, start }: Placed<T>): number => start + (task.latency ?? 0);
  for (const member of members.toSorted((a, b) => a.start - b.start)) {
    const lane = endingAt.get(member.start)?.pop() ?? [];
    if (lane.length === 0) lanes.push(lane);
    lane.push(member);
    append(endingAt, endOf(member), lane);
  }
  return lanes;
}
