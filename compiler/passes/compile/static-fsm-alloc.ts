import { Attribute } from "../../ir/attribute-table.js";
import { definePass } from "../pass.js";
import type { Layout } from "./static-inline/flattener.js";
import { STATE_CUTOFF, withStaticMachines } from "./static-machines.js";

export const STATE_FOR_EACH_CYCLE: Layout = {
  isOffloaded: () => false,
  isUnrolled: () => false,
  takesOneState: ({ attributes, latency = 0 }) => attributes.has(Attribute.one_state) || latency >= STATE_CUTOFF,
};

/**
 * Stands in for static-inline and compile-static, and builds machines where they build counters. Each outermost static
 * statement becomes an `fsm` with a state for each cycle, and so does the body of each `repeat`.
 *
 *     static seq { a; b; }   =>   fsm static_seq<"early_done"=1> { 0 : { ... } => ..., 1 : { ... } => 0, }   static_seq;
 */
export const staticFsmAlloc = definePass({
  name: "static-fsm-alloc",
  role: "lower",
  summary: "Turn each outermost static statement into an fsm and its enable",
  component: (component, { facts }) =>
    withStaticMachines("static-fsm-alloc", facts.wiring.of(component), STATE_FOR_EACH_CYCLE),
});
