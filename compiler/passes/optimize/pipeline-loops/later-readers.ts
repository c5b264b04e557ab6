/** What a loop leaves behind that the rest of its component may read. */
import { activeAssignments, portsReadBy } from "../../../analysis/activity.js";
import { forEachRead } from "../../../ir/assignments.js";
import { cellPort, type Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { append, increment } from "../../../ir/collections.js";
import type { Control } from "../../../ir/control.js";
import type { Scope } from "../../../ir/scope.js";
import { foldControl, walkControl } from "../../../ir/traverse.js";
import { neededBy } from "./operations.js";
import { roleOf } from "./roles.js";
import { type Surroundings, timelineOf } from "./timeline.js";
import { Trace } from "./trace.js";

/** Visits the cells whose values one statement names, or lends to a callee. */
function forEachCellRead(scope: Scope, node: Control, visit: (cell: string) => void): void {
  const note = (port: Port): unknown =>
    port.kind === "cell" && !scope.hasAttribute(port, Attribute.done) && visit(port.parent);
  for (const each of activeAssignments(scope, node)) forEachRead(each, note);
  portsReadBy(node).forEach(note);
  if (node.kind === "invoke") for (const [, cell] of node.refs) visit(cell);
}

/** How many times the statements under `root` name each cell's value. */
export function countReads(scope: Scope, root: Control): Map<string, number> {
  const counts = new Map<string, number>();
  walkControl(root, (node) => forEachCellRead(scope, node, (cell) => increment(counts, cell)));
  return counts;
}

/** What a statement does with the results of multipliers and sequential memories. */
interface Summary {
  /** Those that it may read before it has replaced them, and before any loop. */
  readonly exposed: ReadonlySet<string>;
  /** Those that it is sure to have replaced since its last loop. */
  readonly replaced: ReadonlySet<string>;
  readonly hasLoop: boolean;
}

/** The multipliers and sequential memories whose result may be read with a loop's edge between it and its making. */
export function resultsKeptAcrossLoops(surroundings: Surroundings): Set<string> {
  const { wiring } = surroundings.effects;
  const { scope } = wiring;
  const kept = new Set<string>();
  const hasResult = (cell: string): boolean => ["multiplier", "sequential-memory"].includes(roleOf(scope, cell) ?? "");
  // To read a cell of logic is to read the results that continuous assignments bring to it.
  const resultsBehind = new Map<string, string[]>();
  for (const cell of scope.component.cells.keys()) {
    if (!hasResult(cell) || !wiring.isWiredOut(cell)) continue;
    const result = cellPort(cell, roleOf(scope, cell) === "multiplier" ? "out" : "read_data");
    const escapes = (port: Port): boolean => {
      if (port.text === result.text) return false;
      append(resultsBehind, port.parent, cell);
      return port.kind !== "cell" || roleOf(scope, port.parent) !== "logic";
    };
    if (wiring.someDownstream([result], escapes)) kept.add(cell);
  }
  const own = (node: Control): Summary => {
    const named = new Set<string>();
    forEachCellRead(scope, node, (cell) => {
      for (const each of hasResult(cell) ? [cell] : (resultsBehind.get(cell) ?? [])) named.add(each);
    });
    const isLeaf = node.kind === "enable" || node.kind === "invoke";
    const startsOne = isLeaf && [...surroundings.effects.of(node).triggers].some(hasResult);
    const timeline = startsOne ? timelineOf(node, surroundings) : undefined;
    const trace = timeline && new Trace(surroundings, timeline).run();
    if (!trace || trace.obstacles.length > 0) return { exposed: named, replaced: new Set(), hasLoop: false };
    const unknowns = neededBy(trace.leftBehind).filter((each) => each.kind === "unknown");
    const isExposed = (cell: string): boolean =>
      !timeline.occupied.has(cell) || unknowns.some(({ leftIn }) => (leftIn ?? cell) === cell);
    const replaced = [...trace.contents.results].flatMap(([cell, { kind }]) => (kind === "unknown" ? [] : [cell]));
    return { exposed: new Set([...named].filter(isExposed)), replaced: new Set(replaced), hasLoop: false };
  };
  const { exposed } = foldControl<Summary>(scope.component.control, (node, children) => {
    const parts = [own(node), ...children];
    const isLoop = node.kind === "while" || node.kind === "repeat";
    const [exposed, replaced] = [new Set<string>(), new Set<string>()];
    let hasLoop = isLoop;
    for (const part of parts) {
      const follows = node.kind === "seq";
      for (const cell of part.exposed)
        if (!(follows && replaced.has(cell))) (isLoop || (follows && hasLoop) ? kept : exposed).add(cell);
      if (follows && part.hasLoop) replaced.clear();
      if (!isLoop && node.kind !== "if") for (const cell of part.replaced) replaced.add(cell);
      hasLoop ||= part.hasLoop;
    }
    return { exposed, replaced, hasLoop };
  });
  for (const cell of exposed) kept.add(cell);
  return kept;
}
