import { primitivePaths } from "../../analysis/cell-behaviour.js";
import { markInstantCalls } from "../../analysis/instant-calls.js";
import { byTarget, forEachRead, isDoneAssignment, reassign, withGuard } from "../../ir/assignments.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { append, memoized } from "../../ir/collections.js";
import { ALWAYS, isAlways } from "../../ir/guards.js";
import { printGuard } from "../../ir/print.js";
import type { Assignment } from "../../ir/program.js";
import { rewriteAssignments } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { definePass } from "../pass.js";
import { describeLoop, findHoleLoops } from "./canonicalize/hole-loops.js";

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
    const blamed = new Set<string>();
    const refuse = (loop: readonly Assignment[]): void => {
      if (loop.some(({ target }) => blamed.has(target.text))) return;
      for (const { target } of loop) blamed.add(target.text);
      report(describeLoop(loop, true));
    };
    for (const diagnostic of findHoleLoops(scope)) report(diagnostic);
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

/** Only paths that are certain count, so components are left out: a path through one may never be active. */
function inputsBehind({ program, component }: Scope, port: Port): readonly string[] {
  const cell = port.kind === "cell" ? component.cells.get(port.parent) : undefined;
  const primitive = cell && program.primitives.get(cell.prototype);
  const output = primitive?.ports.get(port.name);
  return primitive && output ? primitivePaths(primitive, output) : [];
}

interface Frame {
  readonly assignment: Assignment;
  readonly edges: readonly Assignment[];
  /** How many of them have been followed. */
  followed: number;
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
  const ordered: Assignment[] = [];
  const isFinished = new Map<Assignment, boolean>();
  const path: Frame[] = [];
  const open = (assignment: Assignment): void => {
    const edges = edgesOf(assignment);
    isFinished.set(assignment, edges.length === 0);
    if (edges.length === 0) ordered.push(assignment);
    else path.push({ assignment, edges, followed: 0 });
  };
  roots.forEach((root) => {
    if (!isFinished.has(root)) open(root);
    while (path.length > 0) {
      const frame = path[path.length - 1];
      if (frame.followed === frame.edges.length) {
        isFinished.set(frame.assignment, true);
        ordered.push(frame.assignment);
        path.pop();
        continue;
      }
      const next = frame.edges[frame.followed++];
      const state = isFinished.get(next);
      if (state === undefined) open(next);
      else if (!state) onLoop?.(path, next);
    }
  });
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
      if (loop) refuse(loop);
    },
  );
  const ordered = readers.size === 0 ? body : postOrder(body, (each) => readers.get(each) ?? []);
  return ordered.reverse().concat(assignments.filter(isDoneAssignment));
}
