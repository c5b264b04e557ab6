/** The primitives in the hardware under the entry point: which there are, and how many of each. */

import { bitsFor } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { memoized } from "../ir/collections.js";
import { calleesFirst } from "../ir/hierarchy.js";
import { memoryShape } from "../ir/memories.js";
import { type Cell, type Component, entryOf, type Primitive, type Program } from "../ir/program.js";
import type { BackendOptions } from "./backend.js";
import { memoryKind } from "./interface-memories.js";

interface Row {
  readonly primitive: Primitive;
  /** The first of the cells that the row counts. */
  readonly cell: Cell;
  readonly isExternal: boolean;
  count: bigint;
}

/** The number of instances of each component that has any. It can double with each level, so it is a bigint. */
function instanceCounts(program: Program): Map<Component, bigint> {
  const counts = new Map([[entryOf(program), 1n]]);
  for (const component of calleesFirst(program).reverse()) {
    const count = counts.get(component);
    if (count === undefined) continue;
    for (const { prototype, isRef } of component.cells.values()) {
      const callee = program.components.get(prototype);
      if (callee && !isRef) counts.set(callee, (counts.get(callee) ?? 0n) + count);
    }
  }
  return counts;
}

function inOrder(a: Row, b: Row): number {
  if (a.primitive !== b.primitive) return a.primitive.name < b.primitive.name ? -1 : 1;
  const index = a.cell.parameters.findIndex((value, at) => value !== b.cell.parameters[at]);
  if (index >= 0) return a.cell.parameters[index] < b.cell.parameters[index] ? -1 : 1;
  return Number(a.isExternal) - Number(b.isExternal);
}

/** By name, then by parameters. A `ref` cell is its caller's hardware, and is counted there. */
function rowsOf(program: Program, counts: ReadonlyMap<Component, bigint>): Row[] {
  const rows = new Map<string, Row>();
  for (const [component, count] of counts)
    for (const cell of component.cells.values()) {
      const primitive = program.primitives.get(cell.prototype);
      if (!primitive || cell.isRef) continue;
      const isExternal = cell.attributes.has(Attribute.external);
      const key = `${cell.prototype} ${cell.parameters} ${isExternal}`;
      memoized(rows, key, (): Row => ({ primitive, cell, isExternal, count: 0n })).count += count;
    }
  return [...rows.values()].sort(inOrder);
}

/** `-b primitive-uses` */
export function emitUses(program: Program): string {
  const uses = rowsOf(program, instanceCounts(program)).map(({ primitive, cell }) =>
    JSON.stringify({
      name: primitive.name,
      params: primitive.parameters.map((name, at) => ({ param_name: name, param_value: String(cell.parameters[at]) })),
    }),
  );
  // The values go through JSON as strings, since they may be too large for a number.
  const json = JSON.stringify(JSON.parse(`[${[...new Set(uses)]}]`), null, 2);
  return `${json.replace(/("param_value": )"(\d+)"/g, "$1$2")}\n`;
}

interface Storage {
  readonly name: string;
  readonly count: bigint;
  readonly slots: bigint;
  readonly width: bigint;
  readonly isExternal: boolean;
}

/** What the estimate counts: plain registers, and memories other than the dynamic ones, which stand for outside storage. */
function storageOf(program: Program, { primitive, cell, count, isExternal }: Row): Storage[] {
  const shape = memoryShape(program, cell);
  const isRegister = (primitive.entry ?? primitive.copyOf)?.operation === "register";
  if (!isRegister && (!shape || memoryKind(primitive) === "Dynamic")) return [];
  const slots = (shape?.sizes ?? []).reduce((product, size) => product * BigInt(size), 1n);
  return [{ name: primitive.name, count, slots, width: cell.parameters[0], isExternal }];
}

/** An `fsm` block is no primitive and has no row, but its state is a register. */
function stateRegisters(counts: ReadonlyMap<Component, bigint>): Storage[] {
  return [...counts].flatMap(([component, count]) =>
    Array.from(component.fsms?.values() ?? [], ({ name, states }) => {
      const width = BigInt(bitsFor(states.length - 1));
      return { name: `fsm ${component.name}.${name}`, count, slots: 1n, width, isExternal: false };
    }),
  );
}

function summary(storage: readonly Storage[]): string {
  const bits = (isExternal: boolean): bigint =>
    storage
      .filter((each) => each.isExternal === isExternal)
      .reduce((sum, { count, slots, width }) => sum + count * slots * width, 0n);
  return [
    "Summary of primitives:",
    ...storage.map(
      ({ name, count, slots, width, isExternal }) =>
        `${count} ${name}: ${slots} slot(s) of ${width} bit(s)${isExternal ? ", external" : ""}`,
    ),
    `Estimated size in bit(s): ${bits(false)}`,
    `Estimated external size in bit(s): ${bits(true)}\n`,
  ].join("\n");
}

/** `-b resources` */
export function emitResources(program: Program, { onRemark }: BackendOptions): string {
  const counts = instanceCounts(program);
  const rows = rowsOf(program, counts);
  onRemark?.(summary(rows.flatMap((row) => storageOf(program, row)).concat(stateRegisters(counts))));
  const lines = rows.map(({ primitive, cell, count, isExternal }) => {
    const parameters = primitive.parameters.map((name, at) => `${name}: ${cell.parameters[at]}. `).join("");
    return `${primitive.name},${count},${isExternal ? "yes" : "no"},${parameters}\n`;
  });
  return `Primitive,Count,External?,Parameters\n${lines.join("")}`;
}
