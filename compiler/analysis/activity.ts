/** What is active while a control statement runs. */

import { assign, forEachAssignment, forEachPort, forEachRead, isDoneAssignment, raise } from "../ir/assignments.js";
import { cellPort, type Port } from "../ir/atoms.js";
import { type Control, combGroupOf, type Invoke, unwrapped } from "../ir/control.js";
import { isAlways } from "../ir/guards.js";
import type { Assignment, Component, Group } from "../ir/program.js";
import { donePortFor, interfacePort, type Scope } from "../ir/scope.js";
import { walkControl } from "../ir/traverse.js";

/** A dynamic group with this attribute is still active in the cycle when `done` is high, which is then its last. */
export const EARLY_DONE = "early_done";

/** An invoke's arguments and results, as assignments. */
export function invokeBindings(node: Invoke): Assignment[] {
  return [
    ...node.inputs.map(([name, source]) => assign(cellPort(node.cell, name), source, undefined, node.span)),
    ...node.outputs.map(([name, target]) => assign(target, cellPort(node.cell, name), undefined, node.span)),
  ];
}

/** The go port that an invoke raises, unless an argument drives it, and the done port that it waits for. */
export function invokeHandshake(scope: Scope, node: Invoke): { go?: Port; done?: Port } {
  const prototype = scope.findPrototype(node.cell);
  const go = prototype && interfacePort(prototype, "go");
  const done = go && donePortFor(prototype, go);
  return {
    go: go && !node.inputs.some(([name]) => name === go.name) ? cellPort(node.cell, go.name) : undefined,
    done: done && cellPort(node.cell, done.name),
  };
}

/** The assignments of a group and of all the groups that it starts. */
function withStartedGroups(scope: Scope, name: string | undefined): readonly Assignment[] {
  const own = name === undefined ? [] : (scope.component.groups.get(name)?.assignments ?? []);
  const isStart = ({ target }: Assignment): boolean => target.kind === "hole" && target.name === "go";
  if (!own.some(isStart)) return own;
  const all = [...own];
  const seen = new Set([name]);
  for (const assignment of all) {
    const started = assignment.target.parent;
    if (!isStart(assignment) || seen.has(started)) continue;
    seen.add(started);
    for (const each of scope.component.groups.get(started)?.assignments ?? []) all.push(each);
  }
  return all;
}

/** The assignments that one statement activates by itself, leaving out its children and the cells it passes by `ref`. */
export function activeAssignments(scope: Scope, node: Control): readonly Assignment[] {
  if (node.kind === "enable") return withStartedGroups(scope, node.group);
  const helping = withStartedGroups(scope, combGroupOf(node));
  if (node.kind !== "invoke") return helping;
  const { go } = invokeHandshake(scope, node);
  return [...helping, ...invokeBindings(node), ...(go ? [raise(go, undefined, node.span)] : [])];
}

/** The ports that a group's done condition reads. */
export function doneReads(group: Group): Port[] {
  const ports: Port[] = [];
  for (const each of group.assignments) if (isDoneAssignment(each)) forEachRead(each, (port) => ports.push(port));
  return ports;
}

export function invokesIn(component: Component): Invoke[] {
  const invokes: Invoke[] = [];
  walkControl(component.control, (node) => {
    if (node.kind === "invoke") invokes.push(node);
  });
  return invokes;
}

/** Visits every assignment, and every invoke's arguments and results as if they were assignments. */
export function forEachConnection(component: Component, visit: (assignment: Assignment) => void): void {
  forEachAssignment(component, visit);
  for (const node of invokesIn(component)) for (const binding of invokeBindings(node)) visit(binding);
}

/** The ports that one statement reads: its condition, or its arguments. */
export function portsReadBy(node: Control): Port[] {
  const atoms =
    node.kind === "invoke" ? node.inputs.map(([, atom]) => atom) : "condition" in node ? [node.condition] : [];
  return atoms.filter((atom) => atom.kind !== "literal");
}

/** The ports that `if` and `while` statements test. */
export function conditionPorts(component: Component): Port[] {
  const ports: Port[] = [];
  walkControl(component.control, (node) => {
    if ("condition" in node && node.condition.kind !== "literal") ports.push(node.condition);
  });
  return ports;
}

/** The cells that the control program names: in a condition, or anywhere in an invoke. */
export function cellsInControl(component: Component): Set<string> {
  const cells = new Set(conditionPorts(component).map((port) => port.parent));
  for (const node of invokesIn(component)) {
    cells.add(node.cell);
    for (const [, cell] of node.refs) cells.add(cell);
    for (const binding of invokeBindings(node)) forEachPort(binding, (port) => cells.add(port.parent));
  }
  return cells;
}

/** The port in `group[done] = port;`, if that is all there is to the group's done condition. */
export function plainDone(group: Group): Port | undefined {
  const dones = group.assignments.filter(isDoneAssignment);
  return dones.length === 1 && isAlways(dones[0].guard) && dones[0].source.kind !== "literal"
    ? dones[0].source
    : undefined;
}

/** Whether the component's own assignments say when it is done, as in one with no control program. */
export function drivesOwnDone(component: Component, name = interfacePort(component, "done")?.name): boolean {
  let isDriven = false;
  forEachConnection(component, ({ target }) => {
    isDriven ||= target.text === name;
  });
  return isDriven;
}

/** The groups that can run: those in the control program, and those that running groups or the wires start or watch. */
export function usedGroups(component: Component): Set<string> {
  const used = new Set<string>();
  const noteHoles = (assignments: readonly Assignment[] = []): void => {
    for (const assignment of assignments)
      forEachPort(assignment, (port) => port.kind === "hole" && used.add(port.parent));
  };
  walkControl(component.control, (node) => {
    const name = node.kind === "enable" ? node.group : combGroupOf(node);
    if (name !== undefined) used.add(name);
    for (const port of portsReadBy(node)) if (port.kind === "hole") used.add(port.parent);
  });
  noteHoles(component.continuous);
  for (const name of used) noteHoles(component.groups.get(name)?.assignments);
  return used;
}

/** The groups whose `go` hole some assignment drives or reads. Such a group cannot be swapped for a copy. */
export function groupsWithNamedGo(component: Component): Set<string> {
  const groups = new Set<string>();
  const note = (port: Port): void => {
    if (port.kind === "hole" && port.name === "go") groups.add(port.parent);
  };
  forEachAssignment(component, (assignment) => forEachPort(assignment, note));
  return groups;
}

/** The groups with a hole that is named anywhere but in their own done condition. Their timing is then on show. */
export function groupsWithNamedHole(component: Component): Set<string> {
  const groups = new Set(conditionPorts(component).flatMap((port) => (port.kind === "hole" ? [port.parent] : [])));
  const note = (port: Port): unknown => port.kind === "hole" && groups.add(port.parent);
  forEachConnection(component, (assignment) =>
    isDoneAssignment(assignment) ? forEachRead(assignment, note) : forEachPort(assignment, note),
  );
  return groups;
}

/** The group that is all of a component's control, if it is an ordinary dynamic one. */
export function loneGroup(component: Component): Group | undefined {
  const body = unwrapped(component.control);
  const group = body.kind === "enable" ? component.groups.get(body.group) : undefined;
  return group?.kind === "dynamic" && !group.attributes.has(EARLY_DONE) ? group : undefined;
}
