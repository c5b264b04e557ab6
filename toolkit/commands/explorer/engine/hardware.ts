import { cellsInControl } from "../../../../compiler/analysis/activity.js";
import { forEachAssignment, forEachPort } from "../../../../compiler/ir/assignments.js";
import { bitsFor } from "../../../../compiler/ir/atoms.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { derived } from "../../../../compiler/ir/collections.js";
import { flatSizes } from "../../../../compiler/ir/flat-size.js";
import { calleesFirst } from "../../../../compiler/ir/hierarchy.js";
import type { Operation } from "../../../../compiler/ir/primitive-table.js";
import { type Cell, type Component, entryOf, isPinned, type Program } from "../../../../compiler/ir/program.js";
import type { Hardware } from "./engine.js";

const REGISTERS: readonly (Operation | undefined)[] = ["register", "register-from-one", "bypass-register"];

/** A cell that nothing names is no hardware. Leaving it out credits sharing, and not the later pass that sweeps up. */
const cellsInUse = derived((component: Component): Component => {
  const named = cellsInControl(component);
  forEachAssignment(component, (each) => forEachPort(each, ({ parent }) => named.add(parent)));
  const cells = [...component.cells].filter(([name, cell]) => !cell.isRef && (named.has(name) || isPinned(cell)));
  return { ...component, cells: new Map(cells) };
});

function fsmBits(component: Component | undefined): number {
  return [...(component?.fsms?.values() ?? [])].reduce((sum, { states }) => sum + bitsFor(states.length - 1), 0);
}

/** The whole design, with each instance counted. */
export function hardwareOf(program: Program): Hardware {
  const order = calleesFirst(program).map(cellsInUse);
  const total = (weigh: (cell: Cell) => number): number => flatSizes(order, weigh).get(entryOf(program).name) ?? 0;
  const bitsOf = (cell: Cell, isGenerated: boolean): number => {
    const { entry, copyOf } = program.primitives.get(cell.prototype) ?? {};
    const isCounted =
      REGISTERS.includes((entry ?? copyOf)?.operation) && cell.attributes.has(Attribute.generated) === isGenerated;
    return isCounted ? Number(cell.parameters[0]) : 0;
  };
  return {
    cells: total(({ prototype }) => Number(program.primitives.has(prototype))),
    registerBits: total((cell) => bitsOf(cell, false)),
    stateBits:
      fsmBits(entryOf(program)) + total((cell) => bitsOf(cell, true) + fsmBits(program.components.get(cell.prototype))),
  };
}
