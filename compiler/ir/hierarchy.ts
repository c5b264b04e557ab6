import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import type { Component, Program } from "./program.js";

/** The components, each after those that it instantiates. Refuses a component that contains itself. */
export function calleesFirst(program: Program): Component[] {
  const order: Component[] = [];
  const heights = new Map<string, number>();
  const path: string[] = [];
  const visit = (component: Component): number => {
    let height = 0;
    path.push(component.name);
    for (const cell of component.cells.values()) {
      const callee = program.components.get(cell.prototype);
      if (!callee) continue;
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
    }
    path.pop();
    heights.set(component.name, height);
    order.push(component);
    return height;
  };
  for (const component of program.components.values()) if (!heights.has(component.name)) visit(component);
  return order;
}
