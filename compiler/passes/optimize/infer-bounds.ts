import { countOf } from "../../diagnostics/count-of.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { type Control, withChildren } from "../../ir/control.js";
import { outlineOf } from "../../ir/outline.js";
import { update } from "../../ir/rewrite.js";
import { foldControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";
import { counterTestOf, tripsUntilFalse } from "./infer-bounds/trip-count.js";
import { strideOf } from "./pipeline-loops/aliasing.js";
import { literalOf } from "./pipeline-loops/operations.js";
import { type Place, Places } from "./pipeline-loops/places.js";
import { surroundingsOf } from "./pipeline-loops/timeline.js";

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
    const places = new Places(surroundingsOf(scope, facts));
    const control = foldControl<Control>(component.control, (node, children) => {
      const place = isUnbounded(node) ? places.loops.get(node) : undefined;
      const bound = place && boundOf(place, places);
      const rebuilt = children.length > 0 ? withChildren(node, children) : node;
      if (bound) remarks?.applied(`counted: the loop runs ${countOf(bound, "time")}`, node.span);
      return bound ? withAttribute(rebuilt, Attribute.bound, bound) : rebuilt;
    });
    return update(component, { control });
  },
});

function isUnbounded(node: Control): boolean {
  return node.kind === "while" && !node.attributes.has(Attribute.bound);
}

function boundOf(loop: Place, places: Places): number | undefined {
  const condition = places.conditionOf(loop);
  const test = condition && counterTestOf(condition);
  const counter = test && places.counterOf(loop, test.counter);
  if (!counter) return undefined;
  const [first, stride] = [literalOf(counter.first), strideOf(test.counter, counter.next)];
  return first === undefined || !stride ? undefined : tripsUntilFalse(test, first, stride);
}
