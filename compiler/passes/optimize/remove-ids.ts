import { Attribute } from "../../ir/attribute-table.js";
import { withoutAttributes } from "../../ir/attributes.js";
import { rewriteControl } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/** Removes the statement numbers that infer-share leaves in the control program. */
export const removeIds = definePass({
  name: "remove-ids",
  role: "optimize",
  summary: "Remove the @NODE_ID, @BEGIN_ID and @END_ID attributes",
  component: (component) =>
    rewriteControl(component, (node) =>
      withoutAttributes(node, Attribute.NODE_ID, Attribute.BEGIN_ID, Attribute.END_ID),
    ),
});
