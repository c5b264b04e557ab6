import { Attribute } from "./attribute-table.js";
import { LIBRARY } from "./primitive-table.js";
import type { Cell, Program } from "./program.js";

export interface MemoryShape {
  readonly width: number;
  /** The size of each dimension, outermost first. */
  readonly sizes: readonly number[];
  readonly words: number;
}

/** The parameters that give a memory's shape. */
export function shapeParameters(dimensions: number): string[] {
  return ["WIDTH", ...Array.from({ length: dimensions }, (_, index) => (dimensions === 1 ? "SIZE" : `D${index}_SIZE`))];
}

export function shapeFrom([width, ...sizes]: readonly number[]): MemoryShape {
  return { width, sizes, words: sizes.reduce((product, size) => product * size, 1) };
}

/**
 * The shape of one of the library's memories; undefined for any other cell. Data files also fill a program's own
 * version of one, with the same name and parameters, where the cell asks for that with `@external` or `ref`.
 */
export function memoryShape(program: Program, cell: Cell): MemoryShape | undefined {
  const primitive = program.primitives.get(cell.prototype);
  const isFilled = cell.isRef || cell.attributes.has(Attribute.external);
  const dimensions =
    (primitive?.entry ?? primitive?.copyOf)?.dimensions ??
    (isFilled ? LIBRARY.get(cell.prototype)?.dimensions : undefined);
  if (!primitive || dimensions === undefined) return undefined;
  const names = shapeParameters(dimensions);
  if (names.some((name, index) => primitive.parameters[index] !== name)) return undefined;
  return shapeFrom(cell.parameters.slice(0, names.length).map(Number));
}
