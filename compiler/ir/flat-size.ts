import type { Cell, Component } from "./program.js";

/**
 * For each component of `order`, which has callees first, the sum of `weigh` over its cells and over those inside each
 * instance, all the way down. A cell that weighs undefined is left out with its insides. A short program can describe an
 * exponential design, and this measures it without building it.
 */
export function flatSizes(order: readonly Component[], weigh: (cell: Cell) => number | undefined): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { name, cells } of order) {
    let size = 0;
    for (const cell of cells.values()) {
      const weight = weigh(cell);
      if (weight !== undefined) size += weight + (sizes.get(cell.prototype) ?? 0);
    }
    sizes.set(name, size);
  }
  return sizes;
}
