import { fail } from "../../diagnostics/diagnostic.js";
import { assign } from "../../ir/assignments.js";
import { cellPort } from "../../ir/atoms.js";
import type { Assignment, Cell, Component, PortDefinition } from "../../ir/program.js";
import { portsWith, type Scope } from "../../ir/scope.js";

/** Connects the component's clock or reset to each cell that has such a port and no driver for it yet. */
export function distribute(scope: Scope, role: "clk" | "reset"): Component {
  const { component } = scope;
  const source = scope.own(role);
  const driven = new Set<string>();
  const names = new Set<string>();
  const clocked: { cell: Cell; ports: readonly PortDefinition[] }[] = [];
  component.cells.forEach((cell) => {
    const ports = cell.isRef ? [] : portsWith(scope.prototype(cell.name), role);
    if (ports.length > 0) clocked.push({ cell, ports });
    for (let index = 0; index < ports.length; index++) names.add(ports[index].name);
  });
  if (clocked.length === 0) return component;
  component.continuous.forEach(({ target }) => void (names.has(target.name) && driven.add(target.text)));
  const added: Assignment[] = [];
  for (const { cell, ports } of clocked) {
    for (const { name } of ports) {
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
