import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { lookUp, mapValues } from "./collections.js";
import type { Component, Program } from "./program.js";

interface KnownOrder {
  /** All that the order depends on: each component's name and cells, as declared. */
  readonly declared: readonly Pick<Component, "name" | "cells">[];
  readonly order: readonly string[];
}

/** The last order found for each program's primitives, which pass after pass hands on. Few passes change any cells. */
const lastOrders = new WeakMap<Program["primitives"], KnownOrder>();

function isCurrent({ declared }: KnownOrder, components: readonly Component[]): boolean {
  return (
    declared.length === components.length &&
    components.every(({ name, cells }, index) => cells === declared[index].cells && name === declared[index].name)
  );
}

/** The components, each after those that it instantiates. Refuses a component that contains itself. */
export function calleesFirst({ primitives, components }: Program): Component[] {
  const declared = [...components.values()];
  let known = lastOrders.get(primitives);
  if (!known || !isCurrent(known, declared)) {
    known = { declared, order: findOrder(components) };
    lastOrders.set(primitives, known);
  }
  return known.order.map((name) => lookUp(components, name));
}

/** `program` with only the components named in `roots`, and those that they hold at any depth. */
export function withComponentsUnder(program: Program, roots: Iterable<string>): Program {
  const used = new Set(roots);
  for (const name of used) program.components.get(name)?.cells.forEach(({ prototype }) => void used.add(prototype));
  return { ...program, components: mapValues(program.components, (each) => (used.has(each.name) ? each : undefined)) };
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
