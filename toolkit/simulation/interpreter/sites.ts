import { activeAssignments } from "../../../compiler/analysis/activity.js";
import { type Control, combGroupOf } from "../../../compiler/ir/control.js";
import type { Instance, Thread } from "./instance.js";
import type { Driver, Signal } from "./netlist.js";

/** Records that a statement does its own work, as opposed to its children's, while `active` is high. */
export function addSite(
  instance: Instance,
  node: Control,
  active: Signal,
  thread: Thread,
  bindings: readonly Driver[] = [],
): void {
  const group = node.kind === "enable" ? node.group : combGroupOf(node);
  let drivers: readonly Driver[] | undefined;
  instance.design.sites.push({
    active,
    thread,
    group: group && `${instance.path}.${group}`,
    span: node.span,
    reads: "condition" in node ? [instance.signal(node.condition)] : [],
    drivers: () => {
      drivers ??= [...instance.driversOf(activeAssignments(instance.scope, node)), ...bindings];
      return drivers;
    },
  });
}
