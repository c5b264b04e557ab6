import type { Cell } from "./program.js";

export interface MemoryShape {
  readonly width: number;
  /** The size of each dimension, outermost first. */
  readonly sizes: readonly number[];
  readonly words: number;
}

/** The shape of one of the library's memories; undefined for any other cell. */
export function memoryShape(cell: Cell): MemoryShape | undefined {
  const dimensions = /^(?:comb|seq|dyn)_mem_d([1-4])$/.exec(cell.prototype)?.[1];
  if (dimensions === undefined) return undefined;
  const [width, ...sizes] = cell.parameters.slice(0, 1 + Number(dimensions)).map(Number);
  return { width, sizes, words: sizes.reduce((product, size) => product * size, 1) };
}
