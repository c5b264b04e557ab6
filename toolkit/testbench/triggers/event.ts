import { callSite } from "../call-site.js";
import { type Arm, type Listener, type Trigger, Waitable } from "./trigger.js";

/** A flag that tasks can wait for. */
export class Event {
  #isSet = false;
  readonly #waiters = new Set<Listener<void>>();

  get isSet(): boolean {
    return this.#isSet;
  }

  set(): void {
    this.#isSet = true;
    for (const waiter of this.#waiters) waiter.fire();
    this.#waiters.clear();
  }

  clear(): void {
    this.#isSet = false;
  }

  /** Fires when the flag is set, or at once if it is already. */
  wait(): Trigger {
    const arm: Arm<void> = (listener) => {
      if (this.#isSet) listener.fire();
      else this.#waiters.add(listener);
      return () => this.#waiters.delete(listener);
    };
    return new Waitable("an Event", arm, callSite(this.wait));
  }
}
