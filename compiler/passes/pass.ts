import type { Facts } from "../analysis/facts.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Remarks } from "../diagnostics/remark.js";
import { calleesFirst } from "../ir/hierarchy.js";
import type { Component, Program } from "../ir/program.js";
import { Scope } from "../ir/scope.js";
import { inTextOrder } from "../ir/text-order.js";
import type { OptionSpecs, OptionValues } from "./options.js";

/** Any set of the passes that `optimize` can be left out; those that `lower` are needed on the way to Verilog. */
export type PassRole = "validate" | "optimize" | "lower";

export interface PassContext<Options = Record<string, unknown>> {
  readonly options: Options;
  /** Analyses of the program as the pass received it. */
  readonly facts: Facts;
  /** Reports a problem and goes on. After an error the pipeline stops, once validation has had its say. */
  report(diagnostic: Diagnostic): void;
  /** For saying what the pass did, or why it held back. Undefined unless someone has asked. */
  readonly remarks?: Remarks;
  /** `program` with the primitives of a library file such as `primitives/sync.futil`. */
  withLibrary(program: Program, path: string): Program;
}

export interface ComponentContext<Options = Record<string, unknown>> extends PassContext<Options> {
  /** The component's names, in a program where the pass has already run on the components that it instantiates. */
  readonly scope: Scope;
}

interface PassDescription<Specs extends OptionSpecs> {
  readonly name: string;
  readonly role: PassRole;
  /** One line for `pass-help`. */
  readonly summary: string;
  readonly options?: Specs;
  /**
   * A pass meets each `fsm` block as a cell, so that it need know nothing of them. One that must see the blocks themselves
   * rewrites them here, in each component that has any, before the rest of it runs.
   */
  fsmBlocks?(
    component: Component,
    context: Pick<ComponentContext<OptionValues<Specs>>, "scope" | "options" | "report">,
  ): Component;
}

export type PassDefinition<Specs extends OptionSpecs> = PassDescription<Specs> &
  (
    | { component(component: Component, context: ComponentContext<OptionValues<Specs>>): Component }
    | { program(program: Program, context: PassContext<OptionValues<Specs>>): Program }
  );

export interface Pass extends PassDescription<OptionSpecs> {
  readonly options: OptionSpecs;
  run(program: Program, context: PassContext): Program;
}

/** Rewrites each component, callees first. Returns `program` itself if none changed. */
export function rewriteComponents(
  program: Program,
  rewrite: (component: Component, scope: Scope) => Component,
): Program {
  const draft = { ...program };
  let components: Map<string, Component> | undefined;
  calleesFirst(program).forEach((component) => {
    const rewritten = rewrite(component, new Scope(draft, component));
    if (rewritten === component) return;
    draft.components = components ??= new Map(program.components);
    components.set(component.name, inTextOrder(rewritten, component));
  });
  return components ? draft : program;
}

/** Makes a pass from a function on each `component`, or on the whole `program`. */
export function definePass<const Specs extends OptionSpecs = Record<never, never>>(
  definition: PassDefinition<Specs>,
): Pass {
  const { name, role, summary, options = {}, fsmBlocks } = definition;
  const run = (program: Program, untyped: PassContext): Program => {
    const context = untyped as PassContext<OptionValues<Specs>>;
    const { facts, report, withLibrary } = context;
    if ("program" in definition) return definition.program(program, context);
    return rewriteComponents(program, (component, scope) =>
      definition.component(component, {
        options: context.options,
        facts,
        report,
        remarks: context.remarks?.within(component),
        withLibrary,
        scope,
      }),
    );
  };
  return { name, role, summary, options, run, fsmBlocks: fsmBlocks as Pass["fsmBlocks"] };
}
