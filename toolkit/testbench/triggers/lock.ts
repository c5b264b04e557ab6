import { callSite } from "../call-site.js";
import { refuse } from "../errors.js";
import { type Arm, type Listener, type Trigger, Waitable } from "./trigger.js";

/** Held by one task at a time, in the order in which they asked. */
export class Lock {
  #holder?: Listener<void>;
  readonly #waiters = new Set<Listener<void>>();

  get locked(): boolean {
    return this.#holder !== undefined;
  }

  acquire(): Trigger {
    const arm: Arm<void> = (listener) => {
      this.#waiters.add(listener);
      if (!this.locked) this.#passOn();
      return (wasDelivered) => {
        this.#waiters.delete(listener);
        if (!wasDelivered && this.#holder === listener) this.#passOn();
      };
    };
    return new Waitable("a Lock", arm, callSite(this.acquire));
  }

  release(): void {
    if (!this.locked) refuse("cannot release a Lock that is not held");
    this.#passOn();
  }

  /** Runs `work` with the lock held, and releases it however that ends. */
  async hold<Value>(work: () => Value | PromiseLike<Value>): Promise<Value> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }

  #passOn(): void {
    [this.#holder] = this.#waiters;
    if (!this.#holder) return;
    this.#waiters.delete(this.#holder);
    this.#holder.fire();
  }
}
