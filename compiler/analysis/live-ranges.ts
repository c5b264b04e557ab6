/**
 * When each cell is in use. The control program is laid out along one line, static parts by their cycles, and a cell's
 * live range is the stretch from its first use to its last, widened to the loops and `par`s that it must outlast. Two cells
 * can then be compared in constant time, and no conflict graph is needed. A range also lists the segments of the line in
 * which the cell is really needed, for the finer comparison of occupancy.ts.
 */

import { derived } from "../ir/collections.js";
import { type Control, childrenOf, EMPTY, isStatic } from "../ir/control.js";
import type { TimeGuard } from "../ir/guards.js";
import type { Scope } from "../ir/scope.js";
import { foldControl, type Recursion, recurse } from "../ir/traverse.js";
import { type CellTiming, cellTiming } from "./cell-timing.js";
import type { EffectAnalysis } from "./effects.js";

/** A loop, a dynamic `par` or one of its arms; or the whole control program, which is an arm too. */
export interface Region {
  readonly kind: "loop" | "par" | "arm";
  readonly statement: Control;
  readonly parent?: Region;
  readonly depth: number;
  readonly start: number;
  end: number;
}

/** A stretch of the line, with both its ends. */
export interface Segment {
  readonly start: number;
  readonly end: number;
}

export interface LiveRange {
  readonly cell: string;
  start: number;
  end: number;
  /** The statement in which it starts. */
  origin: Control;
  /** The smallest region around all its uses. */
  home: Region;
  /** Whether some read may see a value from before the control program started. */
  isLiveIn: boolean;
  /** Each use, and the way from each write to the reads that may see it. They are in no order, and may overlap. */
  readonly segments: Segment[];
  /** The innermost region around each use. */
  readonly regions: Region[];
}

export interface LiveRanges {
  readonly cells: ReadonlyMap<string, LiveRange>;
  /** The cells that every run is sure to have written by its end. */
  readonly written: ReadonlySet<string>;
  /** Whether some statement may use cells through the continuous assignments that were not all found. */
  readonly isIncomplete: boolean;
  /** Where each outermost static `par` lies on the line. */
  readonly staticPars: readonly (Segment & { readonly statement: Control })[];
}

export interface LiveRangeRules {
  readonly scope: Scope;
  readonly effects: EffectAnalysis;
  certainWrites(node: Control): readonly string[];
}

/** The innermost region around both. `leave` sees each region that holds only one of them. */
function commonRegion(first: Region, second: Region, leave?: (region: Region) => void): Region {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.depth < b.depth) [a, b] = [b, a];
    leave?.(a);
    a = a.parent as Region;
  }
  return a;
}

/** Whether two cells whose stretches do not overlap may still be in use together, in two arms of a `par`. */
export function areConcurrent(a: LiveRange, b: LiveRange): boolean {
  return commonRegion(a.home, b.home).kind === "par";
}

/** A cycle has two places on the line: a register is read at the first, and written at the second. */
export const CYCLE = 2;

/** How many statements may be laid out for the later iterations of loops in static `par`s. */
const MOST_UNROLLED = 2000;

const sizeOf = derived((control: Control) => ({
  statements: foldControl<number>(control, (_, sizes) => sizes.reduce((sum, size) => sum + size, 1)),
}));

class Timeline {
  readonly cells = new Map<string, LiveRange>();
  /** Where each cell was last written for certain, on the way to the current statement. */
  readonly written = new Map<string, number>();
  readonly outlasts: [LiveRange, Region][] = [];
  readonly staticPars: LiveRanges["staticPars"][number][] = [];
  isIncomplete = false;
  private unrolled = 0;
  private readonly undo: [string, number | undefined][] = [];
  private region: Region = { kind: "arm", statement: EMPTY, depth: 0, start: 0, end: 0 };
  private current = EMPTY;
  private position = 0;

  constructor(private readonly rules: LiveRangeRules) {}

  private use(cell: string, start: number, end: number, region = this.region): LiveRange {
    let range = this.cells.get(cell);
    if (!range) {
      range = { cell, start, end, origin: this.current, home: region, isLiveIn: false, segments: [], regions: [] };
      this.cells.set(cell, range);
    }
    if (start < range.start) {
      range.start = start;
      range.origin = this.current;
    }
    if (end > range.end) range.end = end;
    range.segments.push({ start, end });
    if (range.regions[range.regions.length - 1] !== region) range.regions.push(region);
    if (range.home !== region || region.kind === "par") this.widenHome(range, region);
    return range;
  }

  private widenHome(range: LiveRange, region: Region): void {
    const coverPar = (left: Region): unknown => left.kind === "par" && this.outlasts.push([range, left]);
    range.home = commonRegion(range.home, region, coverPar);
    if (coverPar(range.home)) range.home = range.home.parent as Region;
  }

  private read(cell: string, start: number, end: number): void {
    const range = this.use(cell, start, end);
    const write = this.written.get(cell);
    if (write === undefined || write >= start) {
      range.isLiveIn = true;
      return;
    }
    range.segments.push({ start: write, end });
    // A value from before a loop must last through all of it.
    let loop: Region | undefined;
    for (let region = this.region; region.parent && region.start > write; region = region.parent)
      if (region.kind === "loop") loop = region;
    if (!loop) return;
    this.outlasts.push([range, loop]);
    this.use(cell, start, end, loop.parent);
  }

  private write(cell: string, position: number): void {
    this.undo.push([cell, this.written.get(cell)]);
    this.written.set(cell, position);
  }

  /** Takes back the writes since `mark`, and returns them. */
  private rewind(mark: number): Map<string, number> {
    const writes = new Map<string, number>();
    for (const [cell, before] of this.undo.splice(mark).reverse()) {
      if (!writes.has(cell)) writes.set(cell, this.written.get(cell) as number);
      if (before === undefined) this.written.delete(cell);
      else this.written.set(cell, before);
    }
    return writes;
  }

  /** Notes what a statement does by itself. With `window`, it is repeated all through that stretch. */
  private note(node: Control, start: number, cycles: number, window?: Region, timing?: CellTiming): void {
    const { scope, effects, certainWrites } = this.rules;
    const { values, reads, occupies, isOpaque } = effects.of(node);
    const end = start + CYCLE * cycles - 1;
    const isOneCycle = cycles === 1 && (isStatic(node) || node.kind === "if");
    this.current = node;
    this.isIncomplete ||= isOpaque;
    const whole = { start, end };
    const placesOf = (cycles: TimeGuard | undefined): Segment =>
      cycles ? { start: start + CYCLE * cycles.start, end: start + CYCLE * cycles.end - 1 } : whole;
    // In static control, one cycle can both read a register's old value and write the next.
    const margin = (cell: string): number =>
      Number((isOneCycle || timing !== undefined) && scope.findPrototype(cell)?.entry?.operation === "register");
    reads.forEach((cell) => {
      const read = placesOf(timing?.reads.get(cell));
      if (values.has(cell)) this.read(cell, read.start, read.end - margin(cell));
      else this.use(cell, start, end);
    });
    occupies.forEach((cell) => {
      const occupied = placesOf(timing?.occupies.get(cell));
      this.use(cell, occupied.start + margin(cell), occupied.end);
    });
    if (window) for (const cell of [...reads, ...occupies]) this.use(cell, window.start, window.end);
    for (const cell of certainWrites(node)) this.write(cell, placesOf(timing?.occupies.get(cell)).end);
  }

  private open(kind: Region["kind"], statement: Control, start: number): Region {
    this.region = { kind, statement, parent: this.region, depth: this.region.depth + 1, start, end: start };
    return this.region;
  }

  private close(region: Region, end: number): void {
    region.end = end - 1;
    this.region = region.parent as Region;
  }

  private *branches(visit: (branch: Control) => Recursion<void>, node: Control): Recursion<void> {
    const mark = this.undo.length;
    const outcomes: Map<string, number>[] = [];
    for (const branch of childrenOf(node)) {
      yield visit(branch);
      outcomes.push(this.rewind(mark));
    }
    for (const [cell, position] of outcomes[0]) {
      const other = outcomes[1].get(cell);
      if (other !== undefined) this.write(cell, Math.max(position, other));
      if (other !== undefined)
        this.cells.get(cell)?.segments.push({ start: Math.min(position, other), end: Math.max(position, other) });
    }
  }

  /** The statements that a static one runs, as far as they can be laid out side by side or one after another. */
  private partsOf(node: Control, isBeside: boolean): readonly Control[] | undefined {
    if (node.kind === "seq" || node.kind === "par") return node.children;
    if (node.kind !== "repeat" || !isBeside) return undefined;
    const added = node.count > 1 ? (node.count - 1) * sizeOf(node.body).statements : 0;
    if (this.unrolled + added > MOST_UNROLLED) return undefined;
    this.unrolled += added;
    return Array.from({ length: node.count }, () => node.body);
  }

  /** Static statements go in the order of their cycles, so that one arm of a `par` can rely on a write in another. */
  private *timed(root: Control, start: number, isBeside: boolean, window?: Region): Recursion<void> {
    const pending = [{ node: root, start, isBeside }];
    const leaves: typeof pending = [];
    for (const item of pending) {
      let next = item.start;
      const { kind, latency } = item.node;
      if (!latency) continue;
      const parts = this.partsOf(item.node, item.isBeside);
      if (!parts) leaves.push(item);
      if (kind === "par" && !item.isBeside)
        this.staticPars.push({ statement: item.node, start: next, end: next + CYCLE * latency - 1 });
      for (const node of parts ?? []) {
        pending.push({ node, start: next, isBeside: item.isBeside || kind === "par" });
        if (kind !== "par") next += CYCLE * (node.latency ?? 0);
      }
    }
    for (const { node, start, isBeside } of leaves.sort((a, b) => a.start - b.start)) {
      const { latency = 0 } = node;
      if (node.kind === "repeat") {
        const loop = this.open("loop", node, start);
        loop.end = start + CYCLE * latency - 1;
        // Only the first iteration is laid out, so beside other arms, all in it must hold the later ones too.
        yield this.timed(node.body, start, isBeside, window ?? (isBeside ? loop : undefined));
        this.close(loop, loop.end + 1);
      } else if (node.kind === "if") {
        this.note(node, start, 1, window);
        yield this.branches((branch) => this.timed(branch, start, isBeside, window), node);
      } else {
        this.note(node, start, latency, window, isBeside ? cellTiming(this.rules.effects, node) : undefined);
      }
    }
  }

  private advance(cycles: number): number {
    this.position += CYCLE * cycles;
    return this.position - CYCLE * cycles;
  }

  *statement(node: Control): Recursion<void> {
    const mark = this.undo.length;
    if (isStatic(node)) {
      yield this.timed(node, this.advance(node.latency ?? 0), false);
    } else if (node.kind === "seq") {
      for (const child of node.children) yield this.statement(child);
    } else if (node.kind === "par") {
      const whole = this.open("par", node, this.position);
      const writes: Map<string, number>[] = [];
      for (const child of node.children) {
        const arm = this.open("arm", child, this.position);
        yield this.statement(child);
        this.close(arm, this.position);
        writes.push(this.rewind(mark));
      }
      this.close(whole, this.position);
      for (const ofArm of writes) for (const [cell, position] of ofArm) this.write(cell, position);
    } else if (node.kind === "if" || node.kind === "while" || node.kind === "repeat") {
      const loop = node.kind === "if" ? undefined : this.open("loop", node, this.position);
      const start = this.advance(1);
      this.note(node, start, 1);
      if (node.kind === "if") yield this.branches((branch) => this.statement(branch), node);
      else yield this.statement(node.body);
      // The language keeps a with group's cells for the whole statement.
      for (const cell of this.rules.effects.of(node).occupies) this.use(cell, start, this.position - 1);
      if (loop) this.close(loop, this.position);
      if (node.kind === "while" || (node.kind === "repeat" && node.count === 0)) this.rewind(mark);
    } else {
      this.note(node, this.advance(1), 1);
    }
  }
}

export function findLiveRanges(rules: LiveRangeRules): LiveRanges {
  const timeline = new Timeline(rules);
  recurse(timeline.statement(rules.scope.component.control));
  for (const [range, region] of timeline.outlasts) {
    if (region.start < range.start) range.origin = region.statement;
    range.start = Math.min(range.start, region.start);
    range.end = Math.max(range.end, region.end);
    if (region.kind === "loop") range.segments.push(region);
  }
  const { cells, written, isIncomplete, staticPars } = timeline;
  return { cells, written: new Set(written.keys()), isIncomplete, staticPars };
}
