import { mapValues } from "../../../../compiler/ir/collections.js";
import type { Component, Program } from "../../../../compiler/ir/program.js";
import { Scope } from "../../../../compiler/ir/scope.js";
import type { Data } from "../../../simulation/data-format/memories.js";

/** A program and its data on the way to being smaller. It need not be well-formed. */
export interface Specimen {
  readonly program: Program;
  readonly data: Data;
}

/** Asked once at each place where a cut could be made, in an order that earlier answers do not change. */
export type Take = () => boolean;

/** One way to make a specimen simpler, at the places for which `take` says so. */
export interface Cut {
  readonly name: string;
  apply(specimen: Specimen, take: Take): Specimen;
}

/** A cut within each component that is not the library's. */
export function componentCut(name: string, cut: (component: Component, take: Take, scope: Scope) => Component): Cut {
  return {
    name,
    apply({ program, data }, take) {
      const components = mapValues(program.components, (component) =>
        component.isImported ? component : cut(component, take, new Scope(program, component)),
      );
      return { program: { ...program, components }, data };
    },
  };
}
