import { findBarriers } from "../../analysis/barriers.js";
import { raise } from "../../ir/assignments.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf } from "../../ir/attributes.js";
import { type Control, enable } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { allOf } from "../../ir/guards.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";

/**
 * Turns each barrier into groups that raise a wire and wait for the other threads' wires. All see the last wire rise
 * in the same cycle, so a barrier needs no register.
 *
 *     par { seq { a; @sync(1); } seq { @sync(1); b; } }   =>   par { seq { a; barrier; } seq { barrier0; b; } }
 */
export const compileSyncWithoutSyncReg = definePass({
  name: "compile-sync-without-sync-reg",
  role: "lower",
  summary: "Turn @sync barriers into groups that wait on each other's wires",
  component: (component) => {
    const barriers = findBarriers(component.control);
    if (barriers.length === 0) return component;
    const draft = new Draft(component);
    const replacements = new Map<Control, Control>();
    for (const { threads } of barriers) {
      const arrivals = threads.map(() => draft.addWire("arrived"));
      const allArrived = allOf(arrivals.map((wire) => wire.out));
      threads.forEach((statements, index) => {
        const group = draft.addGroup(
          "barrier",
          [raise(arrivals[index].in)],
          allArrived,
          attributesOf({ [Attribute.early_done]: 1 }),
        );
        for (const statement of statements) replacements.set(statement, enable(group, undefined, statement.span));
      });
    }
    return draft.finish({ control: mapControl(component.control, (node) => replacements.get(node) ?? node) });
  },
});
