/** Finds ports with two unguarded drivers that are certain to be active together. */
import { invokeBindings } from "../../../analysis/activity.js";
import { error, type Span } from "../../../diagnostics/diagnostic.js";
import { type Control, childrenOf, combGroupOf, type Enable } from "../../../ir/control.js";
import { isAlways } from "../../../ir/guards.js";
import type { Assignment } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { type Recursion, recurse } from "../../../ir/traverse.js";
import type { Report } from "./control.js";

class ActiveDrivers {
  private readonly drivers = new Map<string, Assignment>();
  private readonly reported = new Set<Assignment>();

  constructor(private readonly report: Report) {}

  /** Returns the ports that it added, for `leave`. */
  enter(assignments: readonly Assignment[], cause?: Span): string[] {
    const added: string[] = [];
    for (let index = 0; index < assignments.length; index++) {
      const assignment = assignments[index];
      const { target } = assignment;
      if (target.kind === "hole" || !isAlways(assignment.guard)) continue;
      const rival = this.drivers.get(target.text);
      if (!rival) {
        this.drivers.set(target.text, assignment);
        added.push(target.text);
      } else if (rival !== assignment && !this.reported.has(assignment)) {
        const { span } = assignment;
        this.reported.add(assignment);
        const related = [{ message: "it is also driven here", span: rival.span }];
        if (cause && cause !== span) related.push({ message: "both are active here", span: cause });
        this.report(
          error(`${target.text} has two drivers at once`, span, {
            related,
            help: "remove one, or give them guards that exclude each other",
          }),
        );
      }
    }
    return added;
  }

  leave(added: readonly string[]): void {
    for (const port of added) this.drivers.delete(port);
  }
}

export function checkConflicts({ component }: Scope, report: Report): void {
  const active = new ActiveDrivers(report);
  const assignmentsOf = (group?: string): readonly Assignment[] => component.groups.get(group ?? "")?.assignments ?? [];
  const unchecked = new Set(component.groups.keys());
  const visitGroup = ({ group, span }: Enable): void => {
    active.leave(active.enter(assignmentsOf(group), span));
    unchecked.delete(group);
  };
  function* visit(node: Control): Recursion<void> {
    const helping = active.enter(assignmentsOf(combGroupOf(node)), node.span);
    if (node.kind === "enable") visitGroup(node);
    if (node.kind === "invoke") active.leave(active.enter(invokeBindings(node), node.span));
    for (const child of childrenOf(node)) {
      if (child.kind === "enable") visitGroup(child);
      else yield visit(child);
    }
    active.leave(helping);
  }
  active.enter(component.continuous);
  recurse(visit(component.control));
  for (const name of unchecked) active.leave(active.enter(assignmentsOf(name)));
}
