import { usedGroups } from "../../analysis/activity.js";
import { rewriteGroups } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/** Removes the groups that nothing enables or starts. Run it before `validate` to cut down a test case by hand. */
export const deadGroupRemoval = definePass({
  name: "dead-group-removal",
  role: "optimize",
  summary: "Remove groups that never run",
  component: (component) => {
    const used = usedGroups(component);
    return used.size === component.groups.size
      ? component
      : rewriteGroups(component, (group) => (used.has(group.name) ? group : undefined));
  },
});
