import { type CallSite, callSite, raisedAt } from "../call-site.js";
import { refuse, show, TestbenchError } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { abandonedCall } from "./forgotten-awaits.js";
import { currentTask, type Disarm, type Listener, runAsTask, type Trigger, Waitable } from "./trigger.js";

/** A function that runs beside the test. Awaiting it gives its result. */
export interface Task<Value = void> extends Trigger<Value> {
  /** It has returned, thrown or been cancelled. */
  readonly done: boolean;
  readonly cancelled: boolean;
  join(): Trigger<Value>;
  /** Ends the task: what it awaits throws, so that its `finally` blocks run, and it can wait no more. */
  cancel(): void;
}

interface Wait {
  readonly trigger: Waitable<unknown>;
  /** How often the task had been resumed when this began. */
  readonly turn: number;
  disarm?: Disarm;
  reject(error: unknown): void;
}

type Outcome<Value> = { readonly value: Value } | { readonly error: unknown };

function isCancellation(error: unknown): boolean {
  return error instanceof TestbenchError && error.kind === "cancelled";
}

export class Coroutine<Value> extends Waitable<Value> implements Task<Value> {
  cancelled = false;
  readonly waits = new Set<Wait>();
  private turn = 0;
  private outcome?: Outcome<Value>;
  private readonly joiners = new Set<Listener<Value>>();

  constructor(
    readonly simulation: Simulation,
    readonly name: string,
    body: () => Value | PromiseLike<Value>,
    site?: CallSite,
  ) {
    super(name, (listener) => this.addJoiner(listener), site);
    this.excuse();
    simulation.scheduler.add(this, () => {
      if (this.cancelled) return;
      this.updateBusy();
      runAsTask(this, () => this.runTaskBody(body));
    });
  }

  get done(): boolean {
    return this.outcome !== undefined;
  }

  join(): Trigger<Value> {
    return new Waitable(this.name, this.arm, callSite(this.join));
  }

  cancel(): void {
    if (this.done) return;
    this.cancelled = true;
    const waits = [...this.waits];
    const error = new TestbenchError("cancelled", `${this.name} was cancelled`);
    this.finish({ error });
    for (const wait of waits) this.simulation.scheduler.enqueue(() => wait.reject(error));
  }

  wait<Result>(trigger: Waitable<Result>): Promise<Result> {
    // Left pending and not refused, since a loop that catches every error would then spin.
    if (this.done) return new Promise(() => {});
    return new Promise((resolve, reject) => {
      const wait: Wait = { trigger: trigger as Waitable<unknown>, turn: this.turn, reject };
      const resume = (deliver: () => void): void =>
        this.simulation.scheduler.enqueue(() => {
          if (!this.waits.delete(wait)) return;
          this.turn++;
          wait.disarm?.(true);
          this.updateBusy();
          deliver();
        });
      const listener: Listener<Result> = {
        fire: (value) => resume(() => resolve(value)),
        fail: (error) => resume(() => reject(error)),
      };
      try {
        this.simulation.connection.requirePaused();
        wait.disarm = trigger.arm(listener, this.simulation);
      } catch (problem) {
        throw problem instanceof TestbenchError && trigger.site ? raisedAt(trigger.site, problem) : problem;
      }
      this.waits.add(wait);
      this.updateBusy();
    });
  }

  /** Its name marks the outer end of the task in a stack trace. */
  private async runTaskBody(body: () => Value | PromiseLike<Value>): Promise<void> {
    try {
      const value = await body();
      for (const { trigger, turn } of this.waits) {
        const forgotten = turn === this.turn && trigger.site && abandonedCall(trigger.site);
        if (forgotten) throw forgotten;
      }
      this.finish({ value });
    } catch (error) {
      const isHandled = this.cancelled ? isCancellation(error) : this.joiners.size > 0;
      if (!isHandled) this.simulation.failIn(this, error);
      this.finish({ error });
    }
  }

  private finish(outcome: Outcome<Value>): void {
    if (this.done) return;
    this.outcome = outcome;
    for (const wait of this.waits) wait.disarm?.(false);
    this.waits.clear();
    for (const joiner of this.joiners) tell(joiner, outcome);
    this.simulation.scheduler.remove(this);
  }

  private addJoiner(listener: Listener<Value>): Disarm {
    if (this.outcome) tell(listener, this.outcome);
    else this.joiners.add(listener);
    return () => this.joiners.delete(listener);
  }

  /** Time stands still while a task is anywhere but at a trigger. */
  private updateBusy(): void {
    let isBusy = true;
    for (const { trigger } of this.waits) isBusy &&= trigger.isPlainPromise;
    this.simulation.scheduler.setBusy(this, isBusy);
  }
}

function tell<Value>(listener: Listener<Value>, outcome: Outcome<Value>): void {
  if ("value" in outcome) listener.fire(outcome.value);
  else listener.fail(outcome.error);
}

/** Starts `body` as a task, once the tasks that are ready now have run. */
export function startSoon<Value>(body: () => Value | PromiseLike<Value>, name?: string): Task<Value> {
  if (typeof body !== "function")
    refuse(
      `startSoon takes a function, but got ${show(body)}`,
      "write startSoon(() => work(dut)), not startSoon(work(dut))",
    );
  const { simulation } = currentTask("startSoon");
  const number = simulation.scheduler.started;
  return new Coroutine(simulation, `task ${name ?? (body.name || number)}`, body, callSite(startSoon));
}
