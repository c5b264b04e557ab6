import type { Component, Program } from "../../../../compiler/ir/program.js";
import { Scope } from "../../../../compiler/ir/scope.js";
import type { Random } from "../random.js";

/** Changes how a program is written, but not its results. Gives undefined if the place that it drew does not allow that. */
export type Rewrite = (program: Program, random: Random) => Program | undefined;

/** One of the components of the main file. */
export function anyScope(program: Program, random: Random): Scope {
  return new Scope(program, random.pick([...program.components.values()].filter(({ isImported }) => !isImported)));
}

export function withComponents(program: Program, ...changed: readonly Component[]): Program {
  return {
    ...program,
    components: new Map([...program.components, ...changed.map((each) => [each.name, each] as const)]),
  };
}

/** Whether a port is one of a component's own `go`, `done`, `clk` and `reset`. */
export function isInterface({ ports }: Component, name: string): boolean {
  return ["go", "done", "clk", "reset"].some((role) => ports.get(name)?.attributes.has(role));
}
