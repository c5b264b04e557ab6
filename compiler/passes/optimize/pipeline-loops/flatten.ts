/**
 * Makes one loop of a perfect nest, so that its pipeline fills and drains only once.
 *
 *     while rows { start; while columns { body; } step; }   =>   start; while rows { body; if !columns { step; start; } }
 */
import { Attribute } from "../../../ir/attribute-table.js";
import { NO_ATTRIBUTES, numberAttribute } from "../../../ir/attributes.js";
import { type Control, EMPTY, seq, type While } from "../../../ir/control.js";
import type { Cell } from "../../../ir/program.js";
import { literalOf, neededBy } from "./operations.js";
import { type Surroundings, timelineOf } from "./timeline.js";
import { Trace } from "./trace.js";

export interface FlatNest {
  readonly inner: While;
  readonly innerTrips: number;
  /** What has to run once before `loop`. */
  readonly start: readonly Control[];
  readonly loop: While;
}

/** `isReadLater` tells whether anything outside `outer` reads a register. */
export function flatten(
  outer: While,
  surroundings: Surroundings,
  isReadLater: (register: Cell) => boolean,
): FlatNest | undefined {
  const children = outer.body.kind === "seq" ? outer.body.children : [];
  const at = children.findIndex(({ kind }) => kind === "while");
  const inner = children[at];
  // The flat loop runs the body before it asks whether the row is over.
  const innerTrips = inner && numberAttribute(inner.attributes, Attribute.bound);
  if (inner?.kind !== "while" || !innerTrips || inner.combGroup !== undefined) return undefined;
  const [start, step] = [seq(children.slice(0, at)), seq(children.slice(at + 1))];
  const [starting, working] = [start, inner.body].map((each) => timelineOf(each, surroundings));
  if (!starting || !working) return undefined;
  const trace = new Trace(surroundings, starting);
  const tested = neededBy([trace.valueAtStart(outer.condition)]).flatMap((node) =>
    node.kind === "register" ? node.cell.name : [],
  );
  // The outer condition is now tested within a row too, and `start` runs once more after the last.
  if (tested.some((name) => starting.occupied.has(name) || working.occupied.has(name))) return undefined;
  if (trace.run().obstacles.length > 0) return undefined;
  if ([...trace.contents.written].some(([cell, { node }]) => literalOf(node) === undefined || isReadLater(cell)))
    return undefined;
  const endOfRow: Control = {
    kind: "if",
    condition: inner.condition,
    whenTrue: EMPTY,
    whenFalse: seq([step, start]),
    attributes: NO_ATTRIBUTES,
  };
  return { inner, innerTrips, start: start.children, loop: { ...outer, body: seq([inner.body, endOfRow]) } };
}
