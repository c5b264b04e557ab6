import { needsPass, requireControl } from "../../analysis/prerequisites.js";
import { assign } from "../../ir/assignments.js";
import { hole, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { memoized } from "../../ir/collections.js";
import { isNothing, isStatic } from "../../ir/control.js";
import { Draft, type Wire } from "../../ir/draft.js";
import { withFsmWiredToInterface } from "../../ir/fsm-cells.js";
import type { Assignment, Component } from "../../ir/program.js";
import { rewritePorts, rewriteReads, update } from "../../ir/rewrite.js";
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

/** Puts a wire in the place of each hole of an `fsm`, unless control that may enable one is still to be compiled. */
export function withWiresForFsmHoles(written: Component): Component {
  const component = withFsmWiredToInterface(written);
  if (!isNothing(component.control)) return component;
  const draft = new Draft(component);
  const wires = new Map<string, Wire>();
  const replace = (port: Port, side: keyof Wire): Port =>
    port.kind === "hole" && component.fsms?.has(port.parent)
      ? memoized(wires, port.text, () => draft.addWire(`${port.parent}_${port.name}`))[side]
      : port;
  const read = rewriteReads(component, (port) => replace(port, "out"));
  const rewired = rewritePorts(read, (port) => replace(port, "in"));
  return update(rewired, { cells: draft.finish().cells });
}
