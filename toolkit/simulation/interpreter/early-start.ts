/** What a schedule must know before it starts a statement earlier, or later, than the plain rules do. */

import {
  activeAssignments,
  doneReads,
  invokeHandshake,
  plainDone,
  portsReadBy,
} from "../../../compiler/analysis/activity.js";
import { responseTime } from "../../../compiler/analysis/cell-behaviour.js";
import { forEachRead, isDoneAssignment } from "../../../compiler/ir/assignments.js";
import { cellPort, hole, ownPort, type Port } from "../../../compiler/ir/atoms.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { type Block, type Control, combGroupOf } from "../../../compiler/ir/control.js";
import { isAlways } from "../../../compiler/ir/guards.js";
import type { Prototype } from "../../../compiler/ir/program.js";
import { interfacePort, portsWith } from "../../../compiler/ir/scope.js";
import type { Instance } from "./instance.js";
import type { Signal } from "./netlist.js";

/** Keeps the work linear where `par`s nest deeply. */
const MOST_OPENING_STATEMENTS = 64;

/** The ports that decide where control goes from a statement: its condition, or what it waits for. */
export function decidingPorts({ scope }: Instance, node: Control): readonly Port[] {
  if (node.kind === "enable") return doneReads(scope.group(node.group));
  if (node.kind !== "invoke") return portsReadBy(node);
  const { done } = invokeHandshake(scope, node);
  return done ? [done] : [];
}

function isOfRef({ scope }: Instance, port: Port): boolean {
  return port.kind === "cell" && scope.cell(port.parent).isRef;
}

/** Whether `ports` follow from registers alone, so that starting a statement cannot change them within the cycle. */
export function areRegistered(instance: Instance, ports: readonly Port[]): boolean {
  const { wiring } = instance;
  return !wiring.someUpstream(
    ports,
    (port) =>
      port.kind === "own" ||
      wiring.isControlled(port) ||
      (isOfRef(instance, port) && wiring.inputsBehind(port).length > 0),
  );
}

/** Whether `ports` depend on a `ref` cell, which the caller takes away when it sees `done`. */
export function dependOnCaller(instance: Instance, ports: readonly Port[]): boolean {
  return instance.wiring.someUpstream(ports, (port) => isOfRef(instance, port));
}

/** The `done` ports that a statement can see: those that it reads, through any wires, and those of the cells it drives. */
function visibleDones(instance: Instance, node: Control): { owner: Instance; port: Port }[] | undefined {
  const { scope, wiring } = instance;
  const assignments = activeAssignments(scope, node);
  const written = oneCycleWrite(instance, node);
  const reads = portsReadBy(node);
  for (const each of assignments)
    if (written === undefined || !isDoneAssignment(each)) forEachRead(each, (port) => reads.push(port));
  const driven = new Set(node.kind === "invoke" ? node.refs.map(([, cell]) => cell) : []);
  wiring.someDownstream(
    assignments.map(({ target }) => target),
    (port) => {
      if (port.kind === "cell") driven.add(port.parent);
      return false;
    },
  );
  if (node.kind === "invoke") driven.add(node.cell);
  if (written !== undefined) driven.delete(written);
  for (const cell of driven)
    for (const { name } of portsWith(scope.prototype(cell), Attribute.done)) reads.push(cellPort(cell, name));

  const dones: { owner: Instance; port: Port }[] = [];
  const pending = [{ owner: instance, roots: reads }];
  for (const { owner, roots } of pending) {
    for (const port of owner.wiring.upstream(roots)) {
      const isOutput = owner.scope.definition(port)?.direction === "output";
      // A hole, or a bit that the caller drives, may carry a done, and there is no telling whose.
      const isForeign = port.kind !== "cell" || isOfRef(owner, port);
      if (owner === instance && isForeign && !isOutput && scope.width(port) === 1) return undefined;
      if (port.kind !== "cell" || !isOutput) continue;
      const child = isOfRef(owner, port) ? undefined : owner.children.get(port.parent);
      if (owner.scope.hasAttribute(port, Attribute.done)) dones.push({ owner, port });
      else if (child) pending.push({ owner: child, roots: [ownPort(port.name)] });
    }
  }
  return dones;
}

/** The cell that a dynamic group writes and waits for, if that is sure to take one cycle. */
export function oneCycleWrite(instance: Instance, node: Control): string | undefined {
  const { scope } = instance;
  const group = node.kind === "enable" ? scope.group(node.group) : undefined;
  const done = group?.kind === "dynamic" && !group.attributes.has(Attribute.early_done) ? plainDone(group) : undefined;
  if (!group || done?.kind !== "cell" || instance.hasNamedGo(group) || !scope.hasAttribute(done, Attribute.done))
    return undefined;
  const prototype = scope.prototype(done.parent);
  const go = interfacePort(prototype, "go");
  if (prototype.kind !== "primitive" || !go || responseTime(prototype, go) !== 1) return undefined;
  const { text } = cellPort(done.parent, go.name);
  const isRaised = group.assignments.some(
    ({ target, source, guard }) => target.text === text && isAlways(guard) && isAlways(source),
  );
  return isRaised ? done.parent : undefined;
}

/** Whether a cell may still be at work in the cycle after its `go`. */
export function takesSeveralCycles(prototype: Prototype): boolean {
  const go = interfacePort(prototype, "go");
  return go !== undefined && responseTime(prototype, go) !== 1;
}

/** Whether a static group starts such a cell. The next statement may be there to catch its `done`, and is not held back. */
export function leavesCellRunning({ scope, wiring }: Instance, node: Control): boolean {
  if (node.kind !== "enable" || node.latency === undefined) return false;
  return wiring.someDownstream(
    activeAssignments(scope, node).map(({ target }) => target),
    (port) => wiring.isGo(port) && takesSeveralCycles(scope.prototype(port.parent)),
  );
}

/** The statements that do work in the first cycle of `root`; undefined if that takes a test, or they are very many. */
function openingStatements(root: Control): Control[] | undefined {
  const [pending, opening] = [[root], [] as Control[]];
  for (const node of pending) {
    if (pending.length > MOST_OPENING_STATEMENTS) return undefined;
    if (node.kind === "enable" || node.kind === "invoke" || combGroupOf(node) !== undefined) opening.push(node);
    else if (node.kind === "par") for (const child of node.children) pending.push(child);
    else if (node.kind === "seq" && node.children.length > 0) pending.push(node.children[0]);
    else return undefined;
    if (node.latency === 0) return undefined;
  }
  return opening;
}

/** High in a cycle in which `root` must not start, since it could take an earlier `done` for its own. */
export function mustWait(instance: Instance, root: Control): Signal {
  const { netlist } = instance;
  const signals: Signal[] = [];
  const opening = openingStatements(root);
  for (const node of opening ?? []) {
    const awaited = node.latency === undefined && !("condition" in node) ? decidingPorts(instance, node) : [];
    const dones = areRegistered(instance, awaited) ? visibleDones(instance, node) : undefined;
    if (!dones?.every(({ owner, port }) => areRegistered(owner, [port]))) return netlist.high;
    for (const { owner, port } of dones) signals.push(owner.signal(port));
    // A group that is already done would end in the cycle of its start, and a loop would lose an iteration.
    if (node.kind === "enable" && awaited.length > 0 && oneCycleWrite(instance, node) === undefined)
      signals.push(instance.signal(hole(node.group, "done")));
  }
  return opening ? netlist.any(...signals) : netlist.high;
}

/** Whether one arm of a `par` reads, in its first cycle, what only another arm drives in that cycle. */
export function armsShareFirstCycle({ scope, wiring }: Instance, { children }: Block): boolean {
  const arms = children.map((arm) => (openingStatements(arm) ?? []).flatMap((node) => activeAssignments(scope, node)));
  const driven = new Set(arms.flat().map(({ target }) => target.text));
  return arms.some((assignments) => {
    const [own, reads] = [new Set(assignments.map(({ target }) => target.text)), [] as Port[]];
    for (const each of assignments) forEachRead(each, (port) => reads.push(port));
    return wiring.upstream(reads).some(({ text }) => driven.has(text) && !own.has(text));
  });
}
