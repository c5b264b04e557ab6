/** Finds ports with two unguarded drivers that are certain to be active together. */
import { invokeBindings } from "../../../analysis/activity.js";
import type { Span } from "../../../diagnostics/diagnostic.js";
import { type Control, childrenOf, combGroupOf, type Enable } from "../../../ir/control.js";
import { isAlways } from "../../../ir/guards.js";
import type { Assignment } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { type Recursion, recurse } from "../../../ir/traverse.js";
import type { Report } from "./control.js";

export function checkConflicts({ component }: Scope, usedGroups: ReadonlySet<string>, report: Report): void {
  const drivers = new Map<string, Assignment>();
  const reported = new Set<Assignment>();

  /** Returns the ports that it added, for `leave`. */
  function enter(assignments: readonly Assignment[], cause?: Span): string[] {
    const added: string[] = [];
    for (let index = 0; index < assignments.length; index++) {
      const assignment = assignments[index];
      const { target } = assignment;
      if (target.kind === "hole" || !isAlways(assignment.guard)) continue;
      const rival = drivers.get(target.text);
      if (!rival) {
        drivers.set(target.text, assignment);
        added.push(target.text);
      } else if (rival !== assignment && !reported.has(assignment)) {
        const { span } = assignment;
        reported.add(assignment);
        const related = [{ message: "it is also driven here", span: rival.span }];
        if (cause && cause !== span) related.push({ message: "both are active here", span: cause });
        report(
          `${target.text} has two drivers at once`,
          span,
          "remove one, or give them guards that exclude each other",
          related,
        );
      }
    }
    return added;
  }

  function leave(added: readonly string[]): void {
    for (const port of added) drivers.delete(port);
  }

  const assignmentsOf = (group?: string): readonly Assignment[] => component.groups.get(group ?? "")?.assignments ?? [];
  const unchecked = new Set(usedGroups);
  const visitGroup = ({ group, span }: Enable): void => {
    leave(enter(assignmentsOf(group), span));
    unchecked.delete(group);
  };
  function* visit(node: Control): Recursion<void> {
    const helping = enter(assignmentsOf(combGroupOf(node)), node.span);
    if (node.kind === "enable") visitGroup(node);
    if (node.kind === "invoke") leave(enter(invokeBindings(node), node.span));
    for (const child of childrenOf(node)) {
      if (child.kind === "enable") visitGroup(child);
      else yield visit(child);
    }
    leave(helping);
  }
  enter(component.continuous);
  recurse(visit(component.control));
  for (const name of unchecked) leave(enter(assignmentsOf(name)));
}
