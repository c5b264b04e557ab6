/** The data format as JavaScript values, for the libraries that users import. */
import type { SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { type Memory, nest } from "./memories.js";
import { wordJson } from "./word-text.js";

/** One level of arrays for each dimension. A word is as in JSON, or a `bigint` where a number would not be exact. */
export type MemoryContents = (number | bigint | string | MemoryContents)[];

/** A data file's content. */
export type MemoryData = Readonly<Record<string, { readonly data: readonly unknown[]; readonly format: object }>>;

export function plainDataFile(data: MemoryData): SourceFile {
  // The format takes as a string what JSON has no number for.
  const spell = (_: string, value: unknown): unknown => {
    if (Object.is(value, -0)) return "-0";
    return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
  };
  return { name: "the data", text: JSON.stringify(data, spell, 1) };
}

export function contentsOf({ format, sizes, words }: Memory): MemoryContents {
  const values: MemoryContents = words.map((word) => {
    const json = wordJson(word, format);
    const value: number | string = JSON.parse(json);
    return format.type === "bitnum" && typeof value === "number" && !Number.isSafeInteger(value) ? BigInt(json) : value;
  });
  return (nest(values, sizes, (row) => row) ?? []) as MemoryContents;
}
