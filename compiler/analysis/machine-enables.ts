/** What an enable of an `fsm` does. This is a rule of the language, which the interpreter follows too. */
import { isDoneAssignment, onlyWhen } from "../ir/assignments.js";
import { cellPort } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute } from "../ir/attributes.js";
import { derived, mapValues } from "../ir/collections.js";
import { MachinePort, withFsmsAsCells } from "../ir/fsm-cells.js";
import { not } from "../ir/guards.js";
import type { Group, Program } from "../ir/program.js";
import { rewriteGroups, withAssignments } from "../ir/rewrite.js";
import { ProgramWiring, type Wiring } from "./wiring.js";

/**
 * A machine still works in the cycle of `done`, so its enable is an `early_done` group. `start` is low in that cycle,
 * unless the machine is itself marked `early_done`, or its `done` depends on `start` and would fall with it.
 */
function timed(group: Group, wiring: Wiring): Group {
  if (group.attributes.has(Attribute.early_done)) return group;
  const marked = withAttribute(group, Attribute.early_done);
  if (wiring.doneCone(group).size > 0) return marked;
  const assignments = group.assignments.map((each) =>
    isDoneAssignment(each) ? each : onlyWhen(each, not(cellPort(each.target.parent, MachinePort.read("done")))),
  );
  return withAssignments(marked, assignments);
}

const withTimedEnables = derived((program: Program): Program => {
  const shown = withFsmsAsCells(program);
  const wiring = new ProgramWiring(shown);
  const components = mapValues(shown.components, (component) => {
    const fsms = program.components.get(component.name)?.fsms;
    return fsms
      ? rewriteGroups(component, (group) => (fsms.has(group.name) ? timed(group, wiring.of(component)) : group))
      : component;
  });
  return { ...shown, components };
});

/** `program` as passes and the interpreter meet it: each machine is a cell, and each enable of one is a group's. */
export function withoutFsmBlocks(program: Program): Program {
  return withFsmsAsCells(program) === program ? program : withTimedEnables(program);
}
