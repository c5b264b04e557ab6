import { invokeHandshake, plainDone } from "../../analysis/activity.js";
import { groupsWithNamedGo } from "../../analysis/holes.js";
import { isDoneAssignment, mapReads } from "../../ir/assignments.js";
import { type Atom, LOW, literal, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { append, unlessSame } from "../../ir/collections.js";
import { WIDEST_PORTABLE_LITERAL } from "../../ir/constants.js";
import { isStatic } from "../../ir/control.js";
import { isNever } from "../../ir/guards.js";
import { outlineOf } from "../../ir/outline.js";
import { type Component, type Group, isPinned, operationOf, type Program } from "../../ir/program.js";
import { propagateValues, rewriteGroups, withAssignments } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { definePass } from "../pass.js";

/**
 * Replaces ports whose value is known: the output of a `std_const`, and the `done` that a group or an invoke waits for,
 * which is low for as long as it is active.
 *
 *     group g { m.go = !m.done ? 1'd1; m.left = two.out; g[done] = m.done; }   =>   m.go = 1'd1; m.left = 32'd2;
 */
export const constantPortProp = definePass({
  name: "constant-port-prop",
  role: "optimize",
  summary: "Replace constant cells, and done ports that are known to be low, by literals",
  component: (component, { scope, facts }) => {
    const awaited = awaitedByInvokes(scope);
    let started: ReadonlySet<string> | undefined;
    const settled = rewriteGroups(component, (group) => {
      const done =
        group.kind === "comb"
          ? awaited.get(group.name)
          : group.attributes.has(Attribute.early_done)
            ? undefined
            : plainDone(group);
      if (!done) return group;
      const changed = withLow(group, done.text);
      if (changed === group) return group;
      started ??= groupsWithNamedGo(component);
      const isRegistered = done.kind === "cell" && facts.wiring.of(component).inputsBehind(done).length === 0;
      return isRegistered && !started.has(group.name) ? changed : group;
    });
    return inlineConstants(scope.program, settled);
  },
});

/** For each comb group that serves only invokes of one cell, that cell's done port. */
function awaitedByInvokes(scope: Scope): Map<string, Port | undefined> {
  const users = new Map<string, (Port | undefined)[]>();
  for (const node of outlineOf(scope.component.control).readers) {
    const group = node.combGroup;
    if (group !== undefined)
      append(users, group, node.kind === "invoke" && !isStatic(node) ? invokeHandshake(scope, node).done : undefined);
  }
  return new Map(
    [...users].map(([group, dones]) => [
      group,
      dones.every((done) => done?.text === dones[0]?.text) ? dones[0] : undefined,
    ]),
  );
}

function withLow(group: Group, port: string): Group {
  const lower = (read: Port): Atom => (read.text === port ? LOW : read);
  const before = group.assignments;
  const after = before.map((each) => (isDoneAssignment(each) ? each : mapReads(each, lower)));
  if (unlessSame(before, after) === before) return group;
  return withAssignments(
    group,
    after.filter((each, index) => each === before[index] || !isNever(each.guard)),
  );
}

function inlineConstants(program: Program, component: Component): Component {
  const values = new Map<string, Atom>();
  for (const cell of component.cells.values()) {
    if (operationOf(program, cell) !== "constant" || isPinned(cell)) continue;
    const width = Number(cell.parameters[0]);
    if (width <= WIDEST_PORTABLE_LITERAL)
      values.set(cell.name, literal(width, BigInt.asUintN(width, cell.parameters[1])));
  }
  return values.size === 0 ? component : propagateValues(component, (port) => values.get(port.parent) ?? port);
}
