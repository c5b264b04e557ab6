interface Entry {
  readonly step: bigint;
  fire(): void;
}

/** Things to do at given times. Those of one time keep the order in which they were added. */
export class Timers {
  /** The soonest is last. */
  private readonly entries: Entry[] = [];

  get soonest(): bigint | undefined {
    return this.entries.at(-1)?.step;
  }

  /** Returns a function that takes the entry out again. */
  add(step: bigint, fire: () => void): () => void {
    const entry = { step, fire };
    this.entries.splice(this.entries.findLastIndex((other) => other.step > step) + 1, 0, entry);
    return () => {
      const index = this.soonest === undefined || this.soonest > step ? -1 : this.entries.lastIndexOf(entry);
      if (index >= 0) this.entries.splice(index, 1);
    };
  }

  fireUpTo(step: bigint): void {
    while (this.soonest !== undefined && this.soonest <= step) this.entries.pop()?.fire();
  }
}
