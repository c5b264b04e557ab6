import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import type { Control } from "../../ir/control.js";
import { rewriteControl } from "../../ir/rewrite.js";
import { hoistWithGroups } from "../hoisting.js";
import { definePass } from "../pass.js";

/**
 * Computes conditions continuously where they follow from registers alone. simplify-with-control would spend a register
 * on each, and a cycle on every test.
 *
 *     while lt.out with cond { ... }   =>   lt.left = i.out; lt.right = 4'd9; @generated while lt.out { ... }
 */
export const hoistConditions = definePass({
  name: "hoist-conditions",
  role: "optimize",
  summary: "Replace the with groups of if and while by continuous assignments where that is safe",
  component: (component, { facts }) => {
    const hoisted = hoistWithGroups(component, facts, (node) => node.kind !== "invoke");
    return hoisted === component ? component : rewriteControl(hoisted, vouchFor);
  },
});

/** Spares the printed program the warning about a `while` without `with`. */
function vouchFor(node: Control): Control {
  return node.kind === "while" && node.combGroup === undefined ? withAttribute(node, Attribute.generated) : node;
}
