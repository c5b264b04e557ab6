import { isDoneAssignment, withGuard } from "../../ir/assignments.js";
import { hole } from "../../ir/atoms.js";
import { and, conjuncts } from "../../ir/guards.js";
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
  const isGuarded = ({ guard }: Assignment): boolean =>
    conjuncts(guard).some((term) => term.kind === "hole" && term.text === go.text);
  return group.assignments.map((each) =>
    isDoneAssignment(each) || isGuarded(each) ? each : withGuard(each, and(each.guard, go)),
  );
}
