/**
 * Finds combinational loops that pass through a group's `go` or `done`. One that is closed whenever its group runs is
 * an error. One that a guard, a gate or a second driver may keep open is a warning, since the program may work.
 */
import { forEachConnection } from "../../../analysis/activity.js";
import { primitivePaths } from "../../../analysis/cell-behaviour.js";
import { orderByDependencies } from "../../../analysis/dependency-order.js";
import { forEachNamedHole, startedGroups } from "../../../analysis/holes.js";
import { type Diagnostic, error, warning } from "../../../diagnostics/diagnostic.js";
import { forEachRead, isDoneAssignment } from "../../../ir/assignments.js";
import { cellPort, hole, type Port } from "../../../ir/atoms.js";
import { append, increment, memoized } from "../../../ir/collections.js";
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
    const primitive = port.kind === "cell" ? scope.findPrototype(port.parent) : undefined;
    const output = primitive?.ports.get(port.name);
    if (primitive?.kind !== "primitive" || !output) return;
    const isTransparent = primitive.entry?.operation === "wire" || primitive.entry?.operation === "not";
    for (const input of primitivePaths(primitive, output))
      add(cellPort(port.parent, input).text, isCertain && isTransparent);
  });
  return found;
}

/** The dependences that would be on a loop with a hole if all groups ran at once. Most components have none. */
function suspectsIn(scope: Scope): Dependence[] {
  const { component } = scope;
  const started = new Set(startedGroups(component));
  const all = component.continuous.flatMap((each) => dependencesOf(scope, each));
  for (const group of component.groups.values())
    for (const each of group.assignments)
      for (const dependence of dependencesOf(scope, each, group, started.has(group.name))) all.push(dependence);
  const numbers = new Map<string, number>();
  const edges: number[][] = [];
  const number = (text: string): number => memoized(numbers, text, () => edges.push([]) - 1);
  const ends = all.map(({ assignment, on }) => [number(assignment.target.text), number(on)]);
  for (const [from, to] of ends) edges[from].push(to);
  const { cycleOf } = orderByDependencies(edges);
  const withHole = new Set(
    ends.flatMap(([from], at) => (all[at].assignment.target.kind === "hole" ? cycleOf[from] : [])),
  );
  withHole.delete(-1);
  return all.filter((_, at) => withHole.has(cycleOf[ends[at][0]]) && cycleOf[ends[at][0]] === cycleOf[ends[at][1]]);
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
  const numbers = new Map([...byPort.keys()].map((text, index) => [text, index]));
  const { cycleOf } = orderByDependencies(
    [...byPort.values()].map((own) => own.flatMap(({ on }) => numbers.get(on) ?? [])),
  );
  const loops = new Map<number, Assignment[]>();
  for (const [start, index] of numbers) {
    if (cycleOf[index] < 0 || loops.has(cycleOf[index]) || byPort.get(start)?.[0].assignment.target.kind !== "hole")
      continue;
    const reachedBy = new Map<string, Assignment>();
    const ports = [start];
    for (const port of ports) {
      for (const { on, assignment } of byPort.get(port) ?? []) {
        if (reachedBy.has(on) || cycleOf[numbers.get(on) ?? -1] !== cycleOf[index]) continue;
        reachedBy.set(on, assignment);
        ports.push(on);
      }
    }
    const loop: Assignment[] = [];
    for (
      let step = reachedBy.get(start);
      step;
      step = step.target.text === start ? undefined : reachedBy.get(step.target.text)
    )
      loop.push(step);
    loops.set(cycleOf[index], loop.reverse());
  }
  return [...loops.values()];
}

/** The message for a loop, in which each assignment reads what the next one drives. */
export function describeLoop([{ target, span }, ...rest]: readonly Assignment[], isCertain: boolean): Diagnostic {
  const related = rest
    .slice(0, 7)
    .map((each) => ({ message: `it passes through ${each.target.text}`, span: each.span }));
  const details = { related, help: "break the loop with a register" };
  return isCertain
    ? error(`${target.text} depends on itself within a cycle`, span, details)
    : warning(`${target.text} may depend on itself within a cycle`, span, details);
}

/** How many things drive each port. The control program drives the `go` of the groups that it enables. */
function driverCounts({ component }: Scope): Map<string, number> {
  const counts = new Map<string, number>();
  forEachConnection(component, ({ target }) => increment(counts, target.text));
  for (const { group } of outlineOf(component.control).enables) increment(counts, hole(group, "go").text);
  return counts;
}

export function findHoleLoops(scope: Scope): Diagnostic[] {
  let namesHole = false;
  forEachNamedHole(scope.component, () => {
    namesHole = true;
  });
  const suspects = namesHole ? suspectsIn(scope) : [];
  if (suspects.length === 0) return [];
  const drivers = driverCounts(scope);
  const groups = [...new Set(suspects.map(({ group }) => group))].slice(0, Math.ceil(BUDGET / suspects.length));
  const blamed = new Set<string>();
  const found: Diagnostic[] = [];
  for (const isCertain of [true, false]) {
    for (const group of groups) {
      const running = runningWith(scope, group);
      // Groups that take turns may use the same cells in opposite orders, so only these count, and whatever starts a group.
      const active = suspects.filter((each) =>
        isCertain
          ? each.isCertain && drivers.get(each.assignment.target.text) === 1 && running.has(each.group)
          : running.has(each.group) || each.assignment.target.kind === "hole",
      );
      for (const loop of loopsAmong(active)) {
        if (loop.some(({ target }) => blamed.has(target.text))) continue;
        for (const { target } of loop) blamed.add(target.text);
        found.push(describeLoop(loop, isCertain));
      }
    }
  }
  return found;
}
