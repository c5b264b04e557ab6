/** Decides whether a loop can be pipelined, at what interval, and whether that is worth it. */
import { delayOf } from "../../../analysis/delay.js";
import { countOf } from "../../../diagnostics/count-of.js";
import type { WhyNot } from "../../../diagnostics/remark.js";
import { cellPort, type Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { numberAttribute } from "../../../ir/attributes.js";
import { bodyLatency, type Control } from "../../../ir/control.js";
import type { Cell } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { schedule } from "../static-promotion/compaction.js";
import { combine, footprintOf } from "../static-promotion/footprint.js";
import type { Promoted } from "./contents.js";
import { flatten } from "./flatten.js";
import { type Iteration, iterationOf, LONGEST_INTERVAL, promotableWords } from "./iteration.js";
import { countReads, resultsKeptAcrossLoops } from "./later-readers.js";
import { ModuloSchedule } from "./modulo-schedule.js";
import { Ordering, orderingAt } from "./ordering.js";
import { type Loop, Places } from "./places.js";
import { roleOf } from "./roles.js";
import { obstacleInTest, type Surroundings, type Timeline, timelineOf } from "./timeline.js";
import { Trace } from "./trace.js";
import { Values } from "./values.js";

export interface Plan {
  readonly loop: Loop;
  /** For a flattened nest, what has to run once before the loop. */
  readonly start?: readonly Control[];
  readonly timeline: Timeline;
  readonly schedule: ModuloSchedule;
  readonly cycles: number;
  /** What rules out a shorter interval. */
  readonly limit: string;
}

/** A loop whose count is unknown is judged as if it ran this often. */
const ASSUMED_TRIPS = 4;

/** The cycles that it takes to bring a word into a register before a loop, and to store it afterward. */
const PROMOTION_CYCLES = 3;

/** The cycles that an outer loop spends on its counters in each iteration. */
const ROW_CYCLES = 2;

export function tripCount(loop: Loop): number | undefined {
  return loop.kind === "repeat" ? loop.count : numberAttribute(loop.attributes, Attribute.bound);
}

interface WholeComponent {
  readonly reads: ReadonlyMap<string, number>;
  readonly keptResults: ReadonlySet<string>;
  /** The delay of its slowest cell. The clock can be no quicker, so logic may be chained up to that. */
  readonly slowest: number;
}

export class Planner {
  private readonly scope: Scope;
  private known?: WholeComponent;
  private places?: Places;

  constructor(private readonly surroundings: Surroundings) {
    this.scope = surroundings.effects.wiring.scope;
  }

  private get whole(): WholeComponent {
    const { scope } = this;
    this.known ??= {
      reads: countReads(scope, scope.component.control),
      keptResults: resultsKeptAcrossLoops(this.surroundings),
      slowest: [...scope.component.cells.values()].reduce((most, cell) => Math.max(most, delayOf(scope, cell)), 0),
    };
    return this.known;
  }

  /** Tells whether anything outside `statement` reads a register, by name or through continuous assignments. */
  private readersOutside(statement: Control): (register: Cell) => boolean {
    const { wiring } = this.surroundings.effects;
    let inside: ReadonlyMap<string, number> | undefined;
    return ({ name }) => {
      inside ??= countReads(this.scope, statement);
      const counts = inside;
      const leadsOut = ({ kind, parent }: Port): boolean =>
        kind !== "cell" ||
        (parent !== name && roleOf(this.scope, parent) !== "logic") ||
        this.whole.reads.get(parent) !== counts.get(parent);
      return wiring.someDownstream([cellPort(name, "out")], leadsOut);
    };
  }

  private orderingAt(loop: Loop): Ordering {
    this.places ??= new Places(this.surroundings);
    const place = this.places.loops.get(loop);
    return place ? orderingAt(place, this.places) : new Ordering();
  }

  /** The fewest cycles that an iteration would take if it were only promoted and compacted. */
  private plainCycles({ body }: Loop, { leaves, tests }: Timeline): number {
    const { effects, exposure } = this.surroundings;
    const steps = [...leaves, ...tests.map((test) => ({ ...test, latency: 1 }))];
    // An `if` moves as a whole, and may take its quicker branch every time.
    const tasks = steps
      .filter(({ branches }) => branches.length === 0)
      .sort((a, b) => a.start - b.start)
      .map((step) => {
        const { node, latency } = step;
        const parts = [step, ...steps.filter(({ branches }) => branches[0]?.test.node === node)];
        const uses = parts.map((part) => ({ footprint: footprintOf(effects.of(part.node), latency, exposure) }));
        return { latency, shortest: latency, footprint: combine(uses) };
      });
    const segments = schedule(tasks, true, Number.POSITIVE_INFINITY);
    return bodyLatency(body) || segments.reduce((sum, { length }) => sum + length, 0);
  }

  /** The schedule with the shortest interval, if it takes fewer cycles than `toBeat`. */
  private shortestInterval(
    iteration: Iteration,
    period: number,
    trips: number,
    toBeat: number,
  ): Pick<Plan, "schedule" | "cycles" | "limit"> | undefined {
    const extra = iteration.promoted.size > 0 ? PROMOTION_CYCLES : 0;
    let limit = "";
    for (let interval = 1; interval <= LONGEST_INTERVAL && trips * interval < toBeat; interval++) {
      const schedule = new ModuloSchedule(this.scope, iteration, interval, period);
      const isFound = schedule.find();
      const cycles = (trips + schedule.stages - 1) * interval + extra;
      if (isFound && cycles < toBeat) return { schedule, cycles, limit };
      limit = isFound ? "the time that a deeper pipeline takes to fill" : schedule.obstacle;
    }
    return undefined;
  }

  /** `written` is the statement that `loop` stands for. */
  private plan(loop: Loop, written: Control, trips: number, toBeat?: number, whyNot?: WhyNot): Plan | undefined {
    const { surroundings } = this;
    if (loop.attributes.has(Attribute.unpipelined)) return whyNot?.(`it is marked @${Attribute.unpipelined}`);
    const obstacle = loop.kind === "while" ? obstacleInTest(loop, surroundings) : undefined;
    if (obstacle) return whyNot?.(obstacle);
    const timeline = timelineOf(loop.body, surroundings, whyNot);
    if (!timeline) return undefined;
    const { keptResults, slowest } = this.whole;
    const kept = [...timeline.occupied].find((cell) => keptResults.has(cell));
    if (kept) return whyNot?.(`the result of \`${kept}\` may be read outside the iteration that makes it`);
    const isReadLater = this.readersOutside(written);
    const values = new Values(this.scope);
    const attempt = (most: number, promoted?: Promoted) => {
      const trace = new Trace(surroundings, timeline, values, promoted);
      const condition = loop.kind === "while" ? trace.valueAtStart(loop.condition) : undefined;
      const iteration = iterationOf(trace.run(), condition, isReadLater, whyNot);
      const period = Math.max(slowest, trace.longestPath);
      return { iteration, found: iteration && this.shortestInterval(iteration, period, trips, most) };
    };
    const plain = this.plainCycles(loop, timeline);
    const { iteration, found } = attempt(toBeat ?? trips * plain);
    if (!iteration) return undefined;
    let ordering: Ordering | undefined;
    const promotable = promotableWords(iteration, () => (ordering ??= this.orderingAt(loop)));
    const best = (promotable.size > 0 && attempt(found?.cycles ?? toBeat ?? trips * plain, promotable).found) || found;
    return best
      ? { ...best, loop, timeline }
      : whyNot?.(`it would be no quicker than at ${countOf(plain, "cycle")} an iteration`);
  }

  innermost(loop: Loop, whyNot?: WhyNot): Plan | undefined {
    const trips = tripCount(loop) ?? ASSUMED_TRIPS;
    return trips === 0 ? whyNot?.("it runs nothing") : this.plan(loop, loop, trips, undefined, whyNot);
  }

  /** A plan for `outer` and the loop in it together, if that is better than one for the inner loop alone. */
  nest(outer: Loop): Plan | undefined {
    if (outer.kind !== "while") return undefined;
    const flat = flatten(outer, this.surroundings, this.readersOutside(outer));
    const apart = flat && this.innermost(flat.inner);
    if (!apart) return undefined;
    const rows = tripCount(outer) ?? ASSUMED_TRIPS;
    const plan = this.plan(flat.loop, outer, rows * flat.innerTrips, rows * (apart.cycles + ROW_CYCLES));
    return plan && { ...plan, start: flat.start };
  }
}
