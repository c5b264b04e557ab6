import { withAttribute } from "../../ir/attributes.js";
import { increment, mapValues } from "../../ir/collections.js";
import type { Prototype } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/** cell-share leaves a cell with this attribute alone. Unlike a `@protected` one, it is still removed if unused. */
export const UNSHARED = "unshared";

/**
 * Sharing a cell puts a multiplexer on each of its inputs, at about one LUT a bit. An adder, a comparator or a gate
 * costs no more than that itself, so sharing one makes the design larger and slower. This marks them `@unshared`.
 */
export const keepCheapCells = definePass({
  name: "keep-cheap-cells",
  role: "optimize",
  summary: "Exempt from sharing the cells that cost less than the multiplexers that it needs",
  component: (component, { scope }) => {
    const instances = new Map<string, number>();
    for (const cell of component.cells.values()) increment(instances, cell.prototype);
    const cells = mapValues(component.cells, (cell) =>
      instances.get(cell.prototype) !== 1 && isCheap(scope.prototype(cell.name)) ? withAttribute(cell, UNSHARED) : cell,
    );
    return update(component, { cells });
  },
});

function isCheap({ kind, isComb, name }: Prototype): boolean {
  return isComb && (kind === "component" || !name.startsWith("std_unsyn_"));
}
