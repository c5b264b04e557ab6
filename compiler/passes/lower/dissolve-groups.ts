import { needsPass, requireControl } from "../../analysis/prerequisites.js";
import { assign } from "../../ir/assignments.js";
import { hole } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { isStatic } from "../../ir/control.js";
import type { Assignment } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import { guardedByGo } from "./go-insertion.js";

/** All of a component's assignments as continuous ones, with the holes still in them. A lone enable is wired to go and done. */
export function dissolveGroups(user: string, scope: Scope): Assignment[] {
  const { component } = scope;
  const { control } = component;
  const isLoneEnable =
    control.kind === "enable" && !isStatic(control) && !scope.group(control.group).attributes.has(Attribute.early_done);
  requireControl(user, component, () => isLoneEnable);
  const assignments: Assignment[] = [];
  for (const group of component.groups.values()) {
    if (group.kind === "static") needsPass(user, `the static group ${group.name}`, "compile-static", group.span);
    if (group.kind === "dynamic") for (const each of guardedByGo(group)) assignments.push(each);
  }
  const [go, done] = [scope.own("go"), scope.own("done")];
  if (isLoneEnable && go) assignments.push(assign(hole(control.group, "go"), go));
  if (isLoneEnable && done) assignments.push(assign(done, hole(control.group, "done")));
  return assignments.concat(component.continuous);
}
