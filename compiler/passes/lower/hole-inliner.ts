import { orderByDependencies } from "../../analysis/dependency-order.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { byTarget, forEachRead, reassign, whenHigh, withGuard } from "../../ir/assignments.js";
import { HIGH, LOW } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { memoized } from "../../ir/collections.js";
import { EMPTY, isNothing } from "../../ir/control.js";
import { and, anyOf, type Comparison, type Guard, mapGuardLeaves, NEVER, not, or } from "../../ir/guards.js";
import type { Assignment, Component } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { LIMITS } from "../../limits.js";
import { definePass } from "../pass.js";
import { dissolveGroups, withWiresForFsmHoles } from "./dissolve-groups.js";

/**
 * Removes the groups, and writes out in the place of each hole the condition under which it is high. Unlike
 * wire-inliner it adds no cells, so each guard can be read by itself; but the copies can grow exponentially.
 *
 *     g[go] = fsm.out == 2'd1 ? 1'd1; r.in = g[go] ? x.out;   =>   r.in = fsm.out == 2'd1 ? x.out;
 */
export const holeInliner = definePass({
  name: "hole-inliner",
  role: "lower",
  summary: "Replace groups by continuous assignments, with each hole's condition written out",
  fsmBlocks: withWiresForFsmHoles,
  component: (component, { scope }) => {
    if (component.groups.size === 0 && isNothing(component.control)) return component;
    const assignments = dissolveGroups("hole-inliner", scope);
    const holes = new HoleConditions(
      component,
      assignments.filter(({ target }) => target.kind === "hole"),
    );
    const continuous = assignments.flatMap((each): Assignment[] => {
      const { target, source, guard } = each;
      if (target.kind === "hole") return [];
      if (source.kind !== "hole") return [withGuard(each, holes.expand(guard))];
      const high = reassign(each, target, HIGH, holes.expand(whenHigh(each)));
      // A @data port need not be zero while it is undriven.
      if (!scope.hasAttribute(target, Attribute.data)) return [high];
      return [high, reassign(each, target, LOW, holes.expand(and(guard, not(source))))];
    });
    return update(component, { groups: new Map(), continuous, control: EMPTY });
  },
});

const HELP = { help: "run the pass wire-inliner instead" };

interface Extent {
  readonly terms: number;
  readonly depth: number;
}

class HoleConditions {
  private readonly conditions = new Map<string, Guard>();
  /** Conditions are shared between their uses, so measuring one afresh could take exponential time. */
  private readonly extents = new Map<Guard, Extent>();
  private copiedTerms = 0;

  constructor(
    private readonly component: Component,
    assignments: readonly Assignment[],
  ) {
    const holes = [...byTarget(assignments)];
    const numbers = new Map(holes.map(([text], index) => [text, index]));
    const { order, cycleOf } = orderByDependencies(
      holes.map(([, drivers]) => {
        const read: string[] = [];
        for (const each of drivers) forEachRead(each, (port) => read.push(port.text));
        return read.flatMap((text) => numbers.get(text) ?? []);
      }),
    );
    for (const index of order) {
      const [text, drivers] = holes[index];
      if (cycleOf[index] >= 0)
        fail(`${text} depends on itself, so it cannot be written out`, drivers[0].span ?? component.span, HELP);
      this.conditions.set(text, this.expand(anyOf(drivers.map(whenHigh))));
    }
  }

  expand(guard: Guard): Guard {
    const expanded = mapGuardLeaves(guard, (leaf) => {
      if (leaf.kind !== "compare" || (leaf.left.kind !== "hole" && leaf.right.kind !== "hole")) return this.copy(leaf);
      return this.expand(compareBits(leaf.operator, leaf.left, leaf.right));
    });
    if (expanded !== guard && this.measure(expanded).depth > LIMITS.guardDepth)
      this.refuse(`nest a guard more than ${LIMITS.guardDepth} levels deep`);
    return expanded;
  }

  private copy(leaf: Guard): Guard {
    if (leaf.kind !== "hole") return leaf;
    const condition = this.conditions.get(leaf.text) ?? NEVER;
    this.copiedTerms += this.measure(condition).terms;
    if (this.copiedTerms > LIMITS.unrolledSize) this.refuse(`copy more than ${LIMITS.unrolledSize} guard terms`);
    return condition;
  }

  private measure(guard: Guard): Extent {
    const parts = guard.kind === "not" ? [guard.term] : "terms" in guard ? guard.terms : undefined;
    if (!parts) return { terms: 1, depth: 0 };
    return memoized(this.extents, guard, () => {
      const extents = parts.map((part) => this.measure(part));
      return {
        terms: extents.reduce((sum, { terms }) => sum + terms, 0),
        depth: extents.reduce((most, { depth }) => Math.max(most, depth + 1), 0),
      };
    });
  }

  private refuse(excess: string): never {
    return fail(`writing out the holes of ${this.component.name} would ${excess}`, this.component.span, HELP);
  }
}

/** A comparison of two bits, as logic: a condition cannot be an operand of a comparison. */
function compareBits(operator: Comparison, left: Guard, right: Guard): Guard {
  const [less, greater] = [and(not(left), right), and(left, not(right))];
  const differ = or(less, greater);
  return { "<": less, ">": greater, "<=": not(greater), ">=": not(less), "!=": differ, "==": not(differ) }[operator];
}
