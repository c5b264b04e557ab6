import type { Register, Value, Wires } from "../builder/interface.js";

/** Counts from 0 to `last` and starts again, so a loop that runs to its end leaves the counter ready for the next. */
export function countRound(wires: Wires, counter: Register, last: Value | number, when?: Value): void {
  wires.write(counter, counter.out.eq(last).select(0, counter.out.add(1)), when);
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
