import { isDoneAssignment, withGuard } from "../../../../compiler/ir/assignments.js";
import { literal } from "../../../../compiler/ir/atoms.js";
import { NO_ATTRIBUTES } from "../../../../compiler/ir/attributes.js";
import { ALWAYS, isAlways } from "../../../../compiler/ir/guards.js";
import type { Assignment } from "../../../../compiler/ir/program.js";
import { rewriteAssignments, rewriteGroups } from "../../../../compiler/ir/rewrite.js";
import type { Scope } from "../../../../compiler/ir/scope.js";
import { type Cut, componentCut } from "./cut.js";

function assignmentCut(name: string, simpler: (assignment: Assignment, scope: Scope) => Assignment | undefined): Cut {
  return componentCut(name, (component, take, scope) =>
    rewriteAssignments(component, (list) =>
      list.map((assignment) => {
        const replacement = simpler(assignment, scope);
        return replacement && take() ? replacement : assignment;
      }),
    ),
  );
}

/** All that a group assigns to one cell goes together, since half of a write is a papercut. */
const dropUses: Cut = componentCut("assignments", (component, take) =>
  rewriteAssignments(component, (list) => {
    const cells = new Set(list.flatMap(({ target }) => (target.kind === "cell" ? [target.parent] : [])));
    const dropped = new Set([...cells].filter(take));
    return list.filter(({ target }) => target.kind !== "cell" || !dropped.has(target.parent));
  }),
);

/** Cutting a read loose frees all the logic behind it. */
export const readConstants: Cut = assignmentCut("operands", (assignment, scope) =>
  assignment.source.kind === "literal" || isDoneAssignment(assignment)
    ? undefined
    : { ...assignment, source: literal(scope.width(assignment.target), 1) },
);

export const WIRE_CUTS: readonly Cut[] = [
  dropUses,
  assignmentCut("guards", (assignment) => (isAlways(assignment.guard) ? undefined : withGuard(assignment, ALWAYS))),
  componentCut("assignments", (component, take) =>
    rewriteAssignments(component, (list) => list.filter((assignment) => isDoneAssignment(assignment) || !take())),
  ),
  componentCut("attributes", (component, take) =>
    rewriteGroups(component, (group) =>
      group.attributes.size > 0 && take() ? { ...group, attributes: NO_ATTRIBUTES } : group,
    ),
  ),
];

/** The bound of a `while` is a constant too. */
export const CONSTANT_CUTS: readonly Cut[] = [0n, 1n, 2n].map((value) =>
  assignmentCut("constants", (assignment) => {
    const { source } = assignment;
    const isLarger = source.kind === "literal" && source.width > 1 && source.value > value;
    return isLarger ? { ...assignment, source: literal(source.width, value) } : undefined;
  }),
);
