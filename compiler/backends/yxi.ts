import type { Program } from "../ir/program.js";
import { interfaceMemories, kernelOf } from "./interface-memories.js";

/** The entry point's name and memories, in the JSON that generators of wrappers read. */
export function emitYxi(program: Program): string {
  const memories = interfaceMemories(program, "yxi").map(({ name, kind, width, sizes, words, addressWidths }) => ({
    name,
    memory_type: kind,
    data_width: width,
    dimensions: sizes.length,
    dimension_sizes: sizes,
    total_size: words,
    idx_sizes: addressWidths,
  }));
  return `${JSON.stringify({ toplevel: kernelOf(program).name, memories }, null, 2)}\n`;
}
