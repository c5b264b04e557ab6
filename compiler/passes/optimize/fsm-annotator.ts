import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute, withoutAttributes } from "../../ir/attributes.js";
import { type Control, isStatic, withChildren } from "../../ir/control.js";
import { update } from "../../ir/rewrite.js";
import { foldControl } from "../../ir/traverse.js";
import { STATE_CUTOFF } from "../compile/static-machines.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";

const PLACES = [Attribute.INLINE, Attribute.UNROLL, Attribute.OFFLOAD] as const;

/** How a statement fits into the machine of the one around it. */
interface Fit {
  readonly place: (typeof PLACES)[number];
  readonly states: number;
  readonly isAcyclic: boolean;
}

const OFFLOADED: Fit = { place: Attribute.OFFLOAD, states: 1, isAcyclic: false };

function fitOf(node: Control, parts: readonly Fit[], cutoff: number): Fit {
  const inline = (states: number, isAcyclic: boolean): Fit => ({ place: Attribute.INLINE, states, isAcyclic });
  const total = parts.reduce((sum, { states }) => sum + states, 0);
  const isAcyclic = isStatic(node) && parts.every((part) => part.isAcyclic);
  if (node.kind === "empty") return inline(0, true);
  if (node.kind === "enable" || node.kind === "invoke")
    return node.latency !== undefined && node.latency < cutoff ? inline(node.latency, true) : inline(1, false);
  if (!isStatic(node))
    return node.kind === "par" || node.attributes.has(Attribute.new_fsm) ? OFFLOADED : inline(total, false);
  if (node.kind === "seq") return inline(total, isAcyclic);
  if (node.kind !== "repeat") return isAcyclic ? inline(node.latency ?? 0, true) : OFFLOADED;
  const states = node.count * total;
  return states < cutoff ? { place: Attribute.UNROLL, states, isAcyclic } : OFFLOADED;
}

function annotated(node: Control, { place, states, isAcyclic }: Fit): Control {
  if (node.kind === "empty") return node;
  const stale = [...PLACES.filter((each) => each !== place), ...(isAcyclic ? [] : [Attribute.ACYCLIC])];
  const placed = withAttribute(withAttribute(withoutAttributes(node, ...stale), Attribute.NUM_STATES, states), place);
  return isAcyclic ? withAttribute(placed, Attribute.ACYCLIC) : placed;
}

/**
 * Decides how control is to be laid out in machines, and writes that on each statement for fsm-builder.
 *
 *     static repeat 3 { a; }   =>   @NUM_STATES(6) @UNROLL @ACYCLIC static repeat 3 { @NUM_STATES(2) @INLINE @ACYCLIC a; }
 */
export const fsmAnnotator = definePass({
  name: "fsm-annotator",
  role: "optimize",
  summary: "Mark each statement with its number of states, and as inlined, unrolled or offloaded",
  options: {
    "child-fsm-cutoff": option.count(
      "Unroll a static repeat or group only if it needs fewer states than this",
      STATE_CUTOFF,
    ),
  },
  component: (component, { options }) => {
    const { control } = foldControl<Fit & { control: Control }>(component.control, (node, parts) => {
      const fit = fitOf(node, parts, options["child-fsm-cutoff"]);
      const children = parts.map((part) => part.control);
      return { ...fit, control: annotated(withChildren(node, children), fit) };
    });
    return update(component, { control });
  },
});
