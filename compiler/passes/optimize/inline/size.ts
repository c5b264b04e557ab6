import type { Component } from "../../../ir/program.js";
import { walkControl } from "../../../ir/traverse.js";

/** The assignments and statements that each call of a component brings with it. */
export function bodySize(component: Component): number {
  let size = 0;
  for (const group of component.groups.values()) size += group.assignments.length;
  walkControl(component.control, () => size++);
  return size;
}

/** About how many lines inlining one instance adds. */
export function copiedSize(component: Component, calls: number): number {
  return component.cells.size + component.continuous.length + calls * bodySize(component);
}
