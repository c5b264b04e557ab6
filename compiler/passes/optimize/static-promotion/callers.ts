import { invokeHandshake, invokesIn, plainDone } from "../../../analysis/activity.js";
import { groupsWithNamedGo } from "../../../analysis/holes.js";
import { forEachAssignment, whenHigh } from "../../../ir/assignments.js";
import { isAlways } from "../../../ir/guards.js";
import type { Program } from "../../../ir/program.js";
import { Scope } from "../../../ir/scope.js";

/**
 * The components that some caller may pause, or hold `go` on through `done`. A static component would run on in the
 * first case, and start again in the second, so these must stay dynamic.
 */
export function looselyCalled(program: Program): Set<string> {
  const loose = new Set<string>();
  for (const caller of program.components.values()) {
    const scope = new Scope(program, caller);
    const calleeOf = (cell: string): string | undefined =>
      program.components.get(caller.cells.get(cell)?.prototype ?? "")?.name;
    if (![...caller.cells.keys()].some(calleeOf)) continue;
    const started = groupsWithNamedGo(caller);
    forEachAssignment(caller, (assignment, group) => {
      const { target } = assignment;
      const callee = target.kind === "cell" ? calleeOf(target.parent) : undefined;
      if (callee === undefined || !scope.hasAttribute(target, "go")) return;
      const isAwaited =
        group?.kind === "dynamic" &&
        !started.has(group.name) &&
        plainDone(group)?.text === scope.portOf(target.parent, "done")?.text;
      if (!isAwaited || !isAlways(whenHigh(assignment))) loose.add(callee);
    });
    for (const node of invokesIn(caller)) {
      const byHand = [
        ...(invokeHandshake(scope, node).go ? [] : [node.cell]),
        ...node.outputs.filter(([, port]) => scope.hasAttribute(port, "go")).map(([, port]) => port.parent),
      ];
      for (const cell of byHand) loose.add(calleeOf(cell) ?? "");
    }
  }
  return loose;
}
