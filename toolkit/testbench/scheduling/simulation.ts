/** One run: the tasks and the simulator take turns, and this decides where in a time step each turn falls. */
import type { BuiltDesign } from "../building/built-design.js";
import { refuse, type TestbenchErrorKind } from "../errors.js";
import type { Connection } from "../simulator/connection.js";
import type { Ending, Pause } from "../simulator/process.js";
import { command, OP, RUN_FLAGS } from "../simulator/protocol.js";
import { END_OF_TIME, type TimeScale } from "../time-scale.js";
import { EdgeCounters } from "./edge-counters.js";
import { describeEnding, stalledError, withTime } from "./failures.js";
import { type ScheduledTask, Scheduler } from "./scheduler.js";
import type { Session } from "./session.js";
import { Timers } from "./timers.js";

/** More turns than these in one time step are taken for a loop. */
const MOST_PAUSES_IN_A_STEP = 10_000;
const MOST_JOBS_IN_A_PAUSE = 200_000;

/** A task's own work, such as reading a file, may take this many times `hangSeconds`. */
const TASK_TIMEOUT_FACTOR = 5;

export interface Limits {
  readonly cycleLimit: number;
  readonly hangSeconds: number;
}

export class Simulation {
  readonly scheduler = new Scheduler();
  readonly design: BuiltDesign;
  readonly connection: Connection;
  readonly edges: EdgeCounters;
  readonly scale: TimeScale;
  readonly timers = new Timers();
  /** Limits, which unlike timers wake no task. */
  readonly deadlines = new Timers();
  readonly readWriteWaiters = new Set<() => void>();
  readonly readOnlyWaiters = new Set<() => void>();
  /** The bits that a Clock drives, and whether each is an inner one. */
  readonly clocked = new Map<string, boolean>();
  readonly forced = new Set<number>();
  /** In steps. */
  now = 0n;
  isReadOnly = false;
  private ticks = 0n;
  /** The times of the harness's alarms, the soonest last. One cannot be taken back, and may go off for nothing. */
  private readonly alarms: bigint[] = [];
  private hasWritten = false;
  private pausesInStep = 0;
  private failure?: { readonly error: unknown };
  private isClosing = false;

  constructor(
    readonly session: Session,
    readonly limits: Limits,
  ) {
    this.design = session.design;
    this.connection = session.connection;
    this.edges = new EdgeCounters(this.connection, () => this.ticks);
    this.scale = this.design.scale;
  }

  get time(): string {
    return this.scale.describe(this.now);
  }

  /** Queues a command for the write phase. `action` names it in an error. */
  write(line: string, action: () => string): void {
    if (this.isClosing) return;
    this.connection.requirePaused();
    this.requireWritable(action);
    this.connection.send(line);
    this.hasWritten = true;
  }

  requireWritable(action: () => string): void {
    if (this.isReadOnly)
      refuse(`cannot ${action()} in the read-only phase at ${this.time}`, "await an edge or a Timer first");
  }

  /** Whether the simulator can count that far. */
  canReach(step: bigint): boolean {
    return step * this.scale.ticksPerStep < END_OF_TIME / 2n;
  }

  failIn(task: { readonly name: string }, error: unknown): void {
    this.failure ??= { error: withTime(error, `at ${this.time}, in ${task.name}`) };
    this.scheduler.interrupt();
  }

  /** Fails the test for a cause that lies in no one task. */
  halt(kind: TestbenchErrorKind, message: string, advice?: string): void {
    this.failure ??= { error: stalledError(kind, message, this.scheduler.tasks, advice) };
    this.scheduler.interrupt();
  }

  abort(): void {
    if (this.connection.process.isPaused) this.end({ kind: "stopped" });
    else void this.connection.process.stop();
  }

  /** Runs until `main` ends or a task fails. `onStart` is called once the simulator has opened all its files. */
  async run(main: ScheduledTask, onStart: () => void): Promise<void> {
    this.take(await this.connection.process.resume(""));
    onStart();
    // One flat loop, since every promise here is paid for in each cycle.
    const { scheduler } = this;
    for (let jobs = 0; !main.done && !this.failure; ) {
      const busy = scheduler.busyTask;
      // A busy task with waits awaits plain promises through First or Combine, and a job is what ends that.
      if (busy && !(busy.waits.size > 0 && scheduler.hasJobs)) await this.awaitTask(busy);
      else if (jobs > MOST_JOBS_IN_A_PAUSE) this.haltLoop();
      else if (scheduler.hasJobs) {
        jobs++;
        await scheduler.runJob();
      } else {
        jobs = 0;
        this.session.boundHistory();
        const flags = this.prepareRun();
        if (flags !== undefined) this.take(await this.connection.run(flags));
      }
    }
    await this.close();
    if (this.failure) throw this.failure.error;
  }

  private async awaitTask({ name }: { readonly name: string }): Promise<void> {
    const seconds = this.limits.hangSeconds * TASK_TIMEOUT_FACTOR;
    if (await this.scheduler.changed(seconds)) return;
    const advice = "time stands still meanwhile; to wait for another task, await it or use an Event or a Queue";
    this.halt("deadlock", `at ${this.time}, ${name} has waited ${seconds} s for a promise that is no trigger`, advice);
  }

  /** Tells the harness where to pause next. Undefined if nothing could ever wake a task. */
  private prepareRun(): number | undefined {
    const { ticksPerStep, margin } = this.scale;
    const start = this.now * ticksPerStep;
    const wantsReadOnly = this.readOnlyWaiters.size > 0;
    const wantsReadWrite = this.readWriteWaiters.size > 0 || (wantsReadOnly && margin === 0n);
    this.edges.prepare((ticks) => this.setAlarm(start + ticks - margin));
    if (!wantsReadOnly && !wantsReadWrite && !this.edges.isWaiting && this.timers.soonest === undefined) {
      this.halt("deadlock", `deadlock at ${this.time}: every task waits for another`);
      return undefined;
    }
    if (wantsReadOnly && margin > 0n) this.setAlarm(start + margin);
    for (const step of [this.deadlines.soonest, this.timers.soonest])
      if (step !== undefined) this.setAlarm(step * ticksPerStep - margin);
    const stepsIn = this.ticks < start && (this.hasWritten || wantsReadWrite);
    this.hasWritten = false;
    return (stepsIn ? RUN_FLAGS.stepIn : 0) | (wantsReadWrite ? RUN_FLAGS.readWrite : 0);
  }

  private setAlarm(ticks: bigint): void {
    if (ticks >= (this.alarms.at(-1) ?? END_OF_TIME)) return;
    this.alarms.push(ticks);
    this.connection.send(command(OP.alarm, 0, ticks - this.ticks));
  }

  private take(report: Pause | Ending): void {
    if (report.kind !== "pause") {
      this.end(report);
      return;
    }
    const { ticksPerStep, margin } = this.scale;
    this.connection.refresh(report);
    const step = this.scale.nearestStep(report.ticks);
    this.pausesInStep = step === this.now ? this.pausesInStep + 1 : 0;
    if (this.pausesInStep > MOST_PAUSES_IN_A_STEP) this.haltLoop();
    [this.now, this.ticks] = [step, report.ticks];
    while ((this.alarms.at(-1) ?? END_OF_TIME) <= report.ticks) this.alarms.pop();
    const isLastTurn = report.isReadWrite && this.readWriteWaiters.size === 0 && this.readOnlyWaiters.size > 0;
    this.isReadOnly = margin > 0n ? report.ticks > step * ticksPerStep : isLastTurn;
    this.deadlines.fireUpTo(step);
    this.timers.fireUpTo(step);
    this.edges.expire(report.counters);
    if (report.isReadWrite) fireAll(this.readWriteWaiters);
    if (this.isReadOnly) fireAll(this.readOnlyWaiters);
  }

  private end(ending: Ending): void {
    const isDated = ending.ticks !== undefined && ending.kind !== "starved";
    if (isDated) this.now = this.scale.nearestStep(ending.ticks);
    this.halt(...describeEnding(ending, isDated ? `at ${this.time}` : `after ${this.time}`));
  }

  private haltLoop(): void {
    const advice = "look for a loop in the test that awaits nothing that takes time";
    this.halt("hang", `the test hangs at ${this.time}: its tasks keep running, and time does not advance`, advice);
  }

  /** Cancels the tasks that are left, and lets their `finally` blocks run while signals can still be read. */
  private async close(): Promise<void> {
    this.isClosing = true;
    const { scheduler } = this;
    do {
      for (const task of [...scheduler.tasks]) task.cancel();
      if (scheduler.hasJobs) await scheduler.runJob();
    } while (scheduler.hasJobs || scheduler.tasks.size > 0);
    this.isClosing = false;
    const ending = await this.connection.process.stop();
    // The design finishes its time step, and may object to it.
    if (ending.kind === "fatal" || ending.kind === "crash") this.end(ending);
  }
}

function fireAll(waiters: Set<() => void>): void {
  for (const fire of waiters) fire();
  waiters.clear();
}
