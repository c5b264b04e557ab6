import { usedGroups } from "../analysis/activity.js";
import type { Component } from "../ir/program.js";
import { rewriteGroups } from "../ir/rewrite.js";

/** Removes those groups that a pass has replaced and that nothing uses any more, so its output stays well formed. */
export function dropRetiredGroups(component: Component, retired: ReadonlySet<string>): Component {
  if (retired.size === 0) return component;
  const used = usedGroups(component);
  return rewriteGroups(component, (group) => (retired.has(group.name) && !used.has(group.name) ? undefined : group));
}
