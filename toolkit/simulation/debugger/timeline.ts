/** Moves a run to any cycle, backwards too: it restores the nearest earlier snapshot, and runs on from there. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Interpreter } from "../interpreter/interpreter.js";
import { SimulationError } from "../interpreter/simulation-error.js";
import type { Snapshot } from "../interpreter/snapshot.js";

/** Is asked after each clock edge, and says whether to stop there. */
export type StopTest = () => boolean;

/** Makes a test that starts from the present cycle, or none if there is nothing to stop for. */
export type StopTestMaker = () => StopTest | undefined;

export type Outcome = "arrived" | "stopped" | "finished" | "failed" | "interrupted";

export interface SnapshotLimits {
  readonly bytes: number;
  /** Cycles between snapshots. By default it is as many as run in a few milliseconds. */
  readonly stride?: number;
}

const DEFAULT_LIMITS: SnapshotLimits = { bytes: 256 * 2 ** 20 };
const [FEWEST_SNAPSHOTS, MOST_SNAPSHOTS] = [3, 256];
const LONGEST_STRIDE = 2 ** 16;
const STRIDE_MILLISECONDS = 4;
/** How long it runs before other work, such as Ctrl-C, gets a turn. */
const TURN_MILLISECONDS = 20;

export class Timeline {
  /** The cycle that the run cannot get past, once that is known. */
  fault?: { readonly cycle: number; readonly error: SimulationError };
  /** In the order of their cycles. The first is that of cycle 0. */
  private readonly snapshots: Snapshot[];
  private readonly capacity: number;
  private stride: number;
  private snapshotMilliseconds = 0;
  private lastTurn = performance.now();

  /** `interpreter` has not yet settled its first cycle. */
  constructor(
    private readonly interpreter: Interpreter,
    private readonly limits = DEFAULT_LIMITS,
  ) {
    this.isNewFault(() => interpreter.settle());
    this.snapshots = [interpreter.snapshot()];
    this.capacity = Math.max(FEWEST_SNAPSHOTS, Math.min(MOST_SNAPSHOTS, limits.bytes / this.snapshots[0].bytes));
    this.stride = limits.stride ?? 16;
  }

  get cycle(): number {
    return this.interpreter.cycle;
  }

  get snapshotBytes(): number {
    return this.snapshots.length * this.snapshots[0].bytes;
  }

  /** Runs forward to the cycle `until`, unless something ends the run or stops it sooner. */
  async advance(until: number, makeTest?: StopTestMaker, signal?: AbortSignal): Promise<Outcome> {
    for (;;) {
      if (this.interpreter.isDone && this.cycle !== this.fault?.cycle) return "finished";
      if (this.cycle >= until) return "arrived";
      if (this.cycle === this.fault?.cycle) return "failed";
      if (signal?.aborted) return "interrupted";
      this.keepSnapshot();
      const barrier = this.fault && this.fault.cycle > this.cycle ? this.fault.cycle : until;
      const cycles = Math.min(this.stride, Math.min(until, barrier) - this.cycle);
      const start = performance.now();
      const outcome = this.run(cycles, makeTest?.());
      if (outcome) return outcome;
      const now = performance.now();
      if (cycles === this.stride) this.adaptStride(now - start);
      if (now - this.lastTurn < TURN_MILLISECONDS) continue;
      await nextTurn();
      this.lastTurn = performance.now();
    }
  }

  seek(cycle: number, signal?: AbortSignal): Promise<Outcome> {
    const nearest = this.snapshots[this.indexAt(cycle)];
    if (cycle < this.cycle || nearest.cycle > this.cycle) nearest.restore();
    return this.advance(cycle, undefined, signal);
  }

  /**
   * The last cycle, from 1 up to `latest`, at which a test says to stop. It replays one stretch between two snapshots
   * after another, the latest first. The caller says where to go afterwards.
   */
  async findLast(latest: number, makeTest: StopTestMaker, signal?: AbortSignal): Promise<number | undefined> {
    let found: number | undefined;
    const noting: StopTestMaker = () => {
      const test = makeTest();
      return () => {
        if (test?.()) found = this.cycle;
        return false;
      };
    };
    for (let end = latest; end > 0 && found === undefined; ) {
      const start = this.snapshots[this.indexAt(end - 1)];
      start.restore();
      if ((await this.advance(end, noting, signal)) === "interrupted") return undefined;
      end = start.cycle;
    }
    return found;
  }

  private indexAt(cycle: number): number {
    return this.snapshots.findLastIndex((snapshot) => snapshot.cycle <= cycle);
  }

  private run(cycles: number, test?: StopTest): Outcome | undefined {
    const { interpreter } = this;
    let isStopped = false;
    const hasFailed = this.isNewFault(() => {
      if (!test) interpreter.step(cycles);
      for (let left = cycles; test && left > 0 && !isStopped && !interpreter.isDone; left--) {
        interpreter.step();
        isStopped = test();
      }
    });
    if (!hasFailed) return isStopped ? "stopped" : undefined;
    // The fault may have come in the middle of a clock edge, with some cells written and others not.
    const { cycle } = this;
    this.snapshots[this.indexAt(cycle)].restore();
    this.isNewFault(() => interpreter.step(cycle - this.cycle));
    return "failed";
  }

  /**
   * A cycle that cannot settle fails again each time that the run comes to it. A replay fails anywhere else only if a
   * plugin's model has a memory of its own.
   */
  private isNewFault(work: () => void): boolean {
    try {
      work();
      return false;
    } catch (error) {
      if (!(error instanceof SimulationError)) throw error;
      if (this.fault?.cycle === this.cycle) return false;
      this.fault = { cycle: this.cycle, error };
      return true;
    }
  }

  /** A stride is about what a step back costs, so it is short, unless snapshots would then take much of the time. */
  private adaptStride(milliseconds: number): void {
    if (this.limits.stride) return;
    const wanted = Math.max(STRIDE_MILLISECONDS, 4 * this.snapshotMilliseconds);
    if (milliseconds < wanted / 2) this.stride = Math.min(LONGEST_STRIDE, 2 * this.stride);
    else if (milliseconds > 2 * wanted) this.stride = Math.ceil(this.stride / 2);
  }

  private keepSnapshot(): void {
    const { snapshots, cycle, stride } = this;
    const index = this.indexAt(cycle);
    if (cycle - snapshots[index].cycle < stride / 2) return;
    if (snapshots.length + 1 > this.capacity) this.dropSnapshot();
    const start = performance.now();
    snapshots.splice(this.indexAt(cycle) + 1, 0, this.interpreter.snapshot());
    this.snapshotMilliseconds = performance.now() - start;
  }

  /** Drops the one that leaves the smallest gap for its distance from here. So they are dense nearby, and sparse far off. */
  private dropSnapshot(): void {
    const { snapshots, cycle, stride } = this;
    let [chosen, least] = [1, Number.POSITIVE_INFINITY];
    for (let index = 1; index < snapshots.length; index++) {
      const own = snapshots[index].cycle;
      const gap = (snapshots[index + 1]?.cycle ?? Math.max(cycle, own)) - snapshots[index - 1].cycle;
      const loss = gap / (Math.abs(own - cycle) + stride);
      if (loss < least) [chosen, least] = [index, loss];
    }
    snapshots.splice(chosen, 1);
  }
}
