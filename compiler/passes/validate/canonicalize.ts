import { primitivePaths } from "../../analysis/cell-behaviour.js";
import { error } from "../../diagnostics/diagnostic.js";
import { byTarget, forEachRead, isDoneAssignment, reassign, withGuard } from "../../ir/assignments.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { append, memoized } from "../../ir/collections.js";
import { ALWAYS, isAlways } from "../../ir/guards.js";
import { printGuard } from "../../ir/print.js";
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
  component: (component, { scope, report }) => {
    const wired = byTarget(component.continuous.filter(({ guard }) => isAlways(guard)));
    const blamed = new Set<string>();
    const refuse = (loop: readonly Assignment[]): void => {
      if (loop.some(({ target }) => blamed.has(target.text))) return;
      for (const { target } of loop) blamed.add(target.text);
      const [{ target, span }, ...rest] = loop;
      const related = rest
        .slice(0, 7)
        .map((each) => ({ message: `it passes through ${each.target.text}`, span: each.span }));
      report(
        error(`${target.text} depends on itself within a cycle`, span, {
          related,
          help: "break the loop with a register",
        }),
      );
    };
    return rewriteAssignments(component, (assignments, group) =>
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

/** Only paths that are certain count, so components are left out: a path through one may never be active. */
function inputsBehind(scope: Scope, port: Port): readonly string[] {
  const prototype = port.kind === "cell" ? scope.findPrototype(port.parent) : undefined;
  const output = prototype?.ports.get(port.name);
  return prototype?.kind === "primitive" && output ? primitivePaths(prototype, output) : [];
}

interface Frame {
  readonly assignment: Assignment;
  readonly waitsFor: Assignment[];
}

/**
 * The loop from `start` to the end of `path`, unless it holds two different guards. Those may exclude each other, as
 * they do where lowering has merged groups that use two cells in opposite orders.
 */
function certainLoop(path: readonly Frame[], start: Assignment): Assignment[] | undefined {
  const loop: Assignment[] = [];
  const guards = new Set<string>();
  while (loop.at(-1) !== start) {
    const { assignment } = path[path.length - 1 - loop.length];
    if (!isAlways(assignment.guard) && guards.add(printGuard(assignment.guard)).size > 1) return undefined;
    loop.push(assignment);
  }
  return loop.reverse();
}

/** Visits all that `roots` lead to, each after what it leads to. `onLoop` hears of each edge back into the path. */
function postOrder(
  roots: readonly Assignment[],
  edgesOf: (assignment: Assignment) => readonly Assignment[],
  onLoop?: (path: readonly Frame[], start: Assignment) => void,
): Assignment[] {
  const open = (assignment: Assignment): Frame => ({ assignment, waitsFor: edgesOf(assignment).toReversed() });
  const ordered: Assignment[] = [];
  const isFinished = new Map<Assignment, boolean>();
  for (const root of roots) {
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
        onLoop?.(path, next);
      }
    }
  }
  return ordered;
}

/**
 * Of the orders in which each value comes before its readers, this is the one that the Rust compiler's golden files
 * record. `wired` holds the drivers that are active besides `assignments`: a loop can pass through them too.
 */
function inFlowOrder(
  scope: Scope,
  assignments: readonly Assignment[],
  wired: ReadonlyMap<string, readonly Assignment[]> | undefined,
  refuse: (loop: readonly Assignment[]) => void,
): Assignment[] {
  const body = assignments.filter((each) => !isDoneAssignment(each));
  const drivers = byTarget(body);
  const readers = new Map<Assignment, Assignment[]>();
  const needs = new Map<Assignment, Assignment[]>();
  const needsOf = (assignment: Assignment): Assignment[] =>
    memoized(needs, assignment, () => {
      const found: Assignment[] = [];
      forEachRead(assignment, (port) => {
        for (const name of inputsBehind(scope, port)) {
          const { text } = cellPort(port.parent, name);
          for (const each of drivers.get(text) ?? wired?.get(text) ?? []) found.push(each);
        }
      });
      return found;
    });
  const dependent = body.filter((each) => needsOf(each).length > 0);
  for (const each of dependent) for (const driver of needsOf(each)) append(readers, driver, each);
  // Only an assignment that both feeds another and waits for one, or for a continuous one, can be on a loop.
  postOrder(
    dependent.filter((each) => readers.has(each) || wired?.size),
    needsOf,
    (path, start) => {
      const loop = certainLoop(path, start);
      if (loop) refuse(loop);
    },
  );
  const ordered = readers.size === 0 ? body : postOrder(body, (each) => readers.get(each) ?? []);
  return [...ordered.reverse(), ...assignments.filter(isDoneAssignment)];
}
