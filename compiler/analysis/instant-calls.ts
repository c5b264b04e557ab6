/**
 * Calls that are answered in the cycle in which they are made, because the callee's `done` follows from its `go` with no
 * register between. The callee works in the cycle of `done`, so the calling statement must stay active in it.
 */

import { forEachRead, isDoneAssignment } from "../ir/assignments.js";
import { ownPort, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute } from "../ir/attributes.js";
import { derived, mapValues } from "../ir/collections.js";
import { enable } from "../ir/control.js";
import type { Component, Group, Program, Prototype } from "../ir/program.js";
import { update } from "../ir/rewrite.js";
import { donePortFor, portsWith } from "../ir/scope.js";
import { activeAssignments } from "./activity.js";
import { primitivePaths } from "./cell-behaviour.js";
import { ProgramWiring, type Wiring } from "./wiring.js";

const wiringOf = derived((program: Program) => new ProgramWiring(program));

/** The done ports that follow from their go ports, along paths that are certain to be there. */
function instantDones(wiring: Wiring, prototype: Prototype): string[] {
  return portsWith(prototype, Attribute.go).flatMap((go) => {
    const done = donePortFor(prototype, go);
    if (!done) return [];
    const follows =
      prototype.kind === "primitive"
        ? primitivePaths(prototype, done).includes(go.name)
        : prototype.continuous.some(({ target }) => target.text === done.name) &&
          wiringOf(wiring.scope.program)
            .of(prototype)
            .someUpstream([ownPort(done.name)], (port) => port.text === go.name);
    return follows ? [done.name] : [];
  });
}

/** For each kind of cell in a component that has them, its instant done ports. Nearly always there is none. */
const instantDonesIn = derived((wiring: Wiring): ReadonlyMap<string, readonly string[]> => {
  const [seen, found] = [new Set<string>(), new Map<string, string[]>()];
  wiring.scope.component.cells.forEach(({ name, prototype }) => {
    if (seen.has(prototype)) return;
    seen.add(prototype);
    const dones = instantDones(wiring, wiring.scope.prototype(name));
    if (dones.length > 0) found.set(prototype, dones);
  });
  return found;
});

export function isInstantDone(wiring: Wiring, port: Port): boolean {
  if (port.kind !== "cell") return false;
  return instantDonesIn(wiring).get(wiring.scope.cell(port.parent).prototype)?.includes(port.name) === true;
}

/** Whether a dynamic group is still active in the cycle of `done`: it is marked so, or it waits for an instant call. */
export function isEarlyDone(wiring: Wiring, group: Group): boolean {
  if (group.attributes.has(Attribute.early_done)) return true;
  if (group.kind !== "dynamic" || instantDonesIn(wiring).size === 0) return false;
  const cone = wiring.doneCone(group);
  const reads: Port[] = [];
  for (const each of cone.size === 0 ? [] : activeAssignments(wiring.scope, enable(group)))
    if (cone.has(each) || isDoneAssignment(each)) forEachRead(each, (port) => reads.push(port));
  const driven = [...cone].map(({ target }) => target);
  const isAnswer = (port: Port): boolean =>
    isInstantDone(wiring, port) && wiring.someDownstream(driven, (other) => other.parent === port.parent);
  return wiring.someUpstream(reads, isAnswer);
}

/** Marks the groups that wait for an instant call as `early_done`, which every later pass understands. */
export function markInstantCalls(wiring: Wiring): Component {
  const { component } = wiring.scope;
  if (component.groups.size === 0 || instantDonesIn(wiring).size === 0) return component;
  const groups = mapValues(component.groups, (group) =>
    isEarlyDone(wiring, group) ? withAttribute(group, Attribute.early_done) : group,
  );
  return update(component, { groups });
}
