/** Memories as JSON: sorted keys, an indent of two and one value a line, so that golden files diff well. */
import { type Data, type Memories, type Memory, nest, sortedByName } from "./memories.js";
import type { NumberFormat } from "./number-format.js";
import { wordJson } from "./word-text.js";

function bracketed(open: string, items: readonly string[], close: string): string {
  return items.length === 0 ? open + close : `${open}\n  ${items.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
}

/** The values are JSON already. */
function object(entries: Iterable<readonly [string, string]>): string {
  const fields = sortedByName(entries).map(([key, value]) => `${JSON.stringify(key)}: ${value}`);
  return bracketed("{", fields, "}");
}

function nestedArrays({ format, sizes, words }: Memory): string {
  const values = words.map((word) => wordJson(word, format));
  return nest(values, sizes, (row) => bracketed("[", row, "]")) ?? "[]";
}

function memoriesObject(memories: Memories): string {
  return object([...memories].map(([name, memory]) => [name, nestedArrays(memory)]));
}

function formatObject({ type, width, isSigned, fractionBits }: NumberFormat): string {
  const fraction = type === "fixed_point" ? { frac_width: fractionBits } : {};
  return JSON.stringify({ ...fraction, is_signed: isSigned, numeric_type: type, width }, null, 2);
}

/** The memories alone, as the interpreter prints them. */
export function memoriesJson(memories: Memories): string {
  return `${memoriesObject(memories)}\n`;
}

/** The outcome of a simulation. */
export function resultJson(result: { readonly cycles: number; readonly memories: Memories }): string {
  return `${object(Object.entries({ cycles: String(result.cycles), memories: memoriesObject(result.memories) }))}\n`;
}

/** A data file. */
export function dataJson(data: Data): string {
  const entry = (memory: Memory): string =>
    object(Object.entries({ data: nestedArrays(memory), format: formatObject(memory.format) }));
  return `${object([...data].map(([name, memory]) => [name, entry(memory)]))}\n`;
}
