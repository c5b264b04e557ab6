import { AsyncLocalStorage } from "node:async_hooks";
import { type CallSite, callSite } from "../call-site.js";
import { refuse } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { type Suspect, type Unawaited, unawaitedIn } from "./forgotten-awaits.js";

/** Something to await that lets simulated time pass. It starts to wait when it is awaited, and can be awaited again. */
export interface Trigger<Value = void> extends PromiseLike<Value> {
  then<Next = Value, Other = never>(
    onValue?: ((value: Value) => Next | PromiseLike<Next>) | null,
    onError?: ((error: unknown) => Other | PromiseLike<Other>) | null,
  ): Promise<Next | Other>;
  catch<Other = never>(onError?: ((error: unknown) => Other | PromiseLike<Other>) | null): Promise<Value | Other>;
}

/** Hears how a wait turns out. Only the first call counts. */
export interface Listener<Value> {
  fire(value: Value): void;
  fail(error: unknown): void;
}

/** Ends a wait. If its value never reached the task, what it took (a lock, an item) must go back. */
export type Disarm = (wasDelivered: boolean) => void;

export type Arm<Value> = (listener: Listener<Value>, simulation: Simulation) => Disarm;

/** What a trigger needs of the task that awaits it. */
interface RunningTask {
  readonly simulation: Simulation;
  wait<Value>(trigger: Waitable<Value>): Promise<Value>;
}

/** How `Timer` and the rest find their simulation, when several run at once. */
const taskContext = new AsyncLocalStorage<RunningTask>();

/** The storage itself is not exported, since users would then need Node's types. */
export function runAsTask(task: RunningTask, body: () => unknown): void {
  taskContext.run(task, body);
}

export function currentTask(user: string): RunningTask {
  return taskContext.getStore() ?? refuse(`${user} can be used only inside simulate()`);
}

/** Notes a call of `callee` until something awaits the promise that it gives. */
export function mustBeAwaited<Value>(callee: CallableFunction, work: () => Promise<Value>): Promise<Value> {
  const [suspect, task] = [{ site: callSite(callee) }, taskContext.getStore()];
  const unawaited = task && unawaitedIn(task.simulation);
  unawaited?.add(suspect);
  // Both `await` and `then` ask a promise for its constructor, and `await` calls nothing else of it.
  const get = (): PromiseConstructor => {
    unawaited?.delete(suspect);
    return Promise;
  };
  return Object.defineProperty(work(), "constructor", { get });
}

export class Waitable<Value> implements Trigger<Value> {
  private unawaited?: Unawaited;
  private suspected?: Suspect;

  constructor(
    readonly description: string,
    readonly arm: Arm<Value>,
    readonly site?: CallSite,
    /** It waits on plain promises alone, so simulated time stands still meanwhile. */
    readonly isPlainPromise = false,
  ) {
    if (site) this.suspect({ site });
  }

  /** Notes it until something awaits it. */
  suspect(suspect: Suspect): this {
    const task = taskContext.getStore();
    this.suspected = suspect;
    this.unawaited = task && unawaitedIn(task.simulation);
    this.unawaited?.add(suspect);
    return this;
  }

  /** It is awaited or handed on, or it need not be. */
  excuse(): this {
    if (this.suspected) this.unawaited?.delete(this.suspected);
    return this;
  }

  // biome-ignore lint/suspicious/noThenProperty: triggers exist to be awaited
  then<Next = Value, Other = never>(
    onValue?: ((value: Value) => Next | PromiseLike<Next>) | null,
    onError?: ((error: unknown) => Other | PromiseLike<Other>) | null,
  ): Promise<Next | Other> {
    return currentTask(this.description).wait(this.excuse()).then(onValue, onError);
  }

  catch<Other = never>(onError?: ((error: unknown) => Other | PromiseLike<Other>) | null): Promise<Value | Other> {
    return this.then(undefined, onError);
  }

  toString(): string {
    return this.description;
  }
}
