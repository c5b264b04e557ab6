import { forEachAssignment, isDoneAssignment, mapReads } from "../../../../compiler/ir/assignments.js";
import { type Atom, literal, type Port } from "../../../../compiler/ir/atoms.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { append, mapValues } from "../../../../compiler/ir/collections.js";
import { EMPTY } from "../../../../compiler/ir/control.js";
import type { Assignment, Component } from "../../../../compiler/ir/program.js";
import {
  redirectCells,
  rewriteAssignments,
  rewriteControl,
  rewriteGroups,
  rewriteReads,
} from "../../../../compiler/ir/rewrite.js";
import type { Scope } from "../../../../compiler/ir/scope.js";
import { type Cut, componentCut, type Take } from "./cut.js";

function chooseCells(component: Component, take: Take): Set<string> {
  return new Set([...component.cells.keys()].filter(take));
}

/** Takes out the cells, the groups that wait for them and the calls of them. What still reads one reads `value`. */
function withoutCells(component: Component, cells: ReadonlySet<string>, scope: Scope, value: number): Component {
  const isGone = (atom: Atom): boolean => atom.kind === "cell" && cells.has(atom.parent);
  const running = rewriteGroups(component, (group) =>
    group.assignments.some((each) => isDoneAssignment(each) && isGone(each.source)) ? undefined : group,
  );
  const controlled = rewriteControl(running, (node) => {
    if (node.kind === "enable") return running.groups.has(node.group) || running.fsms?.has(node.group) ? node : EMPTY;
    if (node.kind !== "invoke") return node;
    return cells.has(node.cell) ? EMPTY : { ...node, outputs: node.outputs.filter(([, port]) => !isGone(port)) };
  });
  const wired = rewriteAssignments(controlled, (list) => list.filter(({ target }) => !isGone(target)));
  const read = rewriteReads(wired, (port) => (isGone(port) ? literal(scope.width(port), value) : port));
  return { ...read, cells: mapValues(read.cells, (cell) => (cells.has(cell.name) ? undefined : cell)) };
}

export const dropCells: Cut = componentCut("cells", (component, take, scope) =>
  withoutCells(component, chooseCells(component, take), scope, 0),
);

/** Reads a cell's first or last operand in place of its result, which shortens the way from a wrong value to a memory. */
function bypassCells(end: 0 | -1): Cut {
  return componentCut("cells", (component, take, scope) => {
    const cells = chooseCells(component, take);
    const drivers = new Map<string, Assignment[]>();
    forEachAssignment(component, (each) => append(drivers, each.target.parent, each));
    const operand = (port: Port, near: readonly Assignment[]): Atom | undefined =>
      near.filter(({ target }) => target.parent === port.parent && scope.width(target) === scope.width(port)).at(end)
        ?.source;
    const bypass = (port: Port, near: readonly Assignment[]): Atom => {
      if (port.kind !== "cell" || !cells.has(port.parent) || scope.hasAttribute(port, Attribute.done)) return port;
      return operand(port, near) ?? operand(port, drivers.get(port.parent) ?? []) ?? port;
    };
    const bypassed = rewriteAssignments(component, (list) =>
      list.map((each) => mapReads(each, (port) => bypass(port, list))),
    );
    return withoutCells(bypassed, cells, scope, 1);
  });
}

/** Uses the first or the previous cell of the same type instead, so that the steps between the two can go. */
function mergeCells(into: "first" | "previous"): Cut {
  return componentCut("cells", (component, take) => {
    const kept = new Map<string, string>();
    const renames = new Map<string, string>();
    for (const { name, prototype, parameters } of component.cells.values()) {
      const type = `${prototype}(${parameters})`;
      const twin = kept.get(type);
      if (twin !== undefined && take()) renames.set(name, twin);
      else if (twin === undefined || into === "previous") kept.set(type, name);
    }
    return redirectCells(component, renames);
  });
}

export const CELL_CUTS: readonly Cut[] = [bypassCells(0), bypassCells(-1), mergeCells("first"), mergeCells("previous")];
