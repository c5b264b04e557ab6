import type { MemoryShape } from "../../../compiler/ir/memories.js";
import { LIMITS } from "../../../compiler/limits.js";

/** Why these memories are too large to load, make up or print, if they are. */
export function excessOfData(shapes: Iterable<MemoryShape>): string | undefined {
  let [words, bits] = [0, 0];
  for (const shape of shapes) {
    words += shape.words;
    bits += shape.words * shape.width;
  }
  const excess = (count: number, unit: string, most: number): string | undefined =>
    count > most ? `the memories hold ${count} ${unit}, and data is limited to ${most}` : undefined;
  return excess(words, "words", LIMITS.dataWords) ?? excess(bits, "bits", LIMITS.dataBits);
}
