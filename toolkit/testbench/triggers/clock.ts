import { canBeClock } from "../building/hierarchy.js";
import { checkKeys } from "../check-keys.js";
import { refuse } from "../errors.js";
import { type Signal, type Vector, vectorOf } from "../signals/signal.js";
import { command, OP } from "../simulator/protocol.js";
import type { TimeUnit } from "../time-scale.js";

/** A square wave, made inside the simulator so that the test pays nothing for the cycles it sleeps through. */
export class Clock {
  readonly #vector: Vector;
  /** In steps. */
  readonly #period: bigint;
  #dropDeadline?: () => void;

  constructor(signal: Signal, period: number | bigint, unit: TimeUnit = "step") {
    this.#vector = vectorOf(signal, "Clock");
    const { declaration, path, simulation } = this.#vector;
    if (!canBeClock(declaration))
      refuse(`a Clock cannot drive ${path}`, "give it a one-bit input or variable of the top module");
    this.#period = simulation.scale.toSteps(period, unit);
    if (this.#period % 2n !== 0n) refuse(`a period of ${period} ${unit} does not halve into whole steps`);
    if (!simulation.canReach(this.#period)) refuse(`${period} ${unit} is longer than the simulator can count`);
  }

  /** The first level comes with this time step's writes. */
  start(options: { readonly startHigh?: boolean } = {}): this {
    checkKeys("Clock.start", options, ["startHigh"]);
    const { id, path, simulation } = this.#vector;
    if (simulation.clocked.has(id)) refuse(`a Clock already drives ${path}`, "stop it first");
    const half = (this.#period / 2n) * simulation.scale.ticksPerStep;
    const level = (options.startHigh ?? true) ? 1 : 0;
    simulation.write(command(OP.startClock, id, level, half), () => `start a Clock on ${path}`);
    simulation.clocked.add(id);
    // Only on an input is the Clock the sole driver.
    if (this.#vector.declaration.direction === "input" && !simulation.forced.has(id)) {
      const start = simulation.now * simulation.scale.ticksPerStep;
      simulation.edges.waves.set(id, { start, period: 2n * half, startsHigh: level === 1 });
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
    const { id, path, simulation } = this.#vector;
    simulation.write(command(OP.stopClock, id), () => `stop the Clock on ${path}`);
    simulation.clocked.delete(id);
    simulation.edges.waves.delete(id);
    this.#dropDeadline();
    this.#dropDeadline = undefined;
  }
}
