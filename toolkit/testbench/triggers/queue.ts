import { callSite } from "../call-site.js";
import { refuse, requireCount } from "../errors.js";
import { Event } from "./event.js";
import { type Arm, type Trigger, Waitable } from "./trigger.js";

/** Passes items between tasks, first in, first out. */
export class Queue<Item = unknown> {
  readonly #items: Item[] = [];
  readonly #getters = new Set<(item: Item) => void>();
  readonly #taken = new Event();
  readonly #maxSize: number;

  /** A `maxSize` of 0 sets no bound. */
  constructor(maxSize = 0) {
    this.#maxSize = requireCount("the size of a Queue", maxSize, 0) || Number.POSITIVE_INFINITY;
  }

  get size(): number {
    return this.#items.length;
  }

  get empty(): boolean {
    return this.size === 0;
  }

  get full(): boolean {
    return this.size >= this.#maxSize;
  }

  /** Adds the item at once if there is room, and otherwise when there is. */
  async put(item: Item): Promise<void> {
    while (this.full) {
      this.#taken.clear();
      await this.#taken.wait();
    }
    this.putNowait(item);
  }

  putNowait(item: Item): void {
    if (this.full) refuse("the Queue is full", "await put()");
    this.#items.push(item);
    this.#serve();
  }

  /** Takes the next item. A `get` that loses in `First` or times out takes none. */
  get(): Trigger<Item> {
    const arm: Arm<Item> = (listener) => {
      const held: Item[] = [];
      const getter = (item: Item): void => {
        held.push(item);
        listener.fire(item);
      };
      this.#getters.add(getter);
      this.#serve();
      return (wasDelivered) => {
        this.#getters.delete(getter);
        if (!wasDelivered) this.#items.unshift(...held);
        this.#serve();
      };
    };
    return new Waitable("an item from a Queue", arm, callSite(this.get));
  }

  getNowait(): Item {
    if (this.empty) refuse("the Queue is empty", "await get()");
    this.#taken.set();
    return this.#items.shift() as Item;
  }

  #serve(): void {
    for (const getter of this.#getters) {
      if (this.empty) return;
      this.#getters.delete(getter);
      getter(this.getNowait());
    }
  }
}
