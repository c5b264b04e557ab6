/** Finds an order of a `par`'s arms in which each sees the values from before the `par`. */
import { activeAssignments, portsReadBy } from "../../../analysis/activity.js";
import { responseTime } from "../../../analysis/cell-behaviour.js";
import { orderByDependencies } from "../../../analysis/dependency-order.js";
import { type EffectAnalysis, OUTSIDE } from "../../../analysis/effects.js";
import { timeGroup } from "../../../analysis/group-timing.js";
import { type Exposure, isObservable } from "../../../analysis/observers.js";
import { type Accesses, mergeAccesses } from "../../../analysis/thread-sharing.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { forEachRead } from "../../../ir/assignments.js";
import { append } from "../../../ir/collections.js";
import { type Control, isStatic } from "../../../ir/control.js";
import { declaredLatency } from "../../../ir/scope.js";

export interface Arm {
  readonly cells: Accesses;
  /** Whether it may depend on what another thread does at the same time. */
  readonly needsConcurrency: boolean;
  /** Whether it may wait until a cell that it reads has changed. */
  readonly mayWait: boolean;
  /** Whether it deals with the caller, or with logic that runs by itself. */
  readonly talks: boolean;
}

export type ArmOrder =
  | { readonly kind: "order"; readonly arms: readonly number[] }
  | { readonly kind: "together" }
  | { readonly kind: "race"; readonly cells: readonly string[] };

/** What one statement does by itself. */
export function armOf(node: Control, wiring: Wiring, analysis: EffectAnalysis, exposure: Exposure): Arm {
  const { scope } = wiring;
  const effects = analysis.of(node);
  const { values, triggers, pulses, isOpaque } = effects;
  const cells = new Map([...values, ...triggers].map((cell) => [cell, triggers.has(cell)]));
  cells.delete(OUTSIDE);
  const awaitsOthers = [...pulses].some((cell) => !triggers.has(cell));
  const group = node.kind === "enable" && !isStatic(node) ? scope.group(node.group) : undefined;
  const hasFixedTime = group
    ? timeGroup(scope, group, (_, prototype, go) => responseTime(prototype, go)) !== undefined
    : node.kind !== "invoke" || declaredLatency(scope.prototype(node.cell)) !== undefined;
  return {
    cells,
    needsConcurrency: isOpaque || awaitsOthers || readsForeignDrive(node, wiring),
    mayWait: node.kind === "while" || !hasFixedTime,
    talks: isObservable(effects, exposure),
  };
}

/** Whether a statement reads, within a cycle, a port that only other statements drive. */
function readsForeignDrive(node: Control, wiring: Wiring): boolean {
  const active = activeAssignments(wiring.scope, node);
  const driven = new Set(active.map(({ target }) => target.text));
  const read = portsReadBy(node);
  for (const each of active) forEachRead(each, (port) => read.push(port));
  return wiring.someUpstream(read, (port) => wiring.isControlled(port) && !driven.has(port.text));
}

/** Uses up `parts`. */
export function mergeArms(parts: readonly Arm[]): Arm {
  return {
    cells: mergeAccesses(parts.map(({ cells }) => cells)),
    needsConcurrency: parts.some((part) => part.needsConcurrency),
    mayWait: parts.some((part) => part.mayWait),
    talks: parts.some((part) => part.talks),
  };
}

export function orderArms(arms: readonly Arm[]): ArmOrder {
  // Arms may be talking to each other by way of the caller.
  if (arms.some((arm) => arm.needsConcurrency) || arms.filter((arm) => arm.talks).length > 1)
    return { kind: "together" };
  const largest = arms.reduce((best, arm, index) => (arm.cells.size > arms[best].cells.size ? index : best), 0);
  const users = new Map<string, number[]>();
  arms.forEach(({ cells }, arm) => {
    if (arm !== largest) for (const cell of cells.keys()) append(users, cell, arm);
  });
  const earlier = arms.map((): { arm: number; cell: string }[] => []);
  for (const [cell, using] of users) {
    if (arms[largest].cells.has(cell)) using.push(largest);
    const writers = using.filter((arm) => arms[arm].cells.get(cell));
    if (writers.length > 1) return { kind: "race", cells: [cell] };
    for (const writer of writers) for (const arm of using) if (arm !== writer) earlier[writer].push({ arm, cell });
  }
  if (earlier.some((edges) => edges.some(({ arm }) => arms[arm].mayWait))) return { kind: "together" };
  const { order, cycleOf } = orderByDependencies(earlier.map((edges) => edges.map(({ arm }) => arm)));
  const contested = earlier.flatMap((edges, writer) =>
    edges.filter(({ arm }) => cycleOf[arm] >= 0 && cycleOf[arm] === cycleOf[writer]).map(({ cell }) => cell),
  );
  return contested.length > 0
    ? { kind: "race", cells: [...new Set(contested)].sort() }
    : { kind: "order", arms: order };
}
