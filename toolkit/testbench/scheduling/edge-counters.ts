import type { Connection } from "../simulator/connection.js";
import { command, counterOf, EDGE, type Edge, OP } from "../simulator/protocol.js";

/** Fewer edges than this are not worth predicting, since a prediction ends with an extra pause. */
const FEWEST_PREDICTED = 32;

/** A Clock that nothing has disturbed, so that its edges follow from the time. In ticks. */
export interface Wave {
  readonly start: bigint;
  readonly period: bigint;
  readonly startsHigh: boolean;
}

/** The edges of one kind after the wave's start and up to `ticks`, give or take a constant. */
function edgesBy({ start, period, startsHigh }: Wave, edge: Edge, ticks: bigint): number {
  const isInPhase = startsHigh === (edge === EDGE.rising);
  return Number((ticks - start + (isInPhase ? 0n : period / 2n)) / period);
}

interface Waiter {
  /** The counter's total at which it is due. */
  readonly due: number;
  readonly serial: number;
  fire(): void;
}

interface Counter {
  readonly index: number;
  readonly signal: number;
  readonly edge: Edge;
  readonly waiters: Set<Waiter>;
  /** The total at which the harness reports. */
  target: number;
  /** The harness's count toward the target; undefined if it has run since we last knew. */
  left?: number;
  /** While this is set, the total is computed from the time, and the harness counts nothing. */
  prediction?: { readonly wave: Wave; readonly offset: number };
}

export interface EdgeWait {
  /** The edges since the wait began. */
  passed(): number;
  cancel(): void;
}

/** Shares the harness's one countdown for each edge of each signal among all the tasks that wait on it. */
export class EdgeCounters {
  readonly waves = new Map<number, Wave>();
  private readonly counters = new Map<number, Counter>();
  private readonly watched = new Set<number>();
  private serial = 0;

  constructor(
    private readonly connection: Connection,
    private readonly ticks: () => bigint,
  ) {}

  get isWaiting(): boolean {
    return this.counters.size > 0;
  }

  wait(signal: number, edge: Edge, count: number, fire: () => void): EdgeWait {
    const index = counterOf(signal, edge);
    const counter = this.counters.get(index) ?? { index, signal, edge, waiters: new Set(), target: 0, left: 0 };
    this.counters.set(index, counter);
    const start = this.total(counter);
    const waiter = { due: start + count, serial: this.serial++, fire };
    counter.waiters.add(waiter);
    return { passed: () => this.total(counter) - start, cancel: () => counter.waiters.delete(waiter) };
  }

  /** Tells the harness what to count in the run to come. `pauseIn` asks for a pause after whole periods of a clock. */
  prepare(pauseIn: (ticks: bigint) => void): void {
    const wanted = new Set<number>();
    for (const counter of this.counters.values()) {
      const { index, signal, waiters } = counter;
      if (waiters.size === 0) {
        if (counter.left !== 0) this.connection.send(command(OP.count, index));
        this.counters.delete(index);
        continue;
      }
      let due = Number.POSITIVE_INFINITY;
      for (const waiter of waiters) due = Math.min(due, waiter.due);
      const wave = this.waves.get(signal);
      const remaining = due - this.total(counter);
      const isFar = wave !== undefined && remaining >= FEWEST_PREDICTED;
      // Whether a wave's first level is an edge depends on what came before, so that one is left to the harness.
      const isPredicted = isFar && this.ticks() > wave.start;
      if (isFar) pauseIn(wave.period * BigInt(isPredicted ? remaining - 2 : 1));
      if (isPredicted) {
        if (!counter.prediction) this.connection.send(command(OP.count, index));
        counter.prediction = { wave, offset: due - remaining - edgesBy(wave, counter.edge, this.ticks()) };
        continue;
      }
      if (due !== counter.target || counter.prediction) {
        [counter.left, counter.target, counter.prediction] = [remaining, due, undefined];
        this.connection.send(command(OP.count, index, remaining));
      }
      // A count of one cannot fall without a report.
      if (counter.left !== 1) counter.left = undefined;
      wanted.add(signal);
    }
    for (const signal of wanted) {
      if (!this.watched.has(signal)) this.connection.send(command(OP.watch, signal));
      this.watched.add(signal);
    }
    for (const signal of this.watched) {
      if (wanted.has(signal)) continue;
      this.connection.send(command(OP.unwatch, signal));
      this.watched.delete(signal);
    }
  }

  /** Fires the waiters of the counters that ran out, in the order in which they began to wait. */
  expire(indices: readonly number[]): void {
    const due: Waiter[] = [];
    for (const index of indices.length > 1 ? new Set(indices) : indices) {
      const counter = this.counters.get(index);
      if (!counter) continue;
      for (const waiter of counter.waiters) {
        if (waiter.due > counter.target) continue;
        counter.waiters.delete(waiter);
        due.push(waiter);
      }
      counter.target++;
      counter.left = 1;
    }
    for (const waiter of due.sort((a, b) => a.serial - b.serial)) waiter.fire();
  }

  private total(counter: Counter): number {
    const { prediction, edge } = counter;
    if (prediction) return prediction.offset + edgesBy(prediction.wave, edge, this.ticks());
    counter.left ??= Number(this.connection.ask(command(OP.remaining, counter.index)));
    return counter.target - counter.left;
  }
}
