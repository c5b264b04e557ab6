import { byTarget, forEachRead } from "../ir/assignments.js";
import type { Port } from "../ir/atoms.js";
import { append, derived, increment, memoized } from "../ir/collections.js";
import { ALWAYS, anyOf } from "../ir/guards.js";
import { outlineOf } from "../ir/outline.js";
import type { Assignment, Component } from "../ir/program.js";
import { invokeBindings, invokesIn, portsReadBy } from "./activity.js";
import { implies } from "./implication.js";

/** The ports that statements read, under the name of the `with` group that is active then, or "" for none. */
export const portsReadByControl = derived((component: Component): ReadonlyMap<string, readonly Port[]> => {
  const ports = new Map<string, Port[]>();
  for (const node of outlineOf(component.control).readers)
    for (const port of portsReadBy(node)) append(ports, node.combGroup ?? "", port);
  return ports;
});

/**
 * The cells that something reads without driving all their inputs itself, so that it may count on a group that runs
 * beside it. What a group drives into any other combinational cell matters to that group alone.
 */
export const exposedCells = derived((component: Component): ReadonlySet<string> => {
  const readByControl = portsReadByControl(component);
  const exposed = new Set((readByControl.get("") ?? []).map((port) => port.parent));
  for (const each of component.continuous) forEachRead(each, (port) => exposed.add(port.parent));
  /** For each cell, how many assignments in groups and invokes drive each of its inputs. */
  const inputs = new Map<string, Map<string, number>>();
  const count = ({ target }: Assignment): unknown =>
    increment(
      memoized(inputs, target.parent, () => new Map()),
      target.text,
    );
  for (const group of component.groups.values()) group.assignments.forEach(count);
  for (const node of invokesIn(component)) {
    invokeBindings(node).forEach(count);
    for (const [, cell] of node.refs) exposed.add(cell);
  }
  for (const group of component.groups.values()) {
    const own = byTarget(group.assignments);
    const check = ({ parent }: Port): void =>
      inputs.get(parent)?.forEach((drivers, input) => {
        const guards = (own.get(input) ?? []).map(({ guard }) => guard);
        if (guards.length < drivers && !implies(ALWAYS, anyOf(guards))) exposed.add(parent);
      });
    for (const each of group.assignments) forEachRead(each, check);
    readByControl.get(group.name)?.forEach(check);
  }
  return exposed;
});
