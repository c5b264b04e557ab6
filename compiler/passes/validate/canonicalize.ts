import { primitivePaths } from "../../analysis/cell-behaviour.js";
import { error } from "../../diagnostics/diagnostic.js";
import { byTarget, forEachRead, isDoneAssignment, reassign, withGuard } from "../../ir/assignments.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { ALWAYS, isAlways } from "../../ir/guards.js";
import type { Assignment } from "../../ir/program.js";
import { rewriteAssignments } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { definePass } from "../pass.js";

/**
 * Gives later passes one spelling to look for, and orders assignments as values flow, which finds combinational loops.
 *
 *     g[done] = r.done ? 1'd1;   =>   g[done] = r.done;
 */
export const canonicalize = definePass({
  name: "canonicalize",
  role: "validate",
  summary: "Simplify done conditions, order assignments by data flow, and refuse combinational loops",
  component: (component, { scope, report }) =>
    rewriteAssignments(component, (assignments) => {
      const { ordered, loop } = inFlowOrder(
        scope,
        assignments.map((each) => respell(scope, each)),
      );
      if (!loop) return ordered;
      const related = loop
        .slice(1, 8)
        .map(({ span, target }) => ({ message: `it passes through ${target.text}`, span }));
      report(
        error(`${loop[0].target.text} depends on itself within a cycle`, loop[0].span, {
          related,
          help: "break the loop with a register",
        }),
      );
      return assignments;
    }),
});

function respell(scope: Scope, assignment: Assignment): Assignment {
  const { target, source, guard } = assignment;
  if (isAlways(guard)) return withGuard(assignment, ALWAYS);
  const isPlainDone = isDoneAssignment(assignment) && isAlways(source) && "text" in guard && scope.width(guard) === 1;
  return isPlainDone ? reassign(assignment, target, guard, ALWAYS) : assignment;
}

/** Only paths that are certain count, so components are left out: a path through one may never be active. */
function inputsBehind(scope: Scope, port: Port): readonly string[] {
  const prototype = port.kind === "cell" ? scope.findPrototype(port.parent) : undefined;
  const output = prototype?.ports.get(port.name);
  return prototype?.kind === "primitive" && output ? primitivePaths(prototype, output) : [];
}

function inFlowOrder(scope: Scope, assignments: readonly Assignment[]): { ordered: Assignment[]; loop?: Assignment[] } {
  const drivers = byTarget(assignments);
  const open = (assignment: Assignment): { assignment: Assignment; waitsFor: Assignment[] } => {
    const waitsFor: Assignment[] = [];
    forEachRead(assignment, (port) => {
      for (const name of inputsBehind(scope, port))
        for (const each of drivers.get(cellPort(port.parent, name).text) ?? []) waitsFor.push(each);
    });
    return { assignment, waitsFor: waitsFor.reverse() };
  };
  const ordered: Assignment[] = [];
  const isFinished = new Map<Assignment, boolean>();
  for (const root of [
    ...assignments.filter((each) => !isDoneAssignment(each)),
    ...assignments.filter(isDoneAssignment),
  ]) {
    const path = isFinished.has(root) ? [] : [open(root)];
    while (path.length > 0) {
      const { assignment, waitsFor } = path[path.length - 1];
      const next = waitsFor.pop();
      isFinished.set(assignment, next === undefined);
      if (next === undefined) {
        ordered.push(assignment);
        path.pop();
      } else if (!isFinished.has(next)) {
        path.push(open(next));
      } else if (!isFinished.get(next)) {
        const trail = path.map((frame) => frame.assignment);
        return { ordered, loop: trail.slice(trail.indexOf(next)) };
      }
    }
  }
  return { ordered };
}
