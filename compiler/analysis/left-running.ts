/** Finds the cells that run on after one cycle of `go`, and that some statement starts without waiting for their end. */

import { forEachAssignment, whenHigh } from "../ir/assignments.js";
import type { Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { lookUp } from "../ir/collections.js";
import { isStatic } from "../ir/control.js";
import { conjuncts, type Guard, isAlways } from "../ir/guards.js";
import { calleesFirst } from "../ir/hierarchy.js";
import type { Assignment, Group, Program } from "../ir/program.js";
import { donePortFor, Scope } from "../ir/scope.js";
import { invokeBindings, invokesIn, plainDone } from "./activity.js";
import { mayRunOn, responseTime } from "./cell-behaviour.js";
import { doneAssignments, groupsWithNamedGo } from "./holes.js";

/** A group's done is followed back through this many registers. */
const LONGEST_CHAIN = 4;

/** Whether `guard` cannot hold in `group` until `awaited` has been high: it needs that port, or a cell that it starts. */
function waitsFor(scope: Scope, group: Group, guard: Guard, awaited: string, depth = 0): boolean {
  return conjuncts(guard).some((term) => {
    if (term.kind !== "cell") return false;
    if (term.text === awaited) return true;
    if (depth === LONGEST_CHAIN || !scope.hasAttribute(term, Attribute.done)) return false;
    const starts = group.assignments.filter(
      ({ target }) => target.parent === term.parent && scope.hasAttribute(target, Attribute.go),
    );
    return starts.length > 0 && starts.every((each) => waitsFor(scope, group, whenHigh(each), awaited, depth + 1));
  });
}

/** Whether a group starts a cell in its first cycle, and holds `go` until the cell is done. */
function seesThrough(scope: Scope, group: Group, go: Port, when: Guard): boolean {
  const definition = scope.definition(go);
  const done = definition && donePortFor(scope.prototype(go.parent), definition);
  if (!done || group.kind !== "dynamic") return false;
  const awaited = `${go.parent}.${done.name}`;
  const isHeld = conjuncts(when).every(
    (term) => term.kind === "literal" || (term.kind === "not" && "text" in term.term && term.term.text === awaited),
  );
  const dones = doneAssignments(group);
  return isHeld && dones.length > 0 && dones.every((each) => waitsFor(scope, group, whenHigh(each), awaited));
}

/**
 * Whether a cell of any kind may be half way through its work when the statement that starts it ends. With no `group`,
 * `start` is an invoke's binding.
 */
export function mayAbandon(scope: Scope, start: Assignment, group?: Group): boolean {
  const { target } = start;
  const prototype = scope.prototype(target.parent);
  const response = responseTime(prototype, lookUp(prototype.ports, target.name));
  if (response === 1 || !group) return response !== 1;
  const isRepeatable = prototype.entry?.isRepeatable === true;
  const when = whenHigh(start);
  if (group.latency === undefined) {
    // Where the group outlasts the cell's done with go still high, a cell of fixed latency starts again.
    const startsAgain = response !== undefined && isAlways(when) && plainDone(group)?.parent !== target.parent;
    return (startsAgain && !isRepeatable) || !seesThrough(scope, group, target, when);
  }
  if (response === undefined) return true;
  const window = conjuncts(when).find((term) => term.kind === "time") ?? { start: 0, end: group.latency };
  const held = window.end - window.start;
  if (held === 1 && prototype.latency !== undefined) return window.start + response > group.latency;
  return isRepeatable ? held < response : held % response !== 0;
}

function startedAndLeft(scope: Scope, candidates: ReadonlySet<string>): Set<string> {
  const left = new Set<string>();
  const isStart = (port: Port): boolean =>
    port.kind === "cell" && candidates.has(port.parent) && scope.hasAttribute(port, Attribute.go);
  const interruptible = groupsWithNamedGo(scope.component);
  forEachAssignment(scope.component, (each, group) => {
    if (!isStart(each.target)) return;
    if (!group || interruptible.has(group.name) || !seesThrough(scope, group, each.target, whenHigh(each)))
      left.add(each.target.parent);
  });
  for (const node of invokesIn(scope.component)) {
    if (isStatic(node) && candidates.has(node.cell)) left.add(node.cell);
    for (const { target } of invokeBindings(node)) if (isStart(target)) left.add(target.parent);
  }
  return left;
}

/**
 * The cells' names, by component. If one that is passed by `ref` is left running, all that are passed count as such. So
 * does an instance of a component that holds one.
 */
export function findLeftRunning(program: Program): Map<string, Set<string>> {
  const types = new Set([...program.primitives.values()].filter(mayRunOn).map(({ name }) => name));
  const found = new Map<string, Set<string>>();
  const passed: [Set<string>, string][] = [];
  for (const component of types.size === 0 ? [] : program.components.values()) {
    const candidates = new Set<string>();
    component.cells.forEach(({ name, prototype }) => void (types.has(prototype) && candidates.add(name)));
    if (candidates.size === 0) continue;
    const scope = new Scope(program, component);
    const left = startedAndLeft(scope, candidates);
    found.set(component.name, left);
    const given = new Set(invokesIn(component).flatMap(({ refs }) => refs.map(([, cell]) => cell)));
    for (const cell of candidates) if (given.has(cell) || scope.cell(cell).isRef) passed.push([left, cell]);
  }
  if (passed.some(([left, cell]) => left.has(cell))) for (const [left, cell] of passed) left.add(cell);
  if (![...found.values()].some((left) => left.size > 0)) return found;
  for (const { name, cells } of calleesFirst(program)) {
    const holders = [...cells.values()].filter(({ prototype }) => found.get(prototype)?.size);
    found.set(name, new Set([...(found.get(name) ?? []), ...holders.map((cell) => cell.name)]));
  }
  return found;
}
