import { conditionPorts, groupsWithNamedHole, invokesIn, plainDone, portsReadBy } from "../../../analysis/activity.js";
import { responseTime } from "../../../analysis/cell-behaviour.js";
import { type Forgetting, isStateless } from "../../../analysis/forgetting.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { forEachPort, forEachRead } from "../../../ir/assignments.js";
import type { Port } from "../../../ir/atoms.js";
import { isStatic } from "../../../ir/control.js";
import { conjuncts } from "../../../ir/guards.js";
import { type Assignment, type Cell, type Group, isPinned, type PortDefinition } from "../../../ir/program.js";
import { declaredLatency, type Scope } from "../../../ir/scope.js";
import { UNSHARED } from "../keep-cheap-cells.js";

export type CellKind = "comb" | "register" | "other";

export function kindOf(scope: Scope, cell: Cell, forgetting: Forgetting): CellKind | undefined {
  if (isPinned(cell) || cell.attributes.has(UNSHARED)) return undefined;
  const prototype = scope.prototype(cell.name);
  if (isStateless(prototype)) return "comb";
  if (!forgetting.isForgetful(prototype)) return undefined;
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
  const excludeDone = (port: Port): unknown => scope.hasAttribute(port, "done") && exclude(port);
  for (const each of component.continuous) forEachRead(each, excludeDone);
  conditionPorts(component).forEach(excludeDone);
  for (const group of component.groups.values()) {
    for (const each of group.assignments) {
      if (group.kind !== "dynamic") forEachRead(each, excludeDone);
      if (wiring.isGo(each.target) && leavesRunning(scope, group, each)) exclude(each.target);
    }
  }
  for (const node of invokesIn(component)) {
    for (const [, port] of node.outputs) if (wiring.isGo(port) && !answersAtOnce(scope, port)) exclude(port);
    if (!isStatic(node)) continue;
    portsReadBy(node).forEach(excludeDone);
    if (!scope.prototype(node.cell).attributes.has("promoted")) for (const [, cell] of node.refs) cells.add(cell);
  }
  return cells;
}

function answersAtOnce(scope: Scope, go: Port): boolean {
  return responseTime(scope.prototype(go.parent), scope.definition(go) as PortDefinition) === 1;
}

/** Whether a cell that a group starts may be half way through its work when the group ends. */
function leavesRunning(scope: Scope, group: Group, start: Assignment): boolean {
  const { target, guard } = start;
  if (answersAtOnce(scope, target)) return false;
  const prototype = scope.prototype(target.parent);
  const isRepeatable = prototype.entry?.isRepeatable === true;
  if (group.latency === undefined) {
    const done = scope.portOf(target.parent, "done")?.text;
    if (done !== undefined && plainDone(group)?.text === done) return false;
    const readsDone = (each: Assignment): boolean => {
      let isRead = false;
      forEachRead(each, (port) => {
        isRead ||= port.text === done;
      });
      return isRead;
    };
    const startsAgain = declaredLatency(prototype) !== undefined && !isRepeatable && !readsDone(start);
    return startsAgain || !group.assignments.some(readsDone);
  }
  const response = responseTime(prototype, scope.definition(target) as PortDefinition);
  if (response === undefined) return true;
  const window = conjuncts(guard).find((term) => term.kind === "time") ?? { start: 0, end: group.latency };
  const held = window.end - window.start;
  if (held === 1 && prototype.latency !== undefined) return window.start + response > group.latency;
  return isRepeatable ? held < response : held % response !== 0;
}
