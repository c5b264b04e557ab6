/** Recognises groups that do nothing but call one cell, and writes them as invokes. */

import { groupsWithNamedHole, plainDone } from "../analysis/activity.js";
import type { Wiring } from "../analysis/wiring.js";
import { byTarget, isDoneAssignment, mapReads, reassign, whenHigh } from "../ir/assignments.js";
import { type Atom, cellPort, LOW } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import type { Invoke } from "../ir/control.js";
import { Draft } from "../ir/draft.js";
import { isAlways } from "../ir/guards.js";
import type { Assignment, Component, Group } from "../ir/program.js";
import { portsWith } from "../ir/scope.js";
import { mapControl } from "../ir/traverse.js";

/** The cell that a group starts and waits for, if all else that it drives is combinational. */
function calleeOf(wiring: Wiring, group: Group): string | undefined {
  const { scope } = wiring;
  const done = group.kind === "dynamic" && !group.attributes.has(Attribute.early_done) ? plainDone(group) : undefined;
  if (done?.kind !== "cell" || !scope.hasAttribute(done, Attribute.done) || wiring.inputsBehind(done).length > 0)
    return undefined;
  const callee = scope.prototype(done.parent);
  const [go, otherGo] = portsWith(callee, Attribute.go);
  const hasRefs = callee.kind === "component" && [...callee.cells.values()].some((cell) => cell.isRef);
  if (!go || otherGo || hasRefs || portsWith(callee, Attribute.done).length > 1 || callee.latency !== undefined)
    return undefined;
  const body = group.assignments.filter((each) => !isDoneAssignment(each));
  const starts = body.filter(({ target }) => target.text === cellPort(done.parent, go.name).text);
  if (starts.length !== 1 || !isAlways(whenHigh(mapReads(starts[0], (port) => (port.text === done.text ? LOW : port)))))
    return undefined;
  const isHelper = ({ target }: Assignment): boolean =>
    target.kind === "cell" && (target.parent === done.parent || scope.prototype(target.parent).isComb);
  return body.every(isHelper) ? done.parent : undefined;
}

function asInvoke(wiring: Wiring, draft: Draft, group: Group, cell: string): Omit<Invoke, "attributes"> {
  const { scope } = wiring;
  const body = group.assignments.filter((each) => !isDoneAssignment(each));
  const helping = body.filter(({ target }) => target.parent !== cell);
  const inputs: [string, Atom][] = [];
  for (const drivers of byTarget(
    body.filter(({ target }) => target.parent === cell && !scope.hasAttribute(target, Attribute.go)),
  ).values()) {
    const [{ target, source, guard }] = drivers;
    const wire =
      drivers.length === 1 && isAlways(guard)
        ? undefined
        : draft.addWire(`${target.name}_guarded_wire`, scope.width(target));
    if (wire) for (const each of drivers) helping.push(reassign(each, wire.in, each.source, each.guard));
    inputs.push([target.name, wire?.out ?? source]);
  }
  const combGroup = helping.length === 0 ? undefined : draft.addCombGroup("comb_invoke", helping).name;
  return { kind: "invoke", cell, refs: [], inputs, outputs: [], combGroup };
}

/** Replaces each group that calls a cell which `isChosen` accepts. */
export function callGroupsToInvokes(wiring: Wiring, isChosen: (cell: string) => boolean): Component {
  const { component } = wiring.scope;
  const draft = new Draft(component);
  const invokes = new Map<string, Omit<Invoke, "attributes">>();
  for (const group of component.groups.values()) {
    const cell = calleeOf(wiring, group);
    if (cell === undefined || !isChosen(cell) || groupsWithNamedHole(component).has(group.name)) continue;
    invokes.set(group.name, asInvoke(wiring, draft, group, cell));
    draft.removeGroup(group.name);
  }
  if (invokes.size === 0) return component;
  const control = mapControl(component.control, (node) => {
    const invoke = node.kind === "enable" ? invokes.get(node.group) : undefined;
    return invoke ? { ...invoke, attributes: node.attributes, span: node.span } : node;
  });
  return draft.finish({ control });
}
