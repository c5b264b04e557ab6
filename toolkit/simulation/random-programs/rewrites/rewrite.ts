import { usedGroups } from "../../../../compiler/analysis/activity.js";
import type { Component, Program } from "../../../../compiler/ir/program.js";
import { Scope } from "../../../../compiler/ir/scope.js";
import type { Random } from "../random.js";

/** Changes how a program is written, but not its results. Gives undefined if the place that it drew does not allow that. */
export type Rewrite = (program: Program, random: Random) => Program | undefined;

/** One of the components of the main file. */
export function anyScope(program: Program, random: Random): Scope {
  return new Scope(program, random.pick([...program.components.values()].filter(({ isImported }) => !isImported)));
}

export function withUsedGroups(component: Component): Component {
  const used = usedGroups(component);
  return { ...component, groups: new Map([...component.groups].filter(([name]) => used.has(name))) };
}
