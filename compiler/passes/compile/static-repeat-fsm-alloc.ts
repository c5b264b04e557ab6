import { Attribute } from "../../ir/attribute-table.js";
import { carriedTo, withAttribute } from "../../ir/attributes.js";
import { type Control, enable, isStatic } from "../../ir/control.js";
import type { Group } from "../../ir/program.js";
import { findControl, mapControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";
import { STATE_FOR_EACH_CYCLE } from "./static-fsm-alloc.js";
import { Flattener } from "./static-inline/flattener.js";
import { groupAsFsm } from "./static-machines/group-as-fsm.js";
import { replaceByMachines, withLoopsSettled } from "./static-machines.js";

function startsMachines({ kind, latency = 0 }: Control): boolean {
  return latency > 0 && (kind === "repeat" || kind === "par" || kind === "if");
}

/**
 * Gives a machine to each body of a static `repeat`, arm of a static `par` and branch of a static `if`. The statement
 * itself then only starts them and waits, for which static-fsm-alloc needs a single state that counts.
 *
 *     static repeat 9 { a; }   =>   static<27> group static_repeat { a0[start] = 1'd1; }   @one_state static_repeat;
 */
export const staticRepeatFsmAlloc = definePass({
  name: "static-repeat-fsm-alloc",
  role: "lower",
  summary: "Turn the parts of each static repeat, par and if into fsm blocks that one static group starts",
  component: (component, { scope, facts }) => {
    if (!findControl(component.control, startsMachines)) return component;
    const layout = { ...STATE_FOR_EACH_CYCLE, isOffloaded: (_: Control, parent: Control) => parent.kind !== "seq" };
    const flattener = new Flattener("static-repeat-fsm-alloc", scope, layout);
    const starters = new Set<Group>();
    const replace = (node: Control): Control => {
      if (!startsMachines(node)) return node;
      const group = flattener.flatten(node);
      starters.add(group);
      return withAttribute(enable(group, carriedTo("statement", node.attributes), node.span), Attribute.one_state);
    };
    const settled = withLoopsSettled(component.control, facts.wiring.of(component));
    const control = mapControl(settled, replace, (node) => !isStatic(node) || node.kind === "seq");
    return replaceByMachines(
      dropReplacedGroups(flattener.draft.finish({ control }), flattener.enabledGroups),
      flattener.made.filter((group) => !starters.has(group)),
      (group, draft) =>
        groupAsFsm(draft, group, { waits: flattener.waits.get(group.assignments) ?? [], canBePaused: false }),
    );
  },
});
