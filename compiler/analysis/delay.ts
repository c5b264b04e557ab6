/** Estimates of how long logic takes, in picoseconds, for passes that decide what may share a cycle. */
import type { PrimitiveEntry } from "../ir/primitive-table.js";
import type { Cell } from "../ir/program.js";
import type { Scope } from "../ir/scope.js";

/** The longest path through a primitive, or between its own registers. It is 0 where the table gives none. */
export function delayOfEntry(entry: PrimitiveEntry | undefined, width: number): number {
  const [base, perBit] = entry?.delay ?? [0, 0];
  return base + perBit * width;
}

export function delayOf({ program }: Scope, cell: Cell): number {
  return delayOfEntry(program.primitives.get(cell.prototype)?.entry, Number(cell.parameters[0] ?? 0n));
}
