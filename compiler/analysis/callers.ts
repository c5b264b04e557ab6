/** How the components of a whole program are called. */

import { forEachAssignment, whenHigh } from "../ir/assignments.js";
import { Attribute } from "../ir/attribute-table.js";
import { derived, lookUp } from "../ir/collections.js";
import { isAlways } from "../ir/guards.js";
import { entryOf, type Program } from "../ir/program.js";
import { Scope } from "../ir/scope.js";
import { invokeHandshake, invokesIn, plainDone } from "./activity.js";
import { groupsWithNamedGo } from "./holes.js";

/**
 * The components that some caller may pause, or hold `go` on through `done`. A static component would run on in the
 * first case, and start again in the second, so these must stay dynamic.
 */
export const calledWithoutHandshake = derived((program: Program): ReadonlySet<string> => {
  const loose = new Set<string>();
  for (const caller of program.components.values()) {
    const scope = new Scope(program, caller);
    const calleeOf = (cell: string): string | undefined =>
      program.components.get(caller.cells.get(cell)?.prototype ?? "")?.name;
    if (![...caller.cells.keys()].some(calleeOf)) continue;
    const started = groupsWithNamedGo(caller);
    forEachAssignment(caller, (assignment, group) => {
      const { target } = assignment;
      const callee = target.kind === "cell" ? calleeOf(target.parent) : undefined;
      if (callee === undefined || !scope.hasAttribute(target, Attribute.go)) return;
      const isAwaited =
        group?.kind === "dynamic" &&
        !group.attributes.has(Attribute.early_done) &&
        !started.has(group.name) &&
        plainDone(group)?.text === scope.portOf(target.parent, "done")?.text;
      if (!isAwaited || !isAlways(whenHigh(assignment))) loose.add(callee);
    });
    for (const node of invokesIn(caller)) {
      const byHand = [
        ...(invokeHandshake(scope, node).go ? [] : [node.cell]),
        ...node.outputs.filter(([, port]) => scope.hasAttribute(port, Attribute.go)).map(([, port]) => port.parent),
      ];
      for (const cell of byHand) loose.add(calleeOf(cell) ?? "");
    }
  }
  return loose;
});

/** The prototypes on either side of a `ref` binding to a subtype. Such a `ref` cell's type says nothing of its timing. */
export const mixedRefTypes = derived((program: Program): ReadonlySet<string> => {
  const mixed = new Set<string>();
  for (const caller of program.components.values()) {
    for (const { cell, refs } of invokesIn(caller)) {
      const callee = refs.length > 0 ? program.components.get(lookUp(caller.cells, cell).prototype) : undefined;
      for (const [name, given] of refs) {
        const [wanted, found] = [callee?.cells.get(name)?.prototype, lookUp(caller.cells, given).prototype];
        if (wanted !== undefined && wanted !== found) mixed.add(wanted).add(found);
      }
    }
  }
  return mixed;
});

/** The components that no other holds, whose callers are therefore unknown: the entry point, and any that are unused. */
export const outermostComponents = derived((program: Program): ReadonlySet<string> => {
  const names = new Set(program.components.keys());
  for (const { cells } of program.components.values()) cells.forEach(({ prototype }) => void names.delete(prototype));
  return names.add(entryOf(program).name);
});
