import { onlyWhen } from "../../ir/assignments.js";
import { conjuncts, during } from "../../ir/guards.js";
import { rewriteGroups, withAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Spells out the timing of a static component's assignments, for tools that read it off the guards. Our own lowering
 * has no need of it, so no alias holds it.
 *
 *     static<3> group g { r.in = x.out; }   =>   static<3> group g { r.in = %[0:3] ? x.out; }
 */
export const addGuard = definePass({
  name: "add-guard",
  role: "optimize",
  summary: "Give every assignment in a static component's groups a timing guard",
  component: (component) =>
    rewriteGroups(component, (group) => {
      const { latency, assignments } = group;
      if (component.latency === undefined || latency === undefined) return group;
      const timed = assignments.map((each) =>
        conjuncts(each.guard).some((term) => term.kind === "time") ? each : onlyWhen(each, during(0, latency)),
      );
      return withAssignments(group, timed);
    }),
});
