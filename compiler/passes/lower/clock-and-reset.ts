import { fail } from "../../diagnostics/diagnostic.js";
import { assign } from "../../ir/assignments.js";
import { cellPort } from "../../ir/atoms.js";
import { memoized } from "../../ir/collections.js";
import type { Assignment, Cell, Component, PortDefinition } from "../../ir/program.js";
import { portsWith, type Scope } from "../../ir/scope.js";

/** Connects the component's clock or reset to each cell that has such a port and no driver for it yet. */
export function distribute(scope: Scope, role: "clk" | "reset"): Component {
  const { component } = scope;
  const source = scope.own(role);
  const driven = new Set<string>();
  const names = new Set<string>();
  const portsOf = new Map<string, PortDefinition[]>();
  const portsFor = (cell: Cell): PortDefinition[] =>
    memoized(portsOf, cell.prototype, () => portsWith(scope.prototype(cell.name), role));
  const clocked = [...component.cells.values()].filter((cell) => !cell.isRef && portsFor(cell).length > 0);
  if (clocked.length === 0) return component;
  for (const ports of portsOf.values()) for (const { name } of ports) names.add(name);
  for (const { target } of component.continuous) if (names.has(target.name)) driven.add(target.text);
  const added: Assignment[] = [];
  for (const cell of clocked) {
    for (const { name } of portsFor(cell)) {
      const target = cellPort(cell.name, name);
      if (driven.size > 0 && driven.has(target.text)) continue;
      if (!source)
        return fail(`${cell.name} needs a @${role} signal, but ${component.name} has no such port`, cell.span, {
          help: `add @${role} ${role}: 1 to its inputs`,
        });
      added.push(assign(target, source));
    }
  }
  return added.length === 0 ? component : { ...component, continuous: component.continuous.concat(added) };
}
