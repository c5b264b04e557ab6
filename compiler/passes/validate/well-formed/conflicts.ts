/** Finds ports with two unguarded drivers that are certain to be active together. */
import { invokeBindings } from "../../../analysis/activity.js";
import type { Span } from "../../../diagnostics/diagnostic.js";
import { byTarget } from "../../../ir/assignments.js";
import { type Control, childrenOf, combGroupOf, type Enable } from "../../../ir/control.js";
import { isAlways } from "../../../ir/guards.js";
import type { Assignment, Component } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { type Recursion, recurse } from "../../../ir/traverse.js";
import type { Report } from "./control.js";

function reportConflict({ target, span }: Assignment, rival: Assignment, report: Report, cause?: Span): void {
  const related = [{ message: "it is also driven here", span: rival.span }];
  if (cause && cause !== span) related.push({ message: "both are active here", span: cause });
  const help = "remove one, or give them guards that exclude each other";
  report(`${target.text} has two drivers at once`, span, help, related);
}

/** Two drivers with one source are let through, since the passes that make machines may leave them in a state. */
export function checkStateConflicts({ fsms, continuous }: Component, report: Report): void {
  const isCertain = ({ target, guard }: Assignment): boolean => target.kind !== "hole" && isAlways(guard);
  const wired = byTarget(continuous.filter(isCertain));
  for (const { assignments } of [...(fsms?.values() ?? [])].flatMap(({ states }) => states)) {
    for (const [port, drivers] of byTarget(assignments.filter(isCertain))) {
      const [first] = wired.get(port) ?? drivers;
      for (const each of drivers) if (each.source.text !== first.source.text) reportConflict(each, first, report);
    }
  }
}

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
        reported.add(assignment);
        reportConflict(assignment, rival, report, cause);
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
