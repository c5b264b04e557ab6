/** The contents of memories, as they go into a run and come out of it. */
import type { MemoryShape } from "../../../compiler/ir/memories.js";
import { type NumberFormat, unsignedFormat } from "./number-format.js";
import type { Word } from "./word-text.js";

export interface Memory<Content extends Word = Word> {
  readonly format: NumberFormat;
  /** The size of each dimension, outermost first. */
  readonly sizes: readonly number[];
  /** Row-major. */
  readonly words: readonly Content[];
}

/** Memories before a run, by name. */
export type Data = ReadonlyMap<string, Memory<bigint>>;

/** Memories after a run, which may hold undefined words. */
export type Memories = ReadonlyMap<string, Memory>;

export type MemoryShapes = ReadonlyMap<string, MemoryShape>;

export function zeroMemory({ width, sizes, words }: MemoryShape): Memory<bigint> {
  return { format: unsignedFormat(width), sizes, words: new Array<bigint>(words).fill(0n) };
}

/** The index in each dimension of the word at a row-major offset. */
export function indexOfWord(sizes: readonly number[], offset: number): number[] {
  const index: number[] = [];
  let rest = offset;
  for (const size of sizes.toReversed()) {
    index.unshift(rest % size);
    rest = Math.floor(rest / size);
  }
  return index;
}

/** Groups row-major items into one level for each dimension, the innermost first. */
export function nest<T>(items: T[], sizes: readonly number[], wrap: (row: T[]) => T): T | undefined {
  const group = (level: T[], size: number): T[] =>
    Array.from({ length: level.length / size }, (_, row) => wrap(level.slice(row * size, (row + 1) * size)));
  return sizes.reduceRight(group, items)[0];
}

/** `A[1][2]` */
export function wordName(memory: string, index: readonly number[]): string {
  return memory + index.map((each) => `[${each}]`).join("");
}

/** In an order that no locale changes. */
export function sortedByName<T>(entries: Iterable<readonly [string, T]>): (readonly [string, T])[] {
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1));
}
