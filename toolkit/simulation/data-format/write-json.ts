/** Memories as JSON: sorted keys, an indent of two and one value a line, so that golden files diff well. */
import { type Data, type Memories, type Memory, sortedByName } from "./memories.js";
import { narrowWords } from "./narrow-words.js";
import type { NumberFormat } from "./number-format.js";
import { wordJson } from "./word-text.js";

/** Writes a value whose first line has this indent. So a long memory is joined once, and not again at each level. */
type Json = (indent: string) => string;

function bracketed(open: string, items: readonly string[] | Uint32Array, close: string, indent: string): string {
  return items.length === 0 ? open + close : `${open}\n${indent}  ${items.join(`,\n${indent}  `)}\n${indent}${close}`;
}

function object(entries: Iterable<readonly [string, Json]>): Json {
  return (indent) => {
    const fields = sortedByName(entries).map(([key, value]) => `${JSON.stringify(key)}: ${value(`${indent}  `)}`);
    return bracketed("{", fields, "}", indent);
  };
}

function nestedArrays({ format, sizes, words }: Memory): Json {
  const printsAsItIs = format.type === "bitnum" && !format.isSigned && format.width <= 32 && !words.includes(undefined);
  const values = printsAsItIs
    ? narrowWords(words as readonly bigint[], format.width)
    : words.map((word) => wordJson(word, format));
  const array = (dimension: number, index: number, indent: string): string => {
    const size = sizes[dimension];
    const items =
      dimension + 1 >= sizes.length
        ? values.slice(index * size, (index + 1) * size)
        : Array.from({ length: size }, (_, inner) => array(dimension + 1, index * size + inner, `${indent}  `));
    return bracketed("[", items, "]", indent);
  };
  return (indent) => (words.length === 0 ? "[]" : array(0, 0, indent));
}

function memoriesObject(memories: Memories): Json {
  return object([...memories].map(([name, memory]) => [name, nestedArrays(memory)]));
}

function formatObject({ type, width, isSigned, fractionBits }: NumberFormat): Json {
  const fraction = type === "fixed_point" ? { frac_width: fractionBits } : {};
  const text = JSON.stringify({ ...fraction, is_signed: isSigned, numeric_type: type, width }, null, 2);
  return (indent) => text.replaceAll("\n", `\n${indent}`);
}

/** The memories alone, as the interpreter prints them. */
export function memoriesJson(memories: Memories): string {
  return `${memoriesObject(memories)("")}\n`;
}

/** The outcome of a simulation. */
export function resultJson(result: { readonly cycles: number; readonly memories: Memories }): string {
  const fields = { cycles: () => String(result.cycles), memories: memoriesObject(result.memories) };
  return `${object(Object.entries(fields))("")}\n`;
}

/** A data file. */
export function dataJson(data: Data): string {
  const entry = (memory: Memory): Json =>
    object(Object.entries({ data: nestedArrays(memory), format: formatObject(memory.format) }));
  return `${object([...data].map(([name, memory]) => [name, entry(memory)]))("")}\n`;
}
