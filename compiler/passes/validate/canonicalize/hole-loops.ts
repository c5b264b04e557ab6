/**
 * Finds combinational loops that pass through a group's `go` or `done`. One that is closed whenever its group runs is
 * an error. One that a guard, a gate or a second driver may keep open is a warning, since the program may work.
 */
import { forEachConnection, groupsWithNamedHole } from "../../../analysis/activity.js";
import { primitivePaths } from "../../../analysis/cell-behaviour.js";
import { orderByDependencies } from "../../../analysis/dependency-order.js";
import { startedGroups } from "../../../analysis/holes.js";
import { type Diagnostic, error, warning } from "../../../diagnostics/diagnostic.js";
import { forEachRead, isDoneAssignment } from "../../../ir/assignments.js";
import { cellPort, hole, type Port } from "../../../ir/atoms.js";
import { append, increment, lookUp, memoized } from "../../../ir/collections.js";
import { conjuncts, type Guard, isAlways } from "../../../ir/guards.js";
import { outlineOf } from "../../../ir/outline.js";
import type { Assignment, Group } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";

/** The search gives up after following this many dependences. */
const BUDGET = 1_000_000;

/** Within a cycle, the target of `assignment` depends on the port `on`. */
interface Dependence {
  readonly assignment: Assignment;
  readonly on: string;
  /** The group that must be running, if any. */
  readonly group?: string;
  /** Whether every change of that port then changes the target. */
  readonly isCertain: boolean;
}

/** The one-bit port that is all there is to a guard, negated or not. */
function lonePort(guard: Guard): string | undefined {
  const term = guard.kind === "not" ? guard.term : guard;
  return "text" in term ? term.text : undefined;
}

/** Only paths that are certain count, so components are left out: a path through one may never be active. */
export function inputsBehind({ program, component }: Scope, port: Port): readonly string[] {
  const cell = port.kind === "cell" ? component.cells.get(port.parent) : undefined;
  const primitive = cell && program.primitives.get(cell.prototype);
  const output = primitive?.ports.get(port.name);
  return primitive && output ? primitivePaths(primitive, output) : [];
}

function dependencesOf(scope: Scope, assignment: Assignment, group?: Group, isStarted = false): Dependence[] {
  const { source, guard } = assignment;
  const owner = isDoneAssignment(assignment) ? undefined : group?.name;
  const go = owner === undefined ? undefined : hole(owner, "go").text;
  const conditions = isAlways(guard) ? [] : conjuncts(guard).filter((term) => term.kind !== "hole" || term.text !== go);
  const isRaised = source.kind === "literal" && source.value !== 0n;
  const found: Dependence[] = [];
  const add = (on: string, isCertain: boolean): unknown => found.push({ assignment, on, group: owner, isCertain });
  if (go !== undefined && isStarted) add(go, isRaised && conditions.length === 0);
  forEachRead(assignment, (port: Port) => {
    const isCertain =
      conditions.length === 0
        ? port.text === source.text
        : isRaised && conditions.length === 1 && lonePort(conditions[0]) === port.text;
    if (port.kind === "hole") return void add(port.text, isCertain);
    const operation = scope.findPrototype(port.parent)?.entry?.operation;
    const isTransparent = operation === "wire" || operation === "not";
    for (const input of inputsBehind(scope, port)) add(cellPort(port.parent, input).text, isCertain && isTransparent);
  });
  return found;
}

/** For each port that is on a loop with a hole, a number that it shares with the other ports of that tangle. */
function tanglesWithHole(dependences: readonly Dependence[]): Map<string, number> {
  const numbers = new Map<string, number>();
  const edges: number[][] = [];
  const number = (text: string): number => memoized(numbers, text, () => edges.push([]) - 1);
  for (const { assignment, on } of dependences) edges[number(assignment.target.text)].push(number(on));
  const { cycleOf } = orderByDependencies(edges);
  const withHole = new Set(
    dependences.flatMap(({ assignment: { target } }) => (target.kind === "hole" ? cycleOf[number(target.text)] : [])),
  );
  withHole.delete(-1);
  return new Map([...numbers].flatMap(([text, at]) => (withHole.has(cycleOf[at]) ? [[text, cycleOf[at]]] : [])));
}

/** The dependences that would be on a loop with a hole if all groups ran at once. Most components have none. */
function suspectsIn(scope: Scope): Dependence[] {
  const { component } = scope;
  const started = new Set(startedGroups(component));
  const all = component.continuous.flatMap((each) => dependencesOf(scope, each));
  for (const group of component.groups.values())
    for (const each of group.assignments)
      for (const dependence of dependencesOf(scope, each, group, started.has(group.name))) all.push(dependence);
  const tangles = tanglesWithHole(all);
  return all.filter(({ assignment, on }) => tangles.has(on) && tangles.get(on) === tangles.get(assignment.target.text));
}

/** A group, and those that it starts on no condition but that they are not done. */
function runningWith({ component }: Scope, name: string | undefined): Set<string | undefined> {
  const running = new Set([undefined, name]);
  for (const each of running) {
    for (const { target, source, guard } of component.groups.get(each ?? "")?.assignments ?? []) {
      const isUntilDone = guard.kind === "not" && lonePort(guard) === hole(target.parent, "done").text;
      const isStart = target.kind === "hole" && target.name === "go" && isAlways(source);
      if (isStart && (isAlways(guard) || isUntilDone)) running.add(target.parent);
    }
  }
  return running;
}

/** For each tangle of `dependences` that has a hole, the shortest loop from that hole back to itself. */
function loopsAmong(dependences: readonly Dependence[]): Assignment[][] {
  const byPort = new Map<string, Dependence[]>();
  for (const each of dependences) append(byPort, each.assignment.target.text, each);
  const tangles = tanglesWithHole(dependences);
  const loops = new Map<number, Assignment[]>();
  for (const [start, [first]] of byPort) {
    const tangle = tangles.get(start);
    if (tangle === undefined || loops.has(tangle) || first.assignment.target.kind !== "hole") continue;
    const reachedBy = new Map<string, Assignment>();
    const ports = [start];
    for (const port of ports) {
      for (const { on, assignment } of byPort.get(port) ?? []) {
        if (reachedBy.has(on) || tangles.get(on) !== tangle) continue;
        reachedBy.set(on, assignment);
        ports.push(on);
      }
    }
    const loop = [lookUp(reachedBy, start)];
    for (const { target } of loop) if (target.text !== start) loop.push(lookUp(reachedBy, target.text));
    loops.set(tangle, loop.reverse());
  }
  return [...loops.values()];
}

/** In a loop, each assignment reads what the next one drives. */
export type LoopReporter = (loop: readonly Assignment[], isCertain: boolean) => void;

/** Reports each loop that shares no port with an earlier one. */
export function loopReporter(report: (diagnostic: Diagnostic) => void): LoopReporter {
  const blamed = new Set<string>();
  return (loop, isCertain) => {
    if (loop.some(({ target }) => blamed.has(target.text))) return;
    for (const { target } of loop) blamed.add(target.text);
    const [{ target, span }, ...rest] = loop.slice(0, 8);
    const related = rest.map((each) => ({ message: `it passes through ${each.target.text}`, span: each.span }));
    const message = `${target.text} ${isCertain ? "depends" : "may depend"} on itself within a cycle`;
    report((isCertain ? error : warning)(message, span, { related, help: "break the loop with a register" }));
  };
}

/** How many things drive each port. The control program drives the `go` of the groups that it enables. */
function driverCounts({ component }: Scope): Map<string, number> {
  const counts = new Map<string, number>();
  forEachConnection(component, ({ target }) => increment(counts, target.text));
  for (const { group } of outlineOf(component.control).enables) increment(counts, hole(group, "go").text);
  return counts;
}

export function reportHoleLoops(scope: Scope, report: LoopReporter): void {
  const suspects = groupsWithNamedHole(scope.component).size > 0 ? suspectsIn(scope) : [];
  if (suspects.length === 0) return;
  const drivers = driverCounts(scope);
  const groups = [...new Set(suspects.map(({ group }) => group))].slice(0, Math.ceil(BUDGET / suspects.length));
  for (const isCertain of [true, false]) {
    for (const group of groups) {
      const running = runningWith(scope, group);
      // Groups that take turns may use the same cells in opposite orders, so only these count, and whatever starts a group.
      const active = suspects.filter((each) =>
        isCertain
          ? each.isCertain && drivers.get(each.assignment.target.text) === 1 && running.has(each.group)
          : running.has(each.group) || each.assignment.target.kind === "hole",
      );
      for (const loop of loopsAmong(active)) report(loop, isCertain);
    }
  }
}
