/** The tree of stacks, and the cycles that are charged to it. */
import { memoized } from "../../../compiler/ir/collections.js";
import type { Label } from "./origins.js";

/** A cycle, in the scaled profile. */
export const WHOLE_CYCLE = 1000;

/** The timeline stops at about this many slices, beyond which no viewer is pleasant. */
const MOST_SLICES = 200_000;

/** Counts the unbroken runs of cycles in which something is active. */
export class Activity {
  runs = 0;
  cycles = 0;
  shortest = Number.POSITIVE_INFINITY;
  longest = 0;
  private start = 0;
  private last = -2;

  constructor(private readonly onRun?: (start: number, end: number) => void) {}

  /** Returns false if this cycle was marked already. */
  mark(cycle: number): boolean {
    if (cycle === this.last) return false;
    if (cycle > this.last + 1) {
      this.close();
      this.start = cycle;
    }
    this.last = cycle;
    this.cycles++;
    return true;
  }

  close(): void {
    if (this.last < 0) return;
    const length = this.last + 1 - this.start;
    this.runs++;
    this.shortest = Math.min(this.shortest, length);
    this.longest = Math.max(this.longest, length);
    this.onRun?.(this.start, this.last + 1);
    this.last = -2;
  }
}

/** One group, loop or instance of the source, in whatever stacks it appears. */
export interface Row {
  readonly label: Label;
  /** `COMPONENT.NAME`, or an instance's path. */
  readonly name: string;
  readonly active: Activity;
  /** The cycles in which some group under it is at work. */
  readonly useful: Activity;
  /** The cycles in which a stack ends here. */
  readonly innermost: Activity;
  /** Its share of all the cycles, with those of the frames under it, in thousandths of a cycle. */
  scaled: number;
}

export interface Frame {
  readonly label: Label;
  readonly parent?: Frame;
  readonly depth: number;
  /** The path of the instance that it is, or is in. */
  readonly instance: string;
  readonly children: Map<string, Frame>;
  readonly row: Row;
  readonly active: Activity;
  /** For the stack that ends here: its cycles, and its share of them in thousandths. */
  flat: number;
  scaled: number;
}

export interface Slice {
  readonly frame: Frame;
  readonly start: number;
  readonly end: number;
}

export function isOverhead({ label }: Frame): boolean {
  return label.kind === "control" || label.kind === "loop";
}

export class Profile {
  cycles = 0;
  /** The cycles in which only control was at work. */
  overhead = 0;
  readonly root: Frame;
  /** Each comes after its parent. */
  readonly frames: Frame[] = [];
  readonly rows = new Map<string, Row>();
  readonly slices: Slice[] = [];
  /** The cycle at which the slices stop. */
  timelineEnd = Number.POSITIVE_INFINITY;

  constructor(entry: Label) {
    this.root = this.addFrame(entry, undefined);
  }

  private addFrame(label: Label, parent: Frame | undefined): Frame {
    const isInstance = label.kind === "instance";
    const instance = !parent ? label.name : isInstance ? `${parent.instance}.${label.name}` : parent.instance;
    const name = isInstance ? instance : `${label.component.name}.${label.name}`;
    const row = memoized(this.rows, `${label.kind} ${name}`, () => {
      return { label, name, active: new Activity(), useful: new Activity(), innermost: new Activity(), scaled: 0 };
    });
    const addSlice = (start: number, end: number): void => {
      if (start >= this.timelineEnd) return;
      if (this.slices.push({ frame, start, end }) === MOST_SLICES) this.timelineEnd = this.cycles;
    };
    const active = new Activity(label.kind === "primitive" ? undefined : addSlice);
    const depth = parent ? parent.depth + 1 : 0;
    const frame: Frame = { label, parent, depth, instance, children: new Map(), row, active, flat: 0, scaled: 0 };
    this.frames.push(frame);
    return frame;
  }

  below(base: Frame, labels: readonly Label[]): Frame {
    return labels.reduce((at, label) => memoized(at.children, label.text, () => this.addFrame(label, at)), base);
  }

  /** Charges one cycle to the stacks that end at these frames. */
  charge(stacks: readonly Frame[]): void {
    const cycle = this.cycles;
    // Rounding up could leave the last less than nothing.
    const rounded = Math.round(WHOLE_CYCLE / stacks.length);
    const share = rounded * (stacks.length - 1) > WHOLE_CYCLE ? rounded - 1 : rounded;
    let isUseful = false;
    for (const stack of stacks) {
      stack.flat++;
      stack.scaled += share;
      stack.row.innermost.mark(cycle);
      if (isOverhead(stack)) continue;
      isUseful = true;
      for (let at: Frame | undefined = stack; at?.active.mark(cycle); at = at.parent) {
        at.row.active.mark(cycle);
        at.row.useful.mark(cycle);
      }
    }
    stacks[stacks.length - 1].scaled += WHOLE_CYCLE - share * stacks.length;
    for (const stack of stacks)
      for (let at: Frame | undefined = stack; at?.active.mark(cycle); at = at.parent) at.row.active.mark(cycle);
    if (!isUseful) this.overhead++;
    this.cycles++;
  }

  finish(): void {
    const totals = new Map(this.frames.map((frame) => [frame, frame.scaled]));
    for (const frame of this.frames.toReversed()) {
      const total = totals.get(frame) ?? 0;
      frame.active.close();
      frame.row.scaled += total;
      if (frame.parent) totals.set(frame.parent, total + (totals.get(frame.parent) ?? 0));
    }
    for (const { active } of this.rows.values()) active.close();
  }
}
