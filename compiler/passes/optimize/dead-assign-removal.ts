import { exposedCells, portsReadByControl } from "../../analysis/shared-logic.js";
import { forEachRead } from "../../ir/assignments.js";
import type { Port } from "../../ir/atoms.js";
import { append } from "../../ir/collections.js";
import { type Assignment, type Group, isPinned, prototypeNamed } from "../../ir/program.js";
import { rewriteGroups, withAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Removes a group's assignments to combinational cells whose results nothing uses while the group runs.
 *
 *     group g { add.left = x.out; r.in = y.out; ... }   =>   group g { r.in = y.out; ... }
 */
export const deadAssignRemoval = definePass({
  name: "dead-assign-removal",
  role: "optimize",
  summary: "Remove assignments to combinational cells whose results go unused",
  component: (component, { scope }) => {
    const local = new Set<string>();
    component.cells.forEach((cell, name) => {
      if (prototypeNamed(scope.program, cell.prototype)?.isComb && !isPinned(cell)) local.add(name);
    });
    if (local.size === 0) return component;
    const isLocal = (cell: string): boolean => local.has(cell);
    const readByControl = portsReadByControl(component);
    return rewriteGroups(component, (group) => {
      const roots = readByControl.get(group.name) ?? [];
      if (liveAssignments(group, roots, isLocal).length === group.assignments.length) return group;
      const exposed = exposedCells(component);
      return withAssignments(
        group,
        liveAssignments(group, roots, (cell) => isLocal(cell) && !exposed.has(cell)),
      );
    });
  },
});

function liveAssignments(
  group: Group,
  roots: readonly Port[],
  isLocal: (cell: string) => boolean,
): readonly Assignment[] {
  const unused = new Map<string, Assignment[]>();
  const live: Assignment[] = [];
  group.assignments.forEach((each) => {
    const { kind, parent } = each.target;
    if (kind === "cell" && isLocal(parent)) append(unused, parent, each);
    else live.push(each);
  });
  if (unused.size === 0) return group.assignments;
  const markLive = ({ parent }: Port): void => {
    const drivers = unused.get(parent);
    if (!drivers) return;
    for (const each of drivers) live.push(each);
    unused.delete(parent);
  };
  roots.forEach(markLive);
  for (let index = 0; index < live.length && unused.size > 0; index++) forEachRead(live[index], markLive);
  return unused.size === 0 ? group.assignments : group.assignments.filter(({ target }) => !unused.has(target.parent));
}
