/** The memories through which a design takes its input and gives its output. */
import { fail } from "../diagnostics/diagnostic.js";
import { Attribute } from "../ir/attribute-table.js";
import { type MemoryShape, memoryShape } from "../ir/memories.js";
import { LIBRARY } from "../ir/primitive-table.js";
import {
  type Cell,
  type Component,
  entryOf,
  type Primitive,
  type Program,
  prototypeNamed,
  wrappedComponent,
} from "../ir/program.js";
import { declaredLatency, interfacePort, portWidth } from "../ir/scope.js";
import { TOP_MODULE } from "./axi/layout.js";

/** When a read answers: at once, after one cycle, or whenever `done` says. */
export type MemoryKind = "Combinational" | "Sequential" | "Dynamic";

export interface InterfaceMemory extends MemoryShape {
  readonly name: string;
  readonly cell: Cell;
  readonly primitive: Primitive;
  readonly kind: MemoryKind;
  /** The width of each dimension's address. */
  readonly addressWidths: readonly number[];
}

export function memoryKind(primitive: Primitive): MemoryKind {
  const { operation } = primitive.entry ?? primitive.copyOf ?? LIBRARY.get(primitive.name) ?? {};
  if (operation === "combinational-memory") return "Combinational";
  return declaredLatency(primitive) === undefined ? "Dynamic" : "Sequential";
}

export const addressPort = (dimension: number): string => `addr${dimension}`;

/** The entry point as it was written, which wrap-main may have put inside another. */
export function kernelOf(program: Program): Component {
  const entry = entryOf(program);
  return program.components.get(wrappedComponent(entry) ?? entry.name) ?? entry;
}

/** The entry point's `@external` and `ref` cells, in order. `user` names the caller in the error for one of another kind. */
export function interfaceMemories(program: Program, user: string): InterfaceMemory[] {
  const cells = [...kernelOf(program).cells.values()];
  return cells
    .filter(({ isRef, attributes }) => isRef || attributes.has(Attribute.external))
    .map((cell) => {
      const [primitive, shape] = [program.primitives.get(cell.prototype), memoryShape(program, cell)];
      const addresses = shape?.sizes.flatMap((_, dimension) => primitive?.ports.get(addressPort(dimension)) ?? []);
      if (!primitive || !shape || addresses?.length !== shape.sizes.length)
        return fail(`${user} cannot handle ${cell.name}, which is not one of the library's memories`, cell.span, {
          help: `make it a memory of one word, or remove its ${cell.isRef ? "ref" : "@external"}`,
        });
      const addressWidths = addresses.map((port) => portWidth(cell, primitive, port));
      return { ...shape, name: cell.name, cell, primitive, kind: memoryKind(primitive), addressWidths };
    });
}

/** The same, for a program that is to go inside an AXI wrapper. */
export function wrappableMemories(program: Program, user: string): InterfaceMemory[] {
  const [memories, kernel] = [interfaceMemories(program, user), kernelOf(program)];
  const clash = prototypeNamed(program, TOP_MODULE);
  if (clash) fail(`${user} needs the name ${TOP_MODULE} for itself`, clash.span, { help: "rename this" });
  if (memories.length === 0)
    fail(`${user} needs an external memory, and ${kernel.name} has none`, kernel.span, {
      help: "mark a memory @external. Passes turn a ref cell into ports, as externalize does an external one",
    });
  if (!interfacePort(kernel, Attribute.done))
    fail(`${user} cannot tell when ${kernel.name} ends, since it has no @done port`, kernel.span);
  return memories;
}
