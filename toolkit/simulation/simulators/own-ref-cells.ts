import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { withAttribute } from "../../../compiler/ir/attributes.js";
import { byName } from "../../../compiler/ir/collections.js";
import { memoryShape } from "../../../compiler/ir/memories.js";
import { type Cell, findEntry, type Program } from "../../../compiler/ir/program.js";
import { withComponents } from "../../../compiler/ir/rewrite.js";

function owned(program: Program, cell: Cell): Cell {
  if (!cell.isRef) return cell;
  const own = { ...cell, isRef: false };
  return memoryShape(program, cell) ? withAttribute(own, Attribute.external) : own;
}

/**
 * No caller binds the entry component's `ref` cells in a simulation, so they become its own, and the memories among
 * them `@external`. This must come before compile-invoke, which would turn them into ports.
 */
export function ownRefCells(program: Program): Program {
  const entry = findEntry(program);
  const cells = [...(entry?.cells.values() ?? [])];
  if (!entry || !cells.some((cell) => cell.isRef)) return program;
  return withComponents(program, { ...entry, cells: byName(cells.map((cell) => owned(program, cell))) });
}
