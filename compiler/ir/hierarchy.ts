import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { lookUp } from "./collections.js";
import type { Component, Program } from "./program.js";

/** The names in `calleesFirst` order, for each table of components that has been asked about. */
const orders = new WeakMap<Program["components"], readonly string[]>();

/** The components, each after those that it instantiates. Refuses a component that contains itself. */
export function calleesFirst({ components }: Program): Component[] {
  const order = orders.get(components) ?? findOrder(components);
  orders.set(components, order);
  return order.map((name) => lookUp(components, name));
}

/** Notes that `after` has the components of `before` with the same cells, so their order need not be found again. */
export function keepOrder(before: Program, after: Program): void {
  const order = orders.get(before.components);
  if (order) orders.set(after.components, order);
}

function findOrder(components: Program["components"]): string[] {
  const order: string[] = [];
  const heights = new Map<string, number>();
  const path: string[] = [];
  const visit = (component: Component): number => {
    let height = 0;
    path.push(component.name);
    component.cells.forEach((cell) => {
      const callee = components.get(cell.prototype);
      if (!callee) return;
      const known = heights.get(callee.name);
      if (known === undefined && path.includes(callee.name)) {
        const cycle = [...path.slice(path.indexOf(callee.name)), callee.name].join(" -> ");
        fail(`${callee.name} contains itself: ${cycle}`, cell.span, {
          help: "hardware cannot be recursive: use a loop",
        });
      }
      if (path.length + (known ?? 0) > LIMITS.hierarchyDepth) {
        fail(`components nest more than ${LIMITS.hierarchyDepth} levels deep`, cell.span);
      }
      height = Math.max(height, 1 + (known ?? visit(callee)));
    });
    path.pop();
    heights.set(component.name, height);
    order.push(component.name);
    return height;
  };
  for (const component of components.values()) if (!heights.has(component.name)) visit(component);
  return order;
}
