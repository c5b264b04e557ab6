/** Finds an order of a `par`'s arms in which each sees the values from before the `par`. */
import { activeAssignments, portsReadBy } from "../../../analysis/activity.js";
import { orderByDependencies } from "../../../analysis/dependency-order.js";
import { type EffectAnalysis, OUTSIDE } from "../../../analysis/effects.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { forEachRead } from "../../../ir/assignments.js";
import { append } from "../../../ir/collections.js";
import type { Control } from "../../../ir/control.js";

export interface Accesses {
  /** Each cell that is used, and whether it may be written. */
  readonly cells: Map<string, boolean>;
  /** Whether it may depend on what another thread does at the same time. */
  readonly needsCompany: boolean;
}

export type ArmOrder =
  | { readonly kind: "order"; readonly arms: readonly number[] }
  | { readonly kind: "race"; readonly cells: readonly string[] };

/** What one statement does by itself. */
export function accessesOf(node: Control, wiring: Wiring, analysis: EffectAnalysis): Accesses {
  const { values, triggers, senses, isOpaque } = analysis.of(node);
  const cells = new Map([...values, ...triggers].map((cell) => [cell, triggers.has(cell)]));
  cells.delete(OUTSIDE);
  const awaitsOthers = [...senses].some((cell) => !triggers.has(cell));
  return { cells, needsCompany: isOpaque || awaitsOthers || readsForeignDrive(node, wiring) };
}

/** Whether a statement reads, within a cycle, a port that only other statements drive. */
function readsForeignDrive(node: Control, wiring: Wiring): boolean {
  const active = activeAssignments(wiring.scope, node);
  const driven = new Set(active.map(({ target }) => target.text));
  const read = portsReadBy(node);
  for (const each of active) forEachRead(each, (port) => read.push(port));
  return wiring.someUpstream(read, (port) => wiring.isControlled(port) && !driven.has(port.text));
}

function largestOf(parts: readonly Accesses[]): number {
  return parts.reduce((best, part, index) => (part.cells.size > parts[best].cells.size ? index : best), 0);
}

/** Uses up `parts`: the smaller are poured into the largest, which keeps deep nests near linear. */
export function mergeAccesses(parts: readonly Accesses[]): Accesses {
  const { cells } = parts[largestOf(parts)];
  for (const part of parts) {
    if (part.cells === cells) continue;
    for (const [cell, isWritten] of part.cells) cells.set(cell, isWritten || cells.get(cell) === true);
  }
  return { cells, needsCompany: parts.some((part) => part.needsCompany) };
}

export function orderArms(arms: readonly Accesses[]): ArmOrder {
  const largest = largestOf(arms);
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
  const { order, cycleOf } = orderByDependencies(earlier.map((edges) => edges.map(({ arm }) => arm)));
  const contested = earlier.flatMap((edges, writer) =>
    edges.filter(({ arm }) => cycleOf[arm] >= 0 && cycleOf[arm] === cycleOf[writer]).map(({ cell }) => cell),
  );
  return contested.length > 0
    ? { kind: "race", cells: [...new Set(contested)].sort() }
    : { kind: "order", arms: order };
}
