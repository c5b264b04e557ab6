import { barrierId } from "../../analysis/barriers.js";
import { testHasEffects } from "../../analysis/observers.js";
import { loopsWithoutGap } from "../../analysis/restart.js";
import type { Wiring } from "../../analysis/wiring.js";
import { warning } from "../../diagnostics/diagnostic.js";
import { Attribute } from "../../ir/attribute-table.js";
import { carriedTo, numberAttribute } from "../../ir/attributes.js";
import {
  asStatic,
  bodyLatency,
  type Control,
  seq,
  unwrapped,
  type While,
  withEquivalentChildren,
} from "../../ir/control.js";
import { update } from "../../ir/rewrite.js";
import { findControl, foldControl, mapControl } from "../../ir/traverse.js";
import { LIMITS } from "../../limits.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/**
 * Writes out a loop whose `@bound` gives its number of iterations. That saves the tests, and lets static-promotion
 * schedule across iterations.
 *
 *     @bound(3) while lt.out with cond { a; }   =>   seq { a; a; a; }
 */
export const unrollBound = definePass({
  name: "unroll-bound",
  role: "optimize",
  summary: "Replace each while loop that has a @bound by that many copies of its body",
  component: (component, { scope, facts, report }) => {
    const replaced = new Set<string>();
    let budget: number = LIMITS.unrolledSize;
    const { control } = foldControl<{ control: Control; size: number }>(component.control, (before, below) => {
      const node = withEquivalentChildren(
        before,
        below.map((child) => child.control),
      );
      const size = below.reduce((sum, child) => sum + child.size, 1);
      const count = numberAttribute(node.attributes, Attribute.bound);
      if (node.kind !== "while" || count === undefined || !canUnroll(node, count)) return { control: node, size };
      if (testHasEffects(scope, node, facts.effects(component), facts.observers.of(component)))
        return { control: node, size };
      const copied = count * (size - 1);
      if (copied > budget) {
        const message = `this loop stays: unrolling would copy more than ${LIMITS.unrolledSize} statements`;
        report(warning(message, node.span ?? component.span));
        return { control: node, size };
      }
      budget -= copied;
      if (node.combGroup !== undefined) replaced.add(node.combGroup);
      // With no iteration, any group may have lost its last use.
      if (count === 0) for (const name of component.groups.keys()) replaced.add(name);
      return { control: unrolled(node, count, facts.wiring.of(component)), size: copied + 1 };
    });
    return dropReplacedGroups(update(component, { control }), replaced);
  },
});

function canUnroll(loop: While, count: number): boolean {
  // After compile-static, only the loop itself can say that its iterations have no gap.
  if (loopsWithoutGap(loop) && bodyLatency(loop.body) === 0) return false;
  // A lone copy of a par would count as part of the par around the loop, and share its barriers.
  const body = unwrapped(loop.body);
  return count !== 1 || body.kind !== "par" || !findControl(body, (node) => barrierId(node) !== undefined);
}

function unrolled(loop: While, count: number, wiring: Wiring): Control {
  const isGapless = count > 0 && loopsWithoutGap(loop) && !wiring.influences(loop.body, loop.condition);
  const body = isGapless ? unwrapped(loop.body) : loop.body;
  // Analyses tell statements apart by identity, so each iteration gets its own.
  const copies = Array.from({ length: count }, () => mapControl(body, (node) => ({ ...node })));
  // The whole stays dynamic, as the loop was, since a @fast seq around it must go on alternating.
  const children = isGapless ? [asStatic(seq(copies))] : copies;
  return { ...seq(children, carriedTo("seq", loop.attributes)), span: loop.span };
}
