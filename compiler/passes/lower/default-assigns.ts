import { needsPass } from "../../analysis/prerequisites.js";
import { assign } from "../../ir/assignments.js";
import { cellPort, literal, ownPort, type Port } from "../../ir/atoms.js";
import { isNothing } from "../../ir/control.js";
import type { Assignment } from "../../ir/program.js";
import { isClockOrReset } from "../../ir/scope.js";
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
    const driven = new Set<string>();
    for (const { target } of component.continuous) driven.add(target.text);
    const added: Assignment[] = [];
    const drive = (port: Port): void => {
      if (!driven.has(port.text)) added.push(assign(port, literal(scope.width(port), 0)));
    };
    for (const name of component.cells.keys()) {
      for (const port of scope.prototype(name).ports.values())
        if (port.direction === "input" && !isClockOrReset(port)) drive(cellPort(name, port.name));
    }
    for (const port of component.ports.values()) if (port.direction === "output") drive(ownPort(port.name));
    return added.length === 0 ? component : { ...component, continuous: component.continuous.concat(added) };
  },
});
