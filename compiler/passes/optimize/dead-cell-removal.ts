import { cellsInControl } from "../../analysis/activity.js";
import { typesWithUnknownEffects } from "../../analysis/cell-behaviour.js";
import { forEachAssignment, forEachRead } from "../../ir/assignments.js";
import type { Port } from "../../ir/atoms.js";
import { append, increment, mapValues } from "../../ir/collections.js";
import { type Assignment, isPinned } from "../../ir/program.js";
import { rewriteAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Removes each cell that nothing reads, with the assignments to it, and then the cells that only those read. A cell whose
 * effects are unknown stays if anything drives it.
 */
export const deadCellRemoval = definePass({
  name: "dead-cell-removal",
  role: "optimize",
  summary: "Remove cells whose outputs are never read",
  component: (component, { facts }) => {
    const reads = new Map<string, number>();
    const count = (port: Port): unknown => port.kind === "cell" && increment(reads, port.parent);
    forEachAssignment(component, (assignment) => forEachRead(assignment, count));
    const kept = cellsInControl(component);
    const unknown = typesWithUnknownEffects(facts.program);
    const keepIfUnknown = ({ target }: Assignment): unknown =>
      unknown.has(component.cells.get(target.parent)?.prototype ?? "") && kept.add(target.parent);
    if (unknown.size > 0) forEachAssignment(component, keepIfUnknown);
    const dead = new Set<string>();
    const markIfDead = (name: string): void => {
      const cell = reads.get(name) || kept.has(name) ? undefined : component.cells.get(name);
      if (cell && !isPinned(cell)) dead.add(name);
    };
    component.cells.forEach(({ name }) => void markIfDead(name));
    if (dead.size === 0) return component;
    const drivers = new Map<string, Assignment[]>();
    forEachAssignment(component, (assignment) => append(drivers, assignment.target.parent, assignment));
    for (const name of dead) {
      for (const driver of drivers.get(name) ?? [])
        forEachRead(driver, ({ parent }) => increment(reads, parent, -1) === 0 && markIfDead(parent));
    }
    const rewired = rewriteAssignments(component, (list) => list.filter(({ target }) => !dead.has(target.parent)));
    return { ...rewired, cells: mapValues(component.cells, (cell) => (dead.has(cell.name) ? undefined : cell)) };
  },
});
