import { groupsWithNamedHole } from "../../analysis/activity.js";
import { forEachPort, mapPorts } from "../../ir/assignments.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { lookUp, memoized } from "../../ir/collections.js";
import { type Control, withChildren } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { type Component, isPinned, operationOf } from "../../ir/program.js";
import { mapStatement, movingPorts, rewriteAssignments, update } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { foldControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";
import { findWebs, type User } from "./register-unsharing/webs.js";

/**
 * The reverse of cell-share: gives each of the unrelated values that pass through a register a register of its own.
 * That removes multiplexers, and frees statements that only the register tied together. The last value keeps the name.
 *
 *     seq { write_r; read_r; write_r_again; }   =>   the same, with the first two groups on unshr_r
 */
export const registerUnsharing = definePass({
  name: "register-unsharing",
  role: "optimize",
  summary: "Split a register that holds unrelated values at different times into several",
  component: (component, { scope, facts }) => {
    const draft = new Draft(component);
    const renames = new Map<User, Map<string, string>>();
    for (const { register, users } of findWebs(facts.wiring.of(component), splittableRegisters(scope))) {
      const name = draft.freshName(`unshr_${register}`);
      draft.setCell(withAttribute({ ...lookUp(component.cells, register), name }, Attribute.generated));
      for (const user of users) memoized(renames, user, () => new Map<string, string>()).set(register, name);
    }
    if (renames.size === 0) return component;
    const rewired = rewriteAssignments(draft.finish(), (list, group) => {
      const moved = group && renames.get(group.name);
      return moved ? list.map((each) => mapPorts(each, movingPorts(moved))) : list;
    });
    return rewriteStatements(rewired, renames);
  },
});

function rewriteStatements(component: Component, renames: ReadonlyMap<User, ReadonlyMap<string, string>>): Component {
  const control = foldControl<Control>(component.control, (original, children) => {
    const [node, moved] = [withChildren(original, children), renames.get(original)];
    if (!moved) return node;
    const move = movingPorts(moved);
    return mapStatement(node, { read: move, target: move, cell: (name) => moved.get(name) ?? name });
  });
  return update(component, { control });
}

/** The registers that are used only when the control program says so. */
function splittableRegisters({ program, component }: Scope): Set<string> {
  const registers = new Set<string>();
  for (const cell of component.cells.values())
    if (operationOf(program, cell) === "register" && !isPinned(cell)) registers.add(cell.name);
  const unscheduled = [...groupsWithNamedHole(component)].flatMap((name) => lookUp(component.groups, name).assignments);
  for (const each of [...component.continuous, ...unscheduled])
    forEachPort(each, (port) => registers.delete(port.parent));
  return registers;
}
