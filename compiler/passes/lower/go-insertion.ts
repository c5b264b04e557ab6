import { isDoneAssignment, withGuard } from "../../ir/assignments.js";
import { hole } from "../../ir/atoms.js";
import { rememberingLast } from "../../ir/collections.js";
import { and, conjuncts, type Guard } from "../../ir/guards.js";
import type { Assignment, Group } from "../../ir/program.js";
import { rewriteGroups, withAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Writes out what a group implies: its assignments, apart from the done condition, hold only while it runs.
 *
 *     group g { r.in = x.out; }   =>   group g { r.in = g[go] ? x.out; }
 */
export const goInsertion = definePass({
  name: "go-insertion",
  role: "lower",
  summary: "Guard each group's assignments with its go hole",
  component: (component) =>
    rewriteGroups(component, (group) => (group.kind === "comb" ? group : withAssignments(group, guardedByGo(group)))),
});

export function guardedByGo(group: Group): Assignment[] {
  const go = hole(group.name, "go");
  const isGo = (term: Guard): boolean => term.kind === "hole" && term.text === go.text;
  const guarded = rememberingLast((guard: Guard) => (conjuncts(guard).some(isGo) ? guard : and(guard, go)));
  return group.assignments.map((each) => (isDoneAssignment(each) ? each : withGuard(each, guarded(each.guard))));
}
