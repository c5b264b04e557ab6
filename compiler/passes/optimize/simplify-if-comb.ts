import { hoistWithGroups } from "../hoisting.js";
import { definePass } from "../pass.js";

/** hoist-conditions for `if` alone, under the Rust compiler's name. */
export const simplifyIfComb = definePass({
  name: "simplify-if-comb",
  role: "optimize",
  summary: "Replace the with groups of if statements by continuous assignments where that is safe",
  component: (component, { facts }) => hoistWithGroups(component, facts, (node) => node.kind === "if"),
});
