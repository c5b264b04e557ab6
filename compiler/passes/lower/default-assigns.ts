import { dataInputs } from "../../analysis/cell-behaviour.js";
import { needsPass } from "../../analysis/prerequisites.js";
import { assign } from "../../ir/assignments.js";
import { cellPort, ownPort, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { memoized } from "../../ir/collections.js";
import { zeroOf } from "../../ir/constants.js";
import { isNothing } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { definePass } from "../pass.js";

/** Drives every port that nothing drives with 0, so that the program says what the hardware does. */
export const defaultAssigns = definePass({
  name: "default-assigns",
  role: "lower",
  summary: "Drive undriven ports with zero",
  component: (component, { scope }) => {
    if (component.groups.size > 0 || !isNothing(component.control)) {
      needsPass("default-assigns", `groups or control (in ${component.name})`, "wire-inliner", component.span);
    }
    const driven = new Map<string, Set<string>>();
    for (const { target } of component.continuous) memoized(driven, target.parent, () => new Set()).add(target.name);
    const draft = new Draft(component);
    const drive = (port: Port): void => draft.connect(assign(port, zeroOf(draft, scope.width(port))));
    const inputs = new Map<string, string[]>();
    component.cells.forEach(({ name, prototype, attributes }) => {
      if (attributes.has(Attribute.fsm_control)) return;
      const known = driven.get(name);
      for (const port of memoized(inputs, prototype, () => dataInputs(scope.prototype(name))))
        if (!known?.has(port)) drive(cellPort(name, port));
    });
    for (const port of component.ports.values())
      if (port.direction === "output" && !driven.get("")?.has(port.name)) drive(ownPort(port.name));
    return draft.finish();
  },
});
