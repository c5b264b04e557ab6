import { isTopLevelBit } from "../building/hierarchy.js";
import { checkKeys } from "../check-keys.js";
import { refuse } from "../errors.js";
import { type Signal, targetOf } from "../signals/signal.js";
import { Select, Vector } from "../signals/targets.js";
import { clockArgument, command, MOST_INNER_CLOCKS, OP } from "../simulator/protocol.js";
import type { TimeUnit } from "../time-scale.js";

/** A square wave, made inside the simulator so that the test pays nothing for the cycles it sleeps through. */
export class Clock {
  readonly #vector: Vector;
  readonly #bit: number;
  readonly #path: string;
  /** In steps. */
  readonly #period: bigint;
  #dropDeadline?: () => void;

  constructor(signal: Signal, period: number | bigint, unit: TimeUnit = "step") {
    const target = targetOf(signal, "Clock");
    const [whole, bit] = target instanceof Select ? [target.whole, target.offset] : [target, 0];
    const { path, simulation } = target;
    if (target.width !== 1 || !(whole instanceof Vector))
      refuse(`a Clock cannot drive ${path}`, "give it one bit of a net or a variable");
    [this.#vector, this.#bit, this.#path] = [whole, bit, path];
    this.#period = simulation.scale.toSteps(period, unit);
    if (this.#period % 2n !== 0n) refuse(`a period of ${period} ${unit} does not halve into whole steps`);
    if (!simulation.canReach(this.#period)) refuse(`${period} ${unit} is longer than the simulator can count`);
  }

  get #key(): string {
    return `${this.#vector.declaration.id}[${this.#bit}]`;
  }

  /** The first level comes with this time step's writes. */
  start(options: { readonly startHigh?: boolean } = {}): this {
    checkKeys("Clock.start", options, ["startHigh"]);
    const [{ declaration, simulation }, path, id] = [this.#vector, this.#path, this.#vector.id("write")];
    if (simulation.clocked.has(this.#key)) refuse(`a Clock already drives ${path}`, "stop it first");
    const isInner = !isTopLevelBit(declaration);
    if (isInner && [...simulation.clocked.values()].filter(Boolean).length === MOST_INNER_CLOCKS)
      refuse(`cannot start a Clock on ${path}: ${MOST_INNER_CLOCKS} run on inner signals and bits already`);
    this.#vector.checkDeposit(1n, declaration.width > 1 ? { offset: this.#bit, width: 1 } : undefined);
    const half = (this.#period / 2n) * simulation.scale.ticksPerStep;
    const startsHigh = Boolean(options.startHigh ?? true);
    simulation.write(
      command(OP.startClock, id, clockArgument(this.#bit, startsHigh), half),
      () => `start a Clock on ${path}`,
    );
    simulation.clocked.set(this.#key, isInner);
    // Only on an input is the Clock the sole driver.
    if (declaration.direction === "input" && !isInner && !simulation.forced.has(id)) {
      const start = simulation.now * simulation.scale.ticksPerStep;
      simulation.edges.waves.set(id, { start, period: 2n * half, startsHigh });
    }
    const { cycleLimit } = simulation.limits;
    const deadline = simulation.now + this.#period * BigInt(Math.min(cycleLimit, Number.MAX_SAFE_INTEGER));
    const halt = (): void => {
      const advice = "look for a signal that never comes, or raise the option cycleLimit";
      simulation.halt(
        "cycle-limit",
        `the test has not ended after ${cycleLimit} cycles of ${path}, at ${simulation.time}`,
        advice,
      );
    };
    this.#dropDeadline = simulation.canReach(deadline) ? simulation.deadlines.add(deadline, halt) : () => {};
    return this;
  }

  /** The signal keeps its level. */
  stop(): void {
    if (!this.#dropDeadline) return;
    const [{ simulation }, id] = [this.#vector, this.#vector.id("write")];
    simulation.write(command(OP.stopClock, id, clockArgument(this.#bit)), () => `stop the Clock on ${this.#path}`);
    simulation.clocked.delete(this.#key);
    simulation.edges.waves.delete(id);
    this.#dropDeadline();
    this.#dropDeadline = undefined;
  }
}
