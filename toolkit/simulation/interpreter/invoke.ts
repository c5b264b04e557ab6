import { invokeBindings, invokeHandshake } from "../../../compiler/analysis/activity.js";
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { raise } from "../../../compiler/ir/assignments.js";
import { cellPort, ownPort, type Port } from "../../../compiler/ir/atoms.js";
import type { Invoke } from "../../../compiler/ir/control.js";
import type { Assignment } from "../../../compiler/ir/program.js";
import type { Instance, Thread } from "./instance.js";
import type { Signal } from "./netlist.js";
import { SimulationError } from "./simulation-error.js";

interface InvokeTiming {
  /** High from the first cycle to the last, which for a dynamic invoke is that of `done`. */
  readonly active: Signal;
  /** When the callee's go is high, if that is less than all the time that it works. */
  readonly go?: Signal;
  readonly done?: Signal;
}

/** Connects an invoke's arguments, results, `with` group and `ref` cells for as long as it runs. */
export function connectInvoke(instance: Instance, node: Invoke, thread: Thread, timing: InvokeTiming): void {
  const { netlist, scope } = instance;
  const handshake = invokeHandshake(scope, node);
  const isBusy = netlist.unless(timing.active, timing.done ?? netlist.low);
  const withAssignments = node.combGroup === undefined ? [] : scope.group(node.combGroup).assignments;
  const start = handshake.go ? [raise(handshake.go, undefined, node.span)] : [];
  const assignments = [...withAssignments, ...invokeBindings(node), ...start];
  const callee = instance.children.get(node.cell);
  const done = timing.done && handshake.done;
  const cone = instance.wiring.coneWithin(done ? [done] : [], assignments);
  // From outside, a done that comes from a ref cell seems to depend on every input. Inside, it shows which.
  const behind = done && callee && cone.size > 0 && node.refs.length > 0 ? portsBehind(callee, done) : undefined;
  const isNeeded = (port: string): boolean => cone.size > 0 && (behind?.has(port) ?? true);
  const timeOf = (each: Assignment): Signal =>
    cone.has(each) && (each.target.parent !== node.cell || isNeeded(each.target.name)) ? timing.active : isBusy;
  const drivers = assignments.map((each) => instance.connect(each, (each === start[0] && timing.go) || timeOf(each)));
  instance.addSite(node, isBusy, thread, drivers.slice(withAssignments.length));
  checkRefs(instance, node, callee);
  // A callee whose done follows from its inputs needs its ref cells in that cycle too.
  if (callee)
    for (const [ref, given] of node.refs)
      bind(instance, given, callee, ref, (port) => (isNeeded(port) ? timing.active : isBusy), node);
}

/** The ports inside a callee that its `done` depends on within a cycle. Undefined if that goes by what is active. */
function portsBehind({ wiring }: Instance, done: Port): Set<string> | undefined {
  const ports = wiring.upstream([ownPort(done.name)]);
  return ports.some((port) => wiring.isControlled(port)) ? undefined : new Set(ports.map(({ text }) => text));
}

/** The interpreter runs no validation pass, so a binding may be anything that loads. */
function checkRefs(caller: Instance, node: Invoke, callee: Instance | undefined): void {
  const refuse = (message: string): never => {
    throw new SimulationError("unsupported", message, node.span);
  };
  const bound = new Map(node.refs);
  for (const name of bound.keys())
    if (!callee?.scope.component.cells.get(name)?.isRef) refuse(`${node.cell} has no ref cell named ${name}`);
  if (!callee) return;
  for (const { name, isRef } of callee.scope.component.cells.values()) {
    if (!isRef) continue;
    const given = bound.get(name) ?? refuse(`the ref cell ${name} of ${node.cell} is not bound`);
    for (const port of callee.scope.prototype(name).ports.values()) {
      const [inner, outer] = [callee.ports.get(cellPort(name, port.name).text), cellPort(given, port.name)];
      if (!inner) continue;
      if (caller.scope.definition(outer)?.direction !== port.direction || caller.scope.width(outer) !== inner.width) {
        const lack = `it has no ${port.direction} named ${port.name} of width ${inner.width}`;
        refuse(`${given} cannot stand in for the ref cell ${name}: ${lack}`);
      }
    }
  }
}

/** A `ref` cell is a set of bare ports. Binding joins them to the caller's cell, which an idle port, being zero, leaves alone. */
function bind(
  caller: Instance,
  given: string,
  callee: Instance,
  ref: string,
  whenJoined: (port: string) => Signal,
  { span }: Invoke,
): void {
  const { netlist } = caller;
  for (const { name, direction } of callee.scope.prototype(ref).ports.values()) {
    const inner = callee.ports.get(cellPort(ref, name).text);
    if (!inner) continue;
    const [outer, when] = [caller.signal(cellPort(given, name)), whenJoined(cellPort(ref, name).text)];
    if (direction === "input")
      netlist.drive(outer, inner, netlist.all(when, inner), span, { within: when, isBinding: true });
    else netlist.drive(inner, outer, when, span);
  }
  passOnRefs(caller.children.get(given), callee.children.get(ref), whenJoined(ref), span);
}

/** A `ref` cell that is itself invoked with `ref` cells passes them on, and theirs too. Each level turns the direction round. */
function passOnRefs(real: Instance | undefined, stub: Instance | undefined, when: Signal, span?: Span): void {
  if (!real || !stub) return;
  const { netlist, scope } = real;
  for (const { name: cell, isRef } of scope.component.cells.values()) {
    if (!isRef) continue;
    for (const { name, direction } of scope.prototype(cell).ports.values()) {
      const [own, other] = [real, stub].map(({ ports }) => ports.get(cellPort(cell, name).text));
      if (!own || !other) continue;
      if (direction === "input") netlist.drive(other, own, when, span);
      else netlist.drive(own, other, when, span);
    }
    passOnRefs(stub.children.get(cell), real.children.get(cell), when, span);
  }
}
