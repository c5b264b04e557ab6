import { assign, withGuard } from "../../ir/assignments.js";
import { type Atom, cellPort, HIGH, LOW } from "../../ir/atoms.js";
import { memoized } from "../../ir/collections.js";
import { zeroOf } from "../../ir/constants.js";
import { Draft } from "../../ir/draft.js";
import { allOf, anyOf, type Comparison, type Guard, not } from "../../ir/guards.js";
import type { Operation } from "../../ir/primitive-table.js";
import { rewriteAssignments } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { definePass } from "../pass.js";

const COMPARATORS: Readonly<Record<Comparison, Operation>> = {
  "==": "eq",
  "!=": "neq",
  "<": "lt",
  ">": "gt",
  "<=": "le",
  ">=": "ge",
};

/**
 * Builds each guard from cells, for tools that know no guard but a one-bit port. The cells are wired continuously, so
 * equal guards share them and a done condition does not fall with its group. Timing guards stay for compile-static.
 *
 *     r.in = a.out & !b.out ? x.out;   =>   not0.in = b.out; and0.left = a.out; ... r.in = and0.out ? x.out;
 */
export const lowerGuards = definePass({
  name: "lower-guards",
  role: "lower",
  summary: "Compute guards with cells, so that each is a single port",
  component: (component, { scope }) => {
    const draft = new Draft(component);
    const gates = new Gates(scope, draft);
    const { groups, continuous } = rewriteAssignments(component, (list) =>
      list.map((each) => withGuard(each, gates.lower(each.guard))),
    );
    return draft.finish({ groups, continuous });
  },
});

function isAtom(guard: Guard): guard is Atom {
  return "text" in guard;
}

class Gates {
  private readonly built = new Map<string, Atom>();

  constructor(
    private readonly scope: Scope,
    private readonly draft: Draft,
  ) {}

  /** A one-bit atom, unless the guard has timing in it. */
  lower(guard: Guard): Guard {
    switch (guard.kind) {
      case "time":
        return guard;
      case "literal":
        return guard.width === 1 ? guard : guard.value === 0n ? LOW : HIGH;
      case "compare":
        return this.gate(COMPARATORS[guard.operator], this.scope.width(guard.left), {
          left: guard.left,
          right: guard.right,
        });
      case "not": {
        const term = this.lower(guard.term);
        if (isAtom(term)) return this.gate("not", 1, { in: term });
        return term === guard.term ? guard : not(term);
      }
      case "and":
      case "or": {
        const terms = guard.terms.map((term) => this.lower(term));
        const atoms = terms.filter(isAtom);
        if (atoms.length < 2 && terms.every((term, index) => term === guard.terms[index])) return guard;
        const parts = [...terms.filter((term) => !isAtom(term)), ...this.tree(guard.kind, atoms)];
        return guard.kind === "and" ? allOf(parts) : anyOf(parts);
      }
      default: {
        const width = this.scope.width(guard);
        return width === 1 ? guard : this.gate("neq", width, { left: guard, right: zeroOf(this.draft, width) });
      }
    }
  }

  /** Joins the atoms into at most one. The tree is balanced, so that a long guard makes no long path. */
  private tree(operation: "and" | "or", atoms: readonly Atom[]): readonly Atom[] {
    if (atoms.length < 2) return atoms;
    const half = Math.ceil(atoms.length / 2);
    const [[left], [right]] = [this.tree(operation, atoms.slice(0, half)), this.tree(operation, atoms.slice(half))];
    return [this.gate(operation, 1, { left, right })];
  }

  private gate(operation: Operation, width: number, inputs: Readonly<Record<string, Atom>>): Atom {
    const atoms = Object.values(inputs);
    return memoized(this.built, `${operation} ${atoms.map(({ text }) => text)}`, () => {
      const cell = this.draft.addLibraryCell(operation, operation, width);
      for (const [name, atom] of Object.entries(inputs)) this.draft.connect(assign(cellPort(cell, name), atom));
      return cellPort(cell, "out");
    });
  }
}
