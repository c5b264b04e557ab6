import { fail } from "../../diagnostics/diagnostic.js";
import { carriedTo } from "../../ir/attributes.js";
import { type Control, isStatic, withEquivalentChildren } from "../../ir/control.js";
import { update } from "../../ir/rewrite.js";
import { foldControl } from "../../ir/traverse.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";
import { type Arm, armOf, mergeArms, orderArms } from "./par-to-seq/arm-order.js";

/**
 * Runs the arms of a dynamic `par` one after another, which lets them share cells and a state machine. An arm that
 * reads a cell goes before the one that writes it. A `par` stays if there is no such order, or if its arms may wait for
 * each other, as at a barrier.
 *
 *     par { write_a; copy_a_to_b; }   =>   seq { copy_a_to_b; write_a; }
 */
export const parToSeq = definePass({
  name: "par-to-seq",
  role: "optimize",
  summary: "Run the arms of each dynamic par in sequence, readers before writers",
  options: { "correctness-checking": option.flag("Refuse a par whose arms race so that no order keeps its result") },
  component: (component, { facts, options }) => {
    const [wiring, effects] = [facts.wiring.of(component), facts.effects(component)];
    const exposure = facts.observers.beyondThreads(component);
    const sequence = (node: Control, arms: readonly Arm[]): Control => {
      if (node.kind !== "par" || isStatic(node)) return node;
      const outcome = orderArms(arms);
      if (outcome.kind === "order") {
        const children = outcome.arms.map((index) => node.children[index]);
        return { ...node, kind: "seq", children, attributes: carriedTo("seq", node.attributes) };
      }
      if (outcome.kind === "together" || !options["correctness-checking"]) return node;
      return fail(`no order of this par's arms keeps its result: they race on ${outcome.cells.join(", ")}`, node.span, {
        help: "give each cell one writer, and copy a value to another register before the par overwrites it",
      });
    };
    const { control } = foldControl<{ control: Control; arm: Arm }>(component.control, (node, below) => {
      const parts = below.map((child) => child.arm);
      const children = below.map((child) => child.control);
      const control = sequence(withEquivalentChildren(node, children), parts);
      return { control, arm: mergeArms([armOf(node, wiring, effects, exposure), ...parts]) };
    });
    return update(component, { control });
  },
});
