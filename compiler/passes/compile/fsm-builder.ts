import { Attribute } from "../../ir/attribute-table.js";
import { definePass } from "../pass.js";
import type { Layout } from "./static-inline/flattener.js";
import { MOST_UNROLLED_CYCLES } from "./static-machines/group-as-fsm.js";
import { withStaticMachines } from "./static-machines.js";

const AS_ANNOTATED: Layout = {
  // A repeat that is not unrolled gives its body a machine in any case.
  isOffloaded: ({ kind, attributes }) => kind !== "repeat" && attributes.has(Attribute.OFFLOAD),
  isUnrolled: ({ attributes, count }) => attributes.has(Attribute.UNROLL) && count <= MOST_UNROLLED_CYCLES,
  takesOneState: ({ attributes }) => !attributes.has(Attribute.ACYCLIC),
};

/**
 * Turns static control into `fsm` blocks, laid out as fsm-annotator has marked it. What is not marked is neither
 * unrolled nor given a state for each cycle.
 *
 *     @UNROLL static repeat 2 { @ACYCLIC a; }   =>   fsm static_repeat { the states of a, twice }   static_repeat;
 */
export const fsmBuilder = definePass({
  name: "fsm-builder",
  role: "lower",
  summary: "Turn static control into fsm blocks, as its annotations say",
  component: (component, { facts }) => withStaticMachines("fsm-builder", facts.wiring.of(component), AS_ANNOTATED),
});
