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
  /** The task that holds others back until then, and the cell by which it does; with no cell, it holds back all. */
  readonly task?: Task;
  readonly cell?: string;
}

/** Where a static statement went, compared with simply following the one before it. */
export interface Decision<T> {
  readonly task: T;
  /** The first statement of the last segment so far. */
  readonly previous: T;
  /** The first of the statements in later segments, which it now runs ahead of. */
  readonly overtaken?: T;
  readonly cyclesEarlier: number;
  /** What keeps it from starting any earlier, unless that is only a lack of room. */
  readonly wait?: { readonly task: Task; readonly cell?: string };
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
      if (bound) moment = later(moment, offset === 0 ? bound : { ...bound, cycle: Math.max(0, bound.cycle - offset) });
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

  /** What `add` is about to do with a static task. */
  foresee(task: T, latency: number): Decision<T> {
    const { end } = this;
    const { segment, cycle } = this.findPlace(task, latency) ?? end;
    const ready = this.earliest(task.footprint);
    const isHeld = later(ready, end) === ready;
    return {
      task,
      previous: this.segments[this.segments.length - 1].members[0].task,
      overtaken: this.segments[segment + 1]?.members[0].task,
      cyclesEarlier: end.cycle - cycle,
      wait: ready.task && isHeld ? { task: ready.task, cell: ready.cell } : undefined,
    };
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
      this.floor = { ...this.end, task };
      return;
    }
    const at = (cycle: number, cell: string): Moment =>
      segment.isStatic
        ? { segment: index, cycle: start + cycle, task, cell }
        : { segment: index + 1, cycle: 0, task, cell };
    const { lastRead, freeFrom } = this;
    footprint.reads.forEach(({ last }, cell) => void lastRead.set(cell, later(at(last, cell), lastRead.get(cell))));
    footprint.occupies.forEach(
      ({ last }, cell) => void freeFrom.set(cell, later(at(last + 1, cell), freeFrom.get(cell))),
    );
  }
}

/** Dynamic statements keep their order. A static one moves ahead of any that it does not depend on, dynamic ones too. */
export function schedule<T extends Task>(
  tasks: readonly T[],
  isCompacting: boolean,
  longest: number,
  decisions?: Decision<T>[],
): Segment<T>[] {
  const scheduler = new Scheduler<T>(isCompacting, longest);
  tasks.forEach((task, index) => {
    if (index > 0 && isCompacting && task.latency) decisions?.push(scheduler.foresee(task, task.latency));
    scheduler.add(task, index === tasks.length - 1);
  });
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
