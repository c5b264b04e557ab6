import { withGuard } from "../../ir/assignments.js";
import { append } from "../../ir/collections.js";
import { anyOf } from "../../ir/guards.js";
import type { Assignment } from "../../ir/program.js";
import { rewriteAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Joins assignments that differ only in their guards.
 *
 *     r.in = a ? x.out; r.in = b ? x.out;   =>   r.in = a | b ? x.out;
 */
export const mergeAssigns = definePass({
  name: "merge-assigns",
  role: "optimize",
  summary: "Join assignments with the same target and source",
  component: (component) => rewriteAssignments(component, merge),
});

function merge(assignments: readonly Assignment[]): readonly Assignment[] {
  const targets = new Map<string, boolean>();
  for (const { target } of assignments) targets.set(target.text, targets.has(target.text));
  if (targets.size === assignments.length) return assignments;
  const alike = new Map<string, Assignment[]>();
  for (const each of assignments)
    append(alike, targets.get(each.target.text) ? `${each.target.text}=${each.source.text}` : each.target.text, each);
  return Array.from(alike.values(), (same) =>
    same.length === 1 ? same[0] : withGuard(same[0], anyOf(same.map(({ guard }) => guard))),
  );
}
