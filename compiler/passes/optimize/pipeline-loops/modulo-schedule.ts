/** Gives each operation a cycle, so that an iteration can start every `interval` cycles. */
import { delayOf, delayOfEntry } from "../../../analysis/delay.js";
import { libraryEntryFor } from "../../../ir/primitive-table.js";
import type { Scope } from "../../../ir/scope.js";
import type { Iteration } from "./iteration.js";
import {
  addressOf,
  areExclusive,
  isAccess,
  isConditional,
  isLogic,
  isSameAddress,
  type Node,
  type OnCell,
} from "./operations.js";
import { roleOf } from "./roles.js";

/** A multiplier's `go` is held for this many cycles, and then its product is there. */
export const MULTIPLY_CYCLES = 2;

/** How often operations are put off to suit the next iteration, before a longer interval is tried. */
const MOST_ROUNDS = 20;

export class ModuloSchedule {
  private times = new Map<Node, number>();
  /** The values that follow, within their cycle, from what a combinational memory reads. */
  private readonly behindLoad = new Set<Node>();
  /** What kept the last attempt from working. */
  obstacle = "";

  /** No path of logic may take longer than `period`. */
  constructor(
    private readonly scope: Scope,
    readonly iteration: Iteration,
    readonly interval: number,
    private readonly period: number,
  ) {}

  timeOf(node: Node): number {
    return this.times.get(node) ?? 0;
  }

  /** The iterations that are under way at once. */
  get stages(): number {
    const last = Math.max(0, ...this.iteration.operations.map((node) => this.timeOf(node)));
    return Math.floor(last / this.interval) + 1;
  }

  private isCombinational({ cell }: OnCell): boolean {
    return roleOf(this.scope, cell.name) === "combinational-memory";
  }

  private latencyOf(node: Node): number {
    if (node.kind === "multiply") return MULTIPLY_CYCLES;
    return node.kind === "load" && roleOf(this.scope, node.cell.name) === "sequential-memory" ? 1 : 0;
  }

  private commitOf(node: Node): OnCell | undefined {
    return node.kind === "register" ? this.iteration.commits.get(node.cell) : undefined;
  }

  /** The first cycle in which a value can be read. */
  private readyAt(node: Node): number {
    if (this.iteration.invariants.has(node)) return 0;
    const commit = this.commitOf(node);
    return commit ? this.timeOf(commit) - this.interval + 1 : this.timeOf(node) + this.latencyOf(node);
  }

  /** The last cycle in which a value can be read from the cell that has it. Later readers need a copy. */
  heldUntil(node: Node): number {
    const { interval, iteration } = this;
    if (iteration.invariants.has(node)) return Number.POSITIVE_INFINITY;
    const time = this.timeOf(this.commitOf(node) ?? node);
    if (node.kind === "multiply") return time + Math.max(MULTIPLY_CYCLES, interval);
    if (node.kind !== "load" || this.latencyOf(node) === 0) return time;
    // In Calyx's own library, a write also spoils what a memory last read.
    const gaps = (iteration.accesses.get(node.cell) ?? []).map(
      (other) => this.slotOf(this.timeOf(other) - time) || interval,
    );
    return time + Math.min(...gaps);
  }

  /** How many registers in a row carry a value to the cycle `time`. Each holds it for one interval. */
  copiesTo(node: Node, time: number): number {
    return Math.max(0, Math.ceil((time - this.heldUntil(node)) / this.interval));
  }

  slotOf(time: number): number {
    return ((time % this.interval) + this.interval) % this.interval;
  }

  /** When a value has settled, within the cycle `time`. */
  private arrival(node: Node, time: number, arrivals: Map<Node, number>): number {
    if (!this.iteration.invariants.has(node)) return this.timeOf(node) === time ? (arrivals.get(node) ?? 0) : 0;
    const known = arrivals.get(node) ?? (isLogic(node) ? this.settling(node as OnCell, time, arrivals) : 0);
    arrivals.set(node, known);
    return known;
  }

  private settling(node: OnCell, time: number, arrivals: Map<Node, number>): number {
    const inputs = node.inputs.map((input) => this.arrival(input, time, arrivals));
    const inputsSettle = Math.max(0, ...inputs);
    if (node.kind === "select") return inputsSettle + delayOfEntry(libraryEntryFor("select"), node.width);
    const isImmediate = node.kind === "logic" || (node.kind === "load" && this.latencyOf(node) === 0);
    return inputsSettle + (isImmediate ? delayOf(this.scope, node.cell) : 0);
  }

  /** Whether only one of them happens, or `earlier` reads the word that `later` replaces and the memory can do both at once. */
  private canShareCycle(earlier: OnCell, later: OnCell): boolean {
    if (areExclusive(earlier, later)) return true;
    return (
      earlier.kind === "load" &&
      !isConditional(earlier) &&
      later.kind === "store" &&
      this.latencyOf(earlier) === 0 &&
      isSameAddress(addressOf(earlier), addressOf(later))
    );
  }

  /** Whether an operation can go in a cycle, as far as those before it in its own iteration decide. */
  private fits(node: OnCell, time: number, arrivals: Map<Node, number>): boolean {
    const { accesses, dependences } = this.iteration;
    if (node.inputs.some((input) => !this.commitOf(input) && this.readyAt(input) > time)) return false;
    const isChained = node.inputs.some(
      (input) => arrivals.has(input) && !this.iteration.invariants.has(input) && this.timeOf(input) === time,
    );
    if (isChained && this.settling(node, time, arrivals) > this.period) return false;
    if (!isAccess(node)) return true;
    // Other code may lead from this memory back to that one, and the two paths would make a loop of logic.
    const steering = node.kind === "store" ? node.inputs.slice(0, -1) : node.inputs;
    if (this.isCombinational(node) && this.followsLoad(steering, time)) return false;
    const takesPort = (other: OnCell): boolean =>
      other.id < node.id &&
      this.slotOf(this.timeOf(other) - time) === 0 &&
      !(this.timeOf(other) === time && this.canShareCycle(other, node));
    return (
      !accesses.get(node.cell)?.some(takesPort) &&
      dependences.every(
        ({ earlier, later, distance }) => later !== node || distance > 0 || this.timeOf(earlier) <= time,
      )
    );
  }

  private followsLoad(inputs: readonly Node[], time: number): boolean {
    return inputs.some((input) => this.behindLoad.has(input) && this.timeOf(input) === time);
  }

  private settle(node: OnCell, arrivals: Map<Node, number>): void {
    const isBehind = isLogic(node) ? this.followsLoad(node.inputs, this.timeOf(node)) : this.isCombinational(node);
    if (isBehind) this.behindLoad.add(node);
    else this.behindLoad.delete(node);
    if (this.latencyOf(node) === 0) arrivals.set(node, this.settling(node, this.timeOf(node), arrivals));
  }

  /** The operations that come too early for an earlier iteration, each with the first cycle that would do. */
  private *overtaking(): Generator<[OnCell, number, string]> {
    const { operations, dependences } = this.iteration;
    for (const node of operations)
      for (const input of node.inputs)
        if (input.kind === "register" && this.readyAt(input) > this.timeOf(node))
          yield [node, this.readyAt(input), input.cell.name];
    for (const { earlier, later, distance } of dependences) {
      const first = this.timeOf(earlier) + 1 - distance * this.interval;
      if (distance > 0 && this.timeOf(later) < first) yield [later, first, later.cell.name];
    }
  }

  private placeAll(floors: ReadonlyMap<Node, number>): boolean {
    const { interval, iteration } = this;
    const arrivals = new Map<Node, number>();
    let horizon = Math.max(0, ...floors.values());
    for (const node of iteration.operations) {
      let time = floors.get(node) ?? 0;
      while (!this.fits(node, time, arrivals)) {
        if (++time <= horizon + MULTIPLY_CYCLES + interval) continue;
        this.obstacle = `the port of \`${node.cell.name}\``;
        return false;
      }
      if (iteration.deciding.has(node) && time >= interval) {
        this.obstacle = `the time that it takes to test the loop on \`${node.cell.name}\``;
        return false;
      }
      this.times.set(node, time);
      this.settle(node, arrivals);
      horizon = Math.max(horizon, time);
    }
    return true;
  }

  /** Looks for a schedule, with everything as early as it can be. */
  find(): boolean {
    // With these changed only at the end of the first stage, the condition holds still through that stage.
    const floors = new Map<Node, number>(Array.from(this.iteration.deciding, (commit) => [commit, this.interval - 1]));
    for (let round = 0; round < MOST_ROUNDS && this.placeAll(floors); round++) {
      const early = [...this.overtaking()];
      if (early.length === 0) return true;
      for (const [node, time] of early) floors.set(node, Math.max(time, floors.get(node) ?? 0));
      this.obstacle = `what one iteration leaves in \`${early[0][2]}\` for another`;
    }
    return false;
  }

  private isValid(): boolean {
    const arrivals = new Map<Node, number>();
    for (const node of this.iteration.operations) {
      if (!this.fits(node, this.timeOf(node), arrivals)) return false;
      this.settle(node, arrivals);
    }
    return this.overtaking().next().done === true;
  }

  /** The bits of the registers that carry values to later cycles. */
  private copyBits(): number {
    const copies = new Map<Node, number>();
    for (const node of this.iteration.operations)
      for (const input of node.inputs)
        copies.set(input, Math.max(copies.get(input) ?? 0, this.copiesTo(input, this.timeOf(node))));
    return [...copies].reduce((bits, [{ width }, count]) => bits + width * count, 0);
  }

  /** Moves each operation, last first, to the cycle before `end` that has the least `cost`. */
  private improve(end: number, cost: (time: number) => number): void {
    for (const node of this.iteration.operations.toReversed()) {
      if (this.iteration.deciding.has(node)) continue;
      let best = { time: this.timeOf(node), cost: cost(this.timeOf(node)) };
      for (let time = end - 1; time >= 0; time--) {
        this.times.set(node, time);
        const tried = cost(time);
        if (tried < best.cost && this.isValid()) best = { time, cost: tried };
      }
      this.times.set(node, best.time);
    }
  }

  /** Shortens the lives of values, from the earliest schedule and from the latest, and keeps the better. */
  saveRegisters(): void {
    const end = this.stages * this.interval;
    const earliest = new Map(this.times);
    this.improve(end, () => this.copyBits());
    const first = { times: this.times, bits: this.copyBits() };
    if (first.bits === 0) return;
    this.times = earliest;
    this.improve(end, (time) => -time);
    this.improve(end, () => this.copyBits());
    if (this.copyBits() >= first.bits) this.times = first.times;
  }
}
