import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { increment, mapValues, memoized } from "../../ir/collections.js";
import type { Program } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Sharing a cell puts a multiplexer on each of its inputs, at about one LUT a bit. An adder, a comparator or a gate
 * costs no more than that itself, so sharing one makes the design larger and slower. This marks them `@unshared`.
 */
export const keepCheapCells = definePass({
  name: "keep-cheap-cells",
  role: "optimize",
  summary: "Exempt from sharing the cells that cost less than the multiplexers that it needs",
  component: (component, { scope, remarks }) => {
    const instances = new Map<string, number>();
    for (const cell of component.cells.values()) increment(instances, cell.prototype);
    const known = new Map<string, boolean>();
    const cells = mapValues(component.cells, (cell) => {
      if (instances.get(cell.prototype) === 1 || !isCheap(scope.program, cell.prototype, known)) return cell;
      remarks?.applied(
        `marked @${Attribute.unshared}: \`${cell.name}\` costs less than the multiplexers to share it`,
        cell.span,
      );
      return withAttribute(cell, Attribute.unshared);
    });
    return update(component, { cells });
  },
});

/** A comb component is as cheap as its dearest cell. */
function isCheap(program: Program, name: string, known: Map<string, boolean>): boolean {
  const component = program.components.get(name);
  if (!component) return program.primitives.get(name)?.entry?.isCheap === true;
  const allCheap = (): boolean =>
    [...component.cells.values()].every((cell) => isCheap(program, cell.prototype, known));
  return component.isComb && memoized(known, name, allCheap);
}
