import { type Frame, postOrder } from "../../analysis/dependency-order.js";
import { markInstantCalls } from "../../analysis/instant-calls.js";
import { byTarget, forEachRead, isDoneAssignment, reassign, withGuard } from "../../ir/assignments.js";
import { cellPort } from "../../ir/atoms.js";
import { append, memoized } from "../../ir/collections.js";
import { ALWAYS, isAlways } from "../../ir/guards.js";
import { printGuard } from "../../ir/print.js";
import type { Assignment } from "../../ir/program.js";
import { rewriteAssignments } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { definePass } from "../pass.js";
import { inputsBehind, type LoopReporter, loopReporter, reportHoleLoops } from "./canonicalize/hole-loops.js";

/**
 * Gives later passes one spelling to look for, and orders assignments as values flow, which finds combinational loops.
 * A group whose callee answers in the cycle of `go` is marked `early_done`.
 *
 *     g[done] = r.done ? 1'd1;   =>   g[done] = r.done;
 */
export const canonicalize = definePass({
  name: "canonicalize",
  role: "validate",
  summary: "Simplify done conditions, order assignments by data flow, and refuse combinational loops",
  component: (component, { scope, facts, report }) => {
    const wired = byTarget(component.continuous.filter(({ guard }) => isAlways(guard)));
    reportHoleLoops(scope, loopReporter(report));
    const refuse = loopReporter(report);
    return rewriteAssignments(markInstantCalls(facts.wiring.of(component)), (assignments, group) =>
      inFlowOrder(
        scope,
        assignments.map((each) => respell(scope, each)),
        group ? wired : undefined,
        refuse,
      ),
    );
  },
});

function respell(scope: Scope, assignment: Assignment): Assignment {
  const { target, source, guard } = assignment;
  if (isAlways(guard)) return withGuard(assignment, ALWAYS);
  const isPlainDone = isDoneAssignment(assignment) && isAlways(source) && "text" in guard && scope.width(guard) === 1;
  return isPlainDone ? reassign(assignment, target, guard, ALWAYS) : assignment;
}

/**
 * The loop from `start` to the end of `path`, unless it holds two different guards. Those may exclude each other, as
 * they do where lowering has merged groups that use two cells in opposite orders.
 */
function certainLoop(path: readonly Frame<Assignment>[], start: Assignment): Assignment[] | undefined {
  const loop: Assignment[] = [];
  const guards = new Set<string>();
  while (loop.at(-1) !== start) {
    const assignment = path[path.length - 1 - loop.length].node;
    if (!isAlways(assignment.guard) && guards.add(printGuard(assignment.guard)).size > 1) return undefined;
    loop.push(assignment);
  }
  return loop.reverse();
}

/**
 * Of the orders in which each value comes before its readers, this is the one that the Rust compiler's golden files
 * record. `wired` holds the drivers that are active besides `assignments`: a loop can pass through them too.
 */
function inFlowOrder(
  scope: Scope,
  assignments: readonly Assignment[],
  wired: ReadonlyMap<string, readonly Assignment[]> | undefined,
  refuse: LoopReporter,
): Assignment[] {
  const body = assignments.filter((each) => !isDoneAssignment(each));
  const drivers = byTarget(body);
  const needs = new Map<Assignment, Assignment[]>();
  const needsOf = (assignment: Assignment): Assignment[] =>
    memoized(needs, assignment, () => {
      const found: Assignment[] = [];
      forEachRead(assignment, (port) => {
        inputsBehind(scope, port).forEach((name) => {
          const { text } = cellPort(port.parent, name);
          for (const each of drivers.get(text) ?? wired?.get(text) ?? []) found.push(each);
        });
      });
      return found;
    });
  const dependent = body.filter((each) => needsOf(each).length > 0);
  const readers = new Map<Assignment, Assignment[]>();
  for (const each of dependent) for (const driver of needsOf(each)) append(readers, driver, each);
  // Only an assignment that both feeds another and waits for one, or for a continuous one, can be on a loop.
  postOrder(
    dependent.filter((each) => readers.has(each) || wired?.size),
    needsOf,
    (path, start) => {
      const loop = certainLoop(path, start);
      if (loop) refuse(loop, true);
    },
  );
  const ordered = readers.size === 0 ? body : postOrder(body, (each) => readers.get(each) ?? []);
  return ordered.reverse().concat(assignments.filter(isDoneAssignment));
}
