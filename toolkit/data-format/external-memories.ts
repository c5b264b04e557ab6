import { memoryShape } from "../../compiler/ir/memories.js";
import { entryOf, type Program, wrappedComponent } from "../../compiler/ir/program.js";
import type { MemoryShapes } from "./memories.js";

/** The memories that a data file fills: the entry component's `@external` and `ref` ones, at any stage. */
export function externalMemories(program: Program): MemoryShapes {
  const entry = entryOf(program);
  const { cells } = program.components.get(wrappedComponent(entry) ?? entry.name) ?? entry;
  return new Map(
    [...cells.values()].flatMap((cell) => {
      const shape = cell.isRef || cell.attributes.has("external") ? memoryShape(cell) : undefined;
      return shape ? [[cell.name, shape] as const] : [];
    }),
  );
}
