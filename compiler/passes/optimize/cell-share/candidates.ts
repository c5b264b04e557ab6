import {
  conditionPorts,
  groupsWithNamedHole,
  invokeBindings,
  invokesIn,
  portsReadBy,
} from "../../../analysis/activity.js";
import { mayAbandon } from "../../../analysis/left-running.js";
import { isStateless, type PersistentState } from "../../../analysis/persistent-state.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { forEachPort, forEachRead } from "../../../ir/assignments.js";
import type { Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { isStatic } from "../../../ir/control.js";
import { type Cell, isPinned } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";

export type CellKind = "comb" | "register" | "other";

export function kindOf(scope: Scope, cell: Cell, persistentState: PersistentState): CellKind | undefined {
  if (isPinned(cell) || cell.attributes.has(Attribute.unshared)) return undefined;
  const prototype = scope.prototype(cell.name);
  // Sharing can chain cells in both orders, and only the zeros that @data gives up keep that from being a real loop.
  if (isStateless(prototype)) return cell.attributes.has(Attribute.data) ? undefined : "comb";
  if (!persistentState.isStateShareable(prototype)) return undefined;
  return prototype.entry?.operation === "register" ? "register" : "other";
}

/** The cells that are in use at times that the control program does not show. */
export function usedOffSchedule(wiring: Wiring, isIncomplete: boolean): Set<string> {
  const { scope } = wiring;
  const { component } = scope;
  const cells = new Set(wiring.leftRunning);
  const exclude = (port: Port): unknown => cells.add(port.parent);
  // A continuous reader is harmless if it ends in logic that only groups read: those reads count as the cell's.
  const sinks: Port[] = [];
  for (const each of component.continuous) {
    const { target } = each;
    exclude(target);
    if (
      isIncomplete ||
      target.kind !== "cell" ||
      !scope.prototype(target.parent).isComb ||
      isPinned(scope.cell(target.parent))
    )
      sinks.push(target);
  }
  for (const name of groupsWithNamedHole(component))
    for (const each of scope.group(name).assignments) forEachPort(each, (port) => sinks.push(port));
  for (const port of wiring.upstream(sinks)) exclude(port);
  // Where no idle cycle can be put before the reader, it would see the done of the cell's other user.
  const excludeDone = (port: Port): unknown => scope.hasAttribute(port, Attribute.done) && exclude(port);
  for (const each of component.continuous) forEachRead(each, excludeDone);
  conditionPorts(component).forEach(excludeDone);
  for (const group of component.groups.values()) {
    for (const each of group.assignments) {
      if (group.kind !== "dynamic") forEachRead(each, excludeDone);
      if (wiring.isGo(each.target) && mayAbandon(scope, each, group)) exclude(each.target);
    }
  }
  for (const node of invokesIn(component)) {
    for (const each of invokeBindings(node))
      if (wiring.isGo(each.target) && mayAbandon(scope, each)) exclude(each.target);
    if (!isStatic(node)) continue;
    portsReadBy(node).forEach(excludeDone);
    if (!scope.prototype(node.cell).attributes.has(Attribute.promoted))
      for (const [, cell] of node.refs) cells.add(cell);
  }
  return cells;
}
