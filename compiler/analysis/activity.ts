/** What is active while a control statement runs. */

import { assign, forEachAssignment, forEachPort, forEachRead, fsmAssignments, raise } from "../ir/assignments.js";
import { cellPort, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { derived } from "../ir/collections.js";
import { type Control, combGroupOf, type Invoke, unwrapped } from "../ir/control.js";
import { isAlways } from "../ir/guards.js";
import { holeUses } from "../ir/hole-uses.js";
import { outlineOf } from "../ir/outline.js";
import type { Assignment, Component, Group } from "../ir/program.js";
import { donePortFor, interfacePort, type Scope } from "../ir/scope.js";
import { doneAssignments, forEachNamedHole } from "./holes.js";

/** An invoke's arguments and results, as assignments. */
export const invokeBindings = derived((node: Invoke): readonly Assignment[] => [
  ...node.inputs.map(([name, source]) => assign(cellPort(node.cell, name), source, undefined, node.span)),
  ...node.outputs.map(([name, target]) => assign(target, cellPort(node.cell, name), undefined, node.span)),
]);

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
function withStartedGroups({ component }: Scope, name: string | undefined): readonly Assignment[] {
  const own = name === undefined ? undefined : component.groups.get(name)?.assignments;
  if (!own || holeUses(own).started.length === 0) return own ?? [];
  const all: Assignment[] = [];
  const names = new Set([name]);
  for (const each of names) {
    const assignments = component.groups.get(each ?? "")?.assignments ?? [];
    for (const assignment of assignments) all.push(assignment);
    for (const started of holeUses(assignments).started) names.add(started);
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
  for (const each of doneAssignments(group)) forEachRead(each, (port) => ports.push(port));
  return ports;
}

export function invokesIn(component: Component): readonly Invoke[] {
  return outlineOf(component.control).invokes;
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
  for (const { condition } of outlineOf(component.control).tests)
    if (condition.kind !== "literal") ports.push(condition);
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
  const dones = doneAssignments(group);
  if (dones.length !== 1) return undefined;
  const { source, guard } = dones[0];
  return isAlways(guard) && source.kind !== "literal" ? source : undefined;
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
  const note = (port: Port): unknown => port.kind === "hole" && used.add(port.parent);
  const noteHoles = (assignments: readonly Assignment[]): void => {
    const { dones, named } = holeUses(assignments);
    for (let index = 0; index < dones.length; index++) used.add(dones[index].target.parent);
    named.forEach(note);
  };
  const { enables, readers } = outlineOf(component.control);
  for (let index = 0; index < enables.length; index++) used.add(enables[index].group);
  for (const node of readers) {
    if (node.combGroup !== undefined) used.add(node.combGroup);
    portsReadBy(node).forEach(note);
  }
  noteHoles(component.continuous);
  component.fsms?.forEach((fsm) => void noteHoles(fsmAssignments(fsm)));
  used.forEach((name) => {
    const group = component.groups.get(name);
    if (group) noteHoles(group.assignments);
  });
  return used;
}

/** The groups with a hole that is named anywhere but in their own done condition. Their timing is then on show. */
export const groupsWithNamedHole = derived((component: Component): ReadonlySet<string> => {
  const groups = new Set<string>();
  const note = (port: Port): unknown => port.kind === "hole" && groups.add(port.parent);
  conditionPorts(component).forEach(note);
  forEachNamedHole(component, note);
  for (const node of invokesIn(component)) holeUses(invokeBindings(node)).named.forEach(note);
  return groups;
});

/** The group that is all of a component's control, if it is an ordinary dynamic one. */
export function loneGroup(component: Component): Group | undefined {
  const body = unwrapped(component.control);
  const group = body.kind === "enable" ? component.groups.get(body.group) : undefined;
  return group?.kind === "dynamic" && !group.attributes.has(Attribute.early_done) ? group : undefined;
}
