import type { Span } from "../diagnostics/diagnostic.js";
import { type Atom, HIGH, type Port } from "./atoms.js";
import { NO_ATTRIBUTES } from "./attributes.js";
import { append, derived, rememberingLast } from "./collections.js";
import { fsmHole, rulesOf } from "./fsm.js";
import { ALWAYS, and, forEachGuardPort, type Guard, mapGuardPorts } from "./guards.js";
import type { Assignment, Component, Fsm, Group } from "./program.js";

export function assign(target: Port, source: Atom, guard: Guard = ALWAYS, span?: Span): Assignment {
  return { target, source, guard, attributes: NO_ATTRIBUTES, span };
}

/** `target = when ? 1'd1;` */
export function raise(target: Port, when: Guard = ALWAYS, span?: Span): Assignment {
  return assign(target, HIGH, when, span);
}

/** `assignment` with other parts, or itself if they are the same. */
export function reassign(assignment: Assignment, target: Port, source: Atom, guard: Guard): Assignment {
  if (target === assignment.target && source === assignment.source && guard === assignment.guard) return assignment;
  return { target, source, guard, attributes: assignment.attributes, span: assignment.span };
}

export function withGuard(assignment: Assignment, guard: Guard): Assignment {
  return reassign(assignment, assignment.target, assignment.source, guard);
}

/** `assignment`, active only while `condition` holds too. */
export function onlyWhen(assignment: Assignment, condition: Guard): Assignment {
  return withGuard(assignment, and(condition, assignment.guard));
}

/** Replaces each guard. Neighbours often have the very same one, and then share its replacement, which later steps gain by. */
export function mapGuards(assignments: readonly Assignment[], replace: (guard: Guard) => Guard): Assignment[] {
  const replaceOnce = rememberingLast(replace);
  return assignments.map((each) => reassign(each, each.target, each.source, replaceOnce(each.guard)));
}

/** When an assignment to a one-bit port sets it. */
export function whenHigh(assignment: Assignment): Guard {
  return and(assignment.guard, assignment.source);
}

export function isDoneAssignment(assignment: Assignment): boolean {
  return assignment.target.kind === "hole" && assignment.target.name === "done";
}

export function forEachRead(assignment: Assignment, visit: (port: Port) => void): void {
  const { source, guard } = assignment;
  if (source.kind !== "literal") visit(source);
  if (guard !== ALWAYS) forEachGuardPort(guard, visit);
}

export function forEachPort(assignment: Assignment, visit: (port: Port) => void): void {
  visit(assignment.target);
  forEachRead(assignment, visit);
}

export function mapReads(assignment: Assignment, replace: (port: Port) => Atom): Assignment {
  const { target, source, guard } = assignment;
  const read = source.kind === "literal" ? source : replace(source);
  if (read === source && guard === ALWAYS) return assignment;
  return reassign(assignment, target, read, mapGuardPorts(guard, replace));
}

/** Replaces the target and every port that is read. */
export function mapPorts(assignment: Assignment, replace: (port: Port) => Port): Assignment {
  const { target, source, guard } = assignment;
  const read = source.kind === "literal" ? source : replace(source);
  return reassign(assignment, replace(target), read, mapGuardPorts(guard, replace));
}

/** All that a machine drives and reads: its states' assignments, and for each rule with a guard, one to its `state` hole. */
export const fsmAssignments = derived(({ name, states }: Fsm): readonly Assignment[] =>
  states.flatMap((state) => [
    ...state.assignments,
    ...rulesOf(state).flatMap(({ guard, span }) =>
      guard === ALWAYS ? [] : raise(fsmHole(name, "state"), guard, span),
    ),
  ]),
);

/** Visits the assignments of every group, then those of every fsm, and then the continuous ones. */
export function forEachAssignment(component: Component, visit: (assignment: Assignment, group?: Group) => void): void {
  component.groups.forEach((group) => {
    const { assignments } = group;
    for (let index = 0; index < assignments.length; index++) visit(assignments[index], group);
  });
  component.fsms?.forEach((fsm) => {
    for (const each of fsmAssignments(fsm)) visit(each);
  });
  for (let index = 0; index < component.continuous.length; index++) visit(component.continuous[index]);
}

/** The assignments to each port, by the port's text. */
export function byTarget(assignments: readonly Assignment[]): Map<string, Assignment[]> {
  const drivers = new Map<string, Assignment[]>();
  for (const assignment of assignments) append(drivers, assignment.target.text, assignment);
  return drivers;
}
