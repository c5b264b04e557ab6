/** The cells of an elaborated design, and the part that their ports play. */

import { dataInputs } from "../../../../compiler/analysis/cell-behaviour.js";
import { cellPort } from "../../../../compiler/ir/atoms.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import type { Cell, PortDefinition, Prototype } from "../../../../compiler/ir/program.js";
import type { Design } from "../instance.js";
import type { Signal } from "../netlist.js";

export interface CellInstance {
  readonly cell: Cell;
  readonly prototype: Prototype;
  readonly path: string;
  /** Undefined for a port that nothing in the design uses. */
  port(name: string): Signal | undefined;
}

/** A `ref` cell of a callee is left out: the cell that is bound to it stands elsewhere. */
export function cellInstances({ instances }: Design): CellInstance[] {
  return instances.flatMap((instance) =>
    [...instance.scope.component.cells.values()]
      .filter(({ isRef }) => !isRef || instance === instances.at(-1))
      .map((cell) => ({
        cell,
        prototype: instance.scope.prototype(cell.name),
        path: `${instance.path}.${cell.name}`,
        port: (name) => instance.ports.get(cellPort(cell.name, name).text),
      })),
  );
}

export function isStatefulPrimitive({ prototype }: CellInstance): boolean {
  return prototype.kind === "primitive" && !prototype.isComb;
}

/** The inputs of a stateful primitive: those that say when it acts, and those that it acts on. */
export function inputsOf(prototype: Prototype): { enables: PortDefinition[]; operands: PortDefinition[] } {
  const inputs = dataInputs(prototype).map((name) => prototype.ports.get(name) as PortDefinition);
  const isEnable = ({ attributes, width }: PortDefinition): boolean =>
    attributes.has(Attribute.go) || (Number(width) === 1 && !attributes.has(Attribute.data));
  return { enables: inputs.filter(isEnable), operands: inputs.filter((port) => !isEnable(port)) };
}
