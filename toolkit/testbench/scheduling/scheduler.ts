import { clearTimeout, setTimeout } from "node:timers";
import type { CallSite } from "../call-site.js";

/** What the scheduler knows of a task. */
export interface ScheduledTask {
  readonly name: string;
  readonly site?: CallSite;
  readonly done: boolean;
  readonly waits: ReadonlySet<{ readonly trigger: { readonly description: string; readonly site?: CallSite } }>;
  cancel(): void;
}

/** Resolves once no promise has anything left to do: Node turns to its tick queue only then. */
function microtasksDrained(): Promise<void> {
  return new Promise((resolve) => process.nextTick(resolve));
}

/** Runs tasks one at a time, in the order in which they became ready. */
export class Scheduler {
  readonly tasks = new Set<ScheduledTask>();
  started = 0;
  private ready: (() => void)[] = [];
  private next = 0;
  private readonly busy = new Set<ScheduledTask>();
  private onIdle?: () => void;

  add(task: ScheduledTask, start: () => void): void {
    this.started++;
    this.tasks.add(task);
    this.enqueue(start);
  }

  remove(task: ScheduledTask): void {
    this.tasks.delete(task);
    this.setBusy(task, false);
  }

  enqueue(job: () => void): void {
    this.ready.push(job);
    this.onIdle?.();
  }

  setBusy(task: ScheduledTask, isBusy: boolean): void {
    if (isBusy) this.busy.add(task);
    else if (this.busy.delete(task)) this.onIdle?.();
  }

  get hasJobs(): boolean {
    return this.next < this.ready.length;
  }

  /** A task that awaits something other than a trigger, such as a file. */
  get busyTask(): ScheduledTask | undefined {
    return this.busy.size === 0 ? undefined : this.busy.values().next().value;
  }

  /** Runs the next job, and all the code that follows from it without a wait. */
  runJob(): Promise<void> {
    const job = this.ready[this.next++];
    if (!this.hasJobs) [this.ready, this.next] = [[], 0];
    job();
    return microtasksDrained();
  }

  /** Waits for a task to become ready or to stop being busy. False if none does in time. */
  async changed(seconds: number): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const hasChanged = await new Promise<boolean>((resolve) => {
      this.onIdle = () => resolve(true);
      timer = setTimeout(resolve, Math.min(seconds * 1000, 2 ** 31 - 1), false);
    });
    clearTimeout(timer);
    this.onIdle = undefined;
    await microtasksDrained();
    return hasChanged;
  }

  /** Ends `changed` early. */
  interrupt(): void {
    this.onIdle?.();
  }
}
