import { usedGroups } from "../analysis/activity.js";
import type { Component } from "../ir/program.js";
import { rewriteGroups } from "../ir/rewrite.js";

/** Removes those groups that a pass has replaced and that nothing uses any more, so its output stays well formed. */
export function dropReplacedGroups(component: Component, replaced: ReadonlySet<string>): Component {
  if (replaced.size === 0) return component;
  const used = usedGroups(component);
  return rewriteGroups(component, (group) => (replaced.has(group.name) && !used.has(group.name) ? undefined : group));
}
