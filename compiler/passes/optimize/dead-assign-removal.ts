import { cellsInControl, usedGroups } from "../../analysis/activity.js";
import { exposedCells, portsReadByControl } from "../../analysis/shared-logic.js";
import type { Wiring } from "../../analysis/wiring.js";
import { forEachAssignment, forEachRead, isDoneAssignment } from "../../ir/assignments.js";
import type { Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { append } from "../../ir/collections.js";
import { ALWAYS, type Guard, type GuardLeaf, isNever, mapGuardLeaves, NEVER } from "../../ir/guards.js";
import { type Assignment, type Component, type Group, isPinned, prototypeNamed } from "../../ir/program.js";
import { rewriteAssignments, rewriteGroups, withAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/**
 * Removes the assignments whose guard can never hold, and those to combinational cells whose results nothing uses: at
 * any time for a continuous one, and while its group runs for the others.
 *
 *     group g { add.left = x.out; r.in = y.out; ... }   =>   group g { r.in = y.out; ... }
 */
export const deadAssignRemoval = definePass({
  name: "dead-assign-removal",
  role: "optimize",
  summary: "Remove assignments that never apply, and those to combinational cells whose results go unused",
  component: (written, { scope, facts }) => {
    const possible = withoutImpossible(facts.wiring.of(written));
    const local = new Set<string>();
    written.cells.forEach((cell, name) => {
      if (prototypeNamed(scope.program, cell.prototype)?.isComb && !isPinned(cell)) local.add(name);
    });
    if (local.size === 0) return possible;
    const isLocal = (cell: string): boolean => local.has(cell);
    const component = withoutUnreadLogic(possible, isLocal);
    const readByControl = portsReadByControl(component);
    return rewriteGroups(component, (group) => {
      const roots = readByControl.get(group.name) ?? [];
      if (liveAssignments(group.assignments, roots, isLocal).length === group.assignments.length) return group;
      const exposed = exposedCells(component);
      return withAssignments(
        group,
        liveAssignments(group.assignments, roots, (cell) => isLocal(cell) && !exposed.has(cell)),
      );
    });
  },
});

function compareLiterals(leaf: GuardLeaf): Guard {
  if (leaf.kind !== "compare" || leaf.left.kind !== "literal" || leaf.right.kind !== "literal") return leaf;
  const [a, b] = [leaf.left.value, leaf.right.value];
  return { "==": a === b, "!=": a !== b, "<": a < b, ">": a > b, "<=": a <= b, ">=": a >= b }[leaf.operator]
    ? ALWAYS
    : NEVER;
}

/** A literal is replaced by a copy, since only what has changed is folded. */
function isImpossible({ guard }: Assignment): boolean {
  if (guard === ALWAYS) return false;
  return isNever(mapGuardLeaves(guard, (leaf) => (leaf.kind === "literal" ? { ...leaf } : compareLiterals(leaf))));
}

/** An assignment to a `done` says who drives it. One that a group's `done` depends on says what stays active with it. */
function withoutImpossible(wiring: Wiring): Component {
  const { scope } = wiring;
  const isNeeded = (each: Assignment, group?: Group): boolean =>
    isDoneAssignment(each) ||
    (each.target.kind === "own" && scope.hasAttribute(each.target, Attribute.done)) ||
    (group?.kind === "dynamic" && wiring.doneCone(group).has(each));
  const pruned = rewriteAssignments(scope.component, (list, group) =>
    list.some(isImpossible) ? list.filter((each) => !isImpossible(each) || isNeeded(each, group)) : list,
  );
  return pruned === scope.component ? pruned : dropReplacedGroups(pruned, usedGroups(scope.component));
}

/** Removes all assignments to the combinational cells that nothing reads, or only other such logic. */
function withoutUnreadLogic(component: Component, isLocal: (cell: string) => boolean): Component {
  if (!component.continuous.some(({ target }) => isLocal(target.parent))) return component;
  const all: Assignment[] = [];
  forEachAssignment(component, (each) => all.push(each));
  const roots = [...cellsInControl(component)].map((parent) => ({ parent }));
  const live = liveAssignments(all, roots, isLocal);
  if (live.length === all.length) return component;
  const kept = new Set(live);
  const pruned = rewriteAssignments(component, (list) => list.filter((each) => kept.has(each)));
  return dropReplacedGroups(pruned, usedGroups(component));
}

function liveAssignments(
  assignments: readonly Assignment[],
  roots: readonly Pick<Port, "parent">[],
  isLocal: (cell: string) => boolean,
): readonly Assignment[] {
  const unused = new Map<string, Assignment[]>();
  const live: Assignment[] = [];
  assignments.forEach((each) => {
    const { kind, parent } = each.target;
    if (kind === "cell" && isLocal(parent)) append(unused, parent, each);
    else live.push(each);
  });
  if (unused.size === 0) return assignments;
  const markLive = ({ parent }: Pick<Port, "parent">): void => {
    const drivers = unused.get(parent);
    if (!drivers) return;
    for (const each of drivers) live.push(each);
    unused.delete(parent);
  };
  roots.forEach(markLive);
  for (let index = 0; index < live.length && unused.size > 0; index++) forEachRead(live[index], markLive);
  return unused.size === 0 ? assignments : assignments.filter(({ target }) => !unused.has(target.parent));
}
