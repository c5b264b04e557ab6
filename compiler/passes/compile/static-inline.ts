import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { isStatic } from "../../ir/control.js";
import { outlineOf } from "../../ir/outline.js";
import { rewriteGroups } from "../../ir/rewrite.js";
import { mapControl } from "../../ir/traverse.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";
import { pausesOf } from "./compile-static/pauses.js";
import { Flattener } from "./static-inline/flattener.js";

/**
 * Flattens each static statement into one static group, whose timing guards are its schedule. The body of a `repeat`
 * becomes a group of its own, held on for all the iterations, so nothing is unrolled.
 *
 *     static seq { a; b; }   =>   static<2> group static_seq { x.in = %0 ? ...; y.in = %1 ? ...; }
 */
export const staticInline = definePass({
  name: "static-inline",
  role: "lower",
  summary: "Flatten each static control statement into a single static group",
  options: {
    "offload-pause": option.flag("Mark each group whose counter can stand still while that of a loop in it runs"),
  },
  component: (component, { scope, options }) => {
    const outline = outlineOf(component.control);
    if (![outline.enables, outline.blocks, outline.readers, outline.repeats].some((nodes) => nodes.some(isStatic)))
      return component;
    const flattener = new Flattener("static-inline", scope);
    const control = mapControl(
      component.control,
      (node) => flattener.asOneGroup(node),
      (node) => !isStatic(node),
    );
    const flat = dropReplacedGroups(flattener.draft.finish({ control }), flattener.enabledGroups);
    if (!options["offload-pause"]) return flat;
    return rewriteGroups(flat, (group) =>
      pausesOf(flat, group).length > 0 ? withAttribute(group, Attribute.offload_pause) : group,
    );
  },
});
