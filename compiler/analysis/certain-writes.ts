import { whenHigh } from "../ir/assignments.js";
import { cellPort, LOW, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import type { Control } from "../ir/control.js";
import { ALWAYS, conjuncts, type Guard, isAlways, isNever, mapGuardPorts } from "../ir/guards.js";
import type { Assignment, Group } from "../ir/program.js";
import type { Scope } from "../ir/scope.js";
import { plainDone } from "./activity.js";
import { doneAssignments } from "./holes.js";
import type { Wiring } from "./wiring.js";

/** Whether a group is sure to start the cell and see it through, given an assignment to its go port. */
function isCertain(scope: Scope, start: Assignment, awaited: string | undefined): boolean {
  if (isAlways(start.source) && (start.guard === ALWAYS || start.guard.kind === "time")) return true;
  const done = scope.portOf(start.target.parent, "done")?.text;
  if (awaited !== undefined && awaited === done) return true;
  const isHarmless = (term: Guard): boolean =>
    term.kind === "time" || (term.kind === "not" && term.term.kind === "cell" && term.term.text === done);
  const when = whenHigh(start);
  const terms = conjuncts(when);
  return !isNever(when) && terms.every(isHarmless) && terms.filter((term) => term.kind === "time").length <= 1;
}

/** A group whose done condition already holds is never active. Only the `done` of a cell that it starts is sure to be low. */
function mayBeSkipped(wiring: Wiring, group: Group): boolean {
  if (group.kind !== "dynamic" || group.attributes.has(Attribute.early_done)) return false;
  const isLow = (port: Port): boolean =>
    wiring.scope.hasAttribute(port, Attribute.done) &&
    group.assignments.some(({ target }) => target.parent === port.parent && wiring.isGo(target));
  return doneAssignments(group).some(
    (each) => !isNever(mapGuardPorts(whenHigh(each), (port) => (isLow(port) ? LOW : port))),
  );
}

/** The cells whose old state a statement is sure to replace. */
export function certainWrites(wiring: Wiring, node: Control): string[] {
  const { scope } = wiring;
  if (node.kind === "invoke")
    return node.inputs.some(([name]) => scope.hasAttribute(cellPort(node.cell, name), Attribute.go)) ? [] : [node.cell];
  if (node.kind !== "enable") return [];
  const group = scope.group(node.group);
  if (mayBeSkipped(wiring, group)) return [];
  const only = plainDone(group)?.text;
  const cells: string[] = [];
  group.assignments.forEach((each) => {
    if (wiring.isGo(each.target) && isCertain(scope, each, only)) cells.push(each.target.parent);
  });
  return cells;
}
