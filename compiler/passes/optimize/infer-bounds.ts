import { activeAssignments } from "../../analysis/activity.js";
import { countOf } from "../../diagnostics/count-of.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { append } from "../../ir/collections.js";
import { type Control, childrenOf, isStatic, type While, withChildren } from "../../ir/control.js";
import { outlineOf } from "../../ir/outline.js";
import type { Cell } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { foldControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";
import { counterTestOf, tripsUntilFalse } from "./infer-bounds/trip-count.js";
import { offsetBetween } from "./pipeline-loops/aliasing.js";
import { literalOf } from "./pipeline-loops/operations.js";
import { obstacleInTest, type Surroundings, surroundingsOf, timelineOf } from "./pipeline-loops/timeline.js";
import { Trace } from "./pipeline-loops/trace.js";

/**
 * Proves how often a `while` runs, where its condition compares a register with a constant, the register is set to a
 * constant before the loop, and each iteration adds a constant to it. Promotion can then make the loop static.
 *
 *     seq { i_to_0; while i_below_8.out { ...; i_plus_2; } }   =>   seq { i_to_0; @bound(4) while ... }
 */
export const inferBounds = definePass({
  name: "infer-bounds",
  role: "optimize",
  summary: "Mark counted loops with their @bound",
  component: (component, { scope, facts, remarks }) => {
    if (!outlineOf(component.control).tests.some(isUnbounded)) return component;
    const surroundings = surroundingsOf(scope, facts);
    const { loops, writers } = survey(scope);
    const bounds = new Map<Control, number | undefined>();
    for (const place of loops) {
      // A statement that stands in two places may run a different number of times in each.
      bounds.set(place.node, bounds.has(place.node) ? undefined : boundOf(place, writers, surroundings));
    }
    const control = foldControl<Control>(component.control, (node, children) => {
      const [bound, rebuilt] = [bounds.get(node), children.length > 0 ? withChildren(node, children) : node];
      if (bound) remarks?.applied(`counted: the loop runs ${countOf(bound, "time")}`, node.span);
      return bound ? withAttribute(rebuilt, Attribute.bound, bound) : rebuilt;
    });
    return update(component, { control });
  },
});

/** A register with more writers than this is no counter. */
const MOST_WRITERS = 64;

/** A statement, and where it stands. */
interface Place<Node extends Control = Control> {
  readonly node: Node;
  /** Its number in program order, and the first number after those of the statements in it. */
  readonly index: number;
  end: number;
  /** The number of the outermost statement that runs exactly when this one does, and keeps program order. */
  readonly region: number;
}

function isUnbounded(node: Control): node is While {
  return node.kind === "while" && !node.attributes.has(Attribute.bound);
}

/** Finds the loops, and for each cell the statements that may write it. */
function survey(scope: Scope): { loops: Place<While>[]; writers: Map<string, Place[]> } {
  const loops: Place<While>[] = [];
  const writers = new Map<string, Place[]>();
  const pending: ({ node: Control; region?: number } | { closes: Place })[] = [{ node: scope.component.control }];
  let count = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ("closes" in next) {
      next.closes.end = count;
      continue;
    }
    const { node, region = count } = next;
    const place = { node, region, index: count, end: ++count };
    if (isUnbounded(node)) {
      loops.push(place as Place<While>);
      pending.push({ closes: place });
    }
    const lent = node.kind === "invoke" ? node.refs.map(([, cell]) => cell) : [];
    for (const cell of new Set([...activeAssignments(scope, node).map(({ target }) => target.parent), ...lent]))
      append(writers, cell, place);
    const keepsOrder = node.kind === "seq" || (node.kind === "par" && !isStatic(node));
    for (const child of childrenOf(node).toReversed())
      pending.push({ node: child, region: keepsOrder ? region : undefined });
  }
  return { loops, writers };
}

/** What a statement leaves in a register: a constant, or a constant more than it held. */
function effectOn(register: Cell, { node }: Place, surroundings: Surroundings): { value?: bigint; step?: bigint } {
  const timeline = node.kind === "enable" || node.kind === "invoke" ? timelineOf(node, surroundings) : undefined;
  const trace = timeline && new Trace(surroundings, timeline).run();
  const written = trace?.obstacles.length === 0 ? trace.written.get(register)?.node : undefined;
  return trace && written ? { value: literalOf(written), step: offsetBetween(trace.initial(register), written) } : {};
}

function boundOf(
  loop: Place<While>,
  writers: ReadonlyMap<string, Place[]>,
  surroundings: Surroundings,
): number | undefined {
  if (obstacleInTest(loop.node, surroundings)) return undefined;
  const idle = new Trace(surroundings, { leaves: [], tests: [], length: 0, occupied: new Set() });
  const test = counterTestOf(idle.valueAtStart(loop.node.condition));
  const all = (test && writers.get(test.counter.name)) ?? [];
  if (!test || all.length > MOST_WRITERS) return undefined;
  const start = all.findLast(({ index }) => index < loop.index);
  const [step, other] = all.filter(({ index }) => index > loop.index && index < loop.end);
  if (start?.region !== loop.region || step?.region !== loop.index + 1 || other) return undefined;
  const first = effectOn(test.counter, start, surroundings).value;
  const stride = effectOn(test.counter, step, surroundings).step;
  return first === undefined || !stride ? undefined : tripsUntilFalse(test, first, stride);
}
