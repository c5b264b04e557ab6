import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { memoryShape } from "../../../compiler/ir/memories.js";
import { type Cell, entryOf, type Program, wrappedComponent } from "../../../compiler/ir/program.js";
import type { MemoryShapes } from "./memories.js";

/** The memories of the entry component, at any stage. */
export function entryMemories(program: Program, isWanted: (cell: Cell) => boolean = () => true): MemoryShapes {
  const entry = entryOf(program);
  const { cells } = program.components.get(wrappedComponent(entry) ?? entry.name) ?? entry;
  return new Map(
    [...cells.values()].flatMap((cell) => {
      const shape = isWanted(cell) ? memoryShape(program, cell) : undefined;
      return shape ? [[cell.name, shape] as const] : [];
    }),
  );
}

/** The memories that a data file fills. */
export function externalMemories(program: Program): MemoryShapes {
  return entryMemories(program, (cell) => cell.isRef || cell.attributes.has(Attribute.external));
}
