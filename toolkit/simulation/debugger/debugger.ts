/** The debugger without a user interface. `cider debug` and `cider-dap` both stand on it. */
import type { Program } from "../../../compiler/ir/program.js";
import { checkTiming } from "../interpreter/checks/timing.js";
import { trustLibraryCopies } from "../interpreter/library-copies.js";
import type { InterpretOptions } from "../interpreter/run-to-end.js";
import type { Schedule } from "../interpreter/schedule.js";
import { SimulationError } from "../interpreter/simulation-error.js";
import { detectorFor, type Hit, hitFinder, NumberedList, type Trigger } from "./breakpoints.js";
import { DebugRun, type DebugRunOptions } from "./debug-run.js";
import type { Outcome, StopTest, StopTestMaker } from "./timeline.js";

/** Why a move has ended. */
export interface Stop {
  /** `stopped` is for a breakpoint or the caller's own test, and `start` for a move back that found no breakpoint. */
  readonly reason: Outcome | "start";
  readonly hits: readonly Hit[];
  readonly failure?: SimulationError;
  /** The failure shows only under this schedule, so the debugger has changed over to a run under it. */
  readonly schedule?: Schedule;
}

export interface Move {
  readonly signal?: AbortSignal;
  /** The most cycles to run for. */
  readonly cycles?: number;
  readonly until?: StopTestMaker;
  readonly heedsBreakpoints?: boolean;
}

export class Debugger {
  readonly breakpoints = new NumberedList<Trigger>();
  run: DebugRun;
  private readonly ownRun: DebugRun;
  private isTimingChecked = false;

  constructor(
    program: Program,
    private readonly options: InterpretOptions & DebugRunOptions = {},
  ) {
    this.ownRun = new DebugRun(trustLibraryCopies(program, options.onWarning), options);
    this.run = this.ownRun;
  }

  get cycle(): number {
    return this.run.timeline.cycle;
  }

  get isFinished(): boolean {
    return this.run.interpreter.isDone;
  }

  /** Returns its number. Throws a CompileError if it names something that the program lacks. */
  addBreakpoint(trigger: Trigger): number {
    detectorFor(this.run, trigger);
    return this.breakpoints.add(trigger);
  }

  async forward({ cycles = Number.POSITIVE_INFINITY, until, heedsBreakpoints, signal }: Move): Promise<Stop> {
    let hits: readonly Hit[] = [];
    const makeTest = (): StopTest | undefined => {
      const [own, findHits] = [until?.(), heedsBreakpoints ? hitFinder(this.run, this.breakpoints) : undefined];
      if (!findHits) return own;
      return () => {
        hits = findHits();
        return Boolean(own?.()) || hits.length > 0;
      };
    };
    const target = this.cycle + cycles;
    const outcome = await this.run.timeline.advance(Math.min(target, this.cycleLimit), makeTest, signal);
    return this.conclude(outcome, target, hits, signal);
  }

  async goto(cycle: number, signal?: AbortSignal): Promise<Stop> {
    const outcome = await this.run.timeline.seek(Math.max(0, Math.min(cycle, this.cycleLimit)), signal);
    return this.conclude(outcome, cycle, [], signal);
  }

  /** Goes back to the last cycle in which a run forward would have stopped, or else to the first. */
  async reverse(signal?: AbortSignal): Promise<Stop> {
    const { run, cycle, breakpoints } = this;
    let hits: readonly Hit[] = [];
    const makeTest = (): StopTest => {
      const findHits = hitFinder(run, breakpoints);
      return () => {
        const latest = findHits?.();
        if (latest?.length) hits = latest;
        return hits === latest;
      };
    };
    const found =
      breakpoints.enabled().length > 0 ? await run.timeline.findLast(cycle - 1, makeTest, signal) : undefined;
    const isInterrupted = found === undefined && signal?.aborted;
    await run.timeline.seek(isInterrupted ? cycle : (found ?? 0));
    return found === undefined
      ? { reason: isInterrupted ? "interrupted" : "start", hits: [] }
      : { reason: "stopped", hits };
  }

  async restart(): Promise<void> {
    this.run = this.ownRun;
    this.isTimingChecked = false;
    await this.run.timeline.seek(0);
  }

  private get cycleLimit(): number {
    return this.options.cycleLimit ?? Number.POSITIVE_INFINITY;
  }

  private async conclude(outcome: Outcome, target: number, hits: readonly Hit[], signal?: AbortSignal): Promise<Stop> {
    const { timeline } = this.run;
    if (outcome === "failed" && timeline.fault) return this.goToCause(timeline.fault.error);
    if (outcome === "arrived" && this.cycle < target) {
      const message = `the program is not done after ${this.cycleLimit} cycles, which is the limit`;
      return this.goToCause(new SimulationError("cycle-limit", message, undefined, { help: "raise --cycle-limit" }));
    }
    if (!this.isFinished) return { reason: outcome, hits };
    const failure = await this.timingFinding(signal);
    if (failure?.kind === "interrupted") return { reason: "interrupted", hits: [] };
    return failure ? this.goToCause(failure) : { reason: "finished", hits };
  }

  /** This check compares whole runs, so it comes at the end. It is made once, so that the end can be looked at too. */
  private async timingFinding(signal?: AbortSignal): Promise<SimulationError | undefined> {
    const { ownRun, options } = this;
    if (!options.check || this.isTimingChecked) return undefined;
    try {
      await checkTiming(ownRun.program, ownRun.interpreter, { ...options, signal });
      return undefined;
    } catch (failure) {
      if (!(failure instanceof SimulationError)) throw failure;
      return failure;
    } finally {
      this.isTimingChecked = !signal?.aborted;
    }
  }

  private async goToCause(failure: SimulationError): Promise<Stop> {
    const { cycle = this.cycle, run: other } = failure.origin ?? {};
    if (other) {
      const { memories, snapshots } = this.options;
      this.run = new DebugRun(other.program, { memories, snapshots, schedule: other.schedule });
    }
    await this.run.timeline.seek(cycle);
    return { reason: "failed", hits: [], failure, schedule: other?.schedule };
  }
}
