import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { rewriteGroups } from "../../ir/rewrite.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";

/** Chooses each static group's counter, which compile-static builds: one-hot has more flip-flops, and nothing to decode. */
export const staticFsmOpts = definePass({
  name: "static-fsm-opts",
  role: "optimize",
  summary: "Choose the encoding of each static group's cycle counter",
  options: { "one-hot-cutoff": option.count("Use a one-hot counter for groups of up to this many cycles", 0) },
  component: (component, { options }) =>
    rewriteGroups(component, (group) =>
      (group.latency ?? 0) > 1 && (group.latency ?? 0) <= options["one-hot-cutoff"]
        ? withAttribute(group, Attribute.one_hot)
        : group,
    ),
});
