import { byTarget } from "../ir/assignments.js";
import {
  ALWAYS,
  anyOf,
  type Comparison,
  conjuncts,
  type Guard,
  type GuardLeaf,
  isAlways,
  mapGuardLeaves,
  NEVER,
  not,
} from "../ir/guards.js";
import { printGuard } from "../ir/print.js";
import type { Assignment } from "../ir/program.js";

/** Past these, the answer is no rather than a long search. */
const MOST_UNKNOWNS = 6;
const MOST_CYCLES = 32;

const OPPOSITES: Partial<Record<Comparison, Comparison>> = { "!=": "==", ">=": "<", "<=": ">" };

/** Whether `conclusion` is sure to hold whenever `premise` does. It tries every case, treating each port and comparison as free. */
export function implies(premise: Guard, conclusion: Guard): boolean {
  return isAlways(conclusion) || followsFrom(mapGuardLeaves(premise, oneWay), mapGuardLeaves(conclusion, oneWay));
}

/** Writes `a != b` as `!(a == b)`, so that a comparison and its opposite are one unknown. */
function oneWay(leaf: GuardLeaf): Guard {
  if (leaf.kind !== "compare") return leaf;
  const opposite = OPPOSITES[leaf.operator];
  return opposite ? not({ ...leaf, operator: opposite }) : leaf;
}

function followsFrom(premise: Guard, conclusion: Guard): boolean {
  const given = new Set(conjuncts(premise).map(printGuard));
  if (conjuncts(conclusion).every((term) => given.has(printGuard(term)))) return true;
  const unknowns = new Map<string, number>();
  const cycles = new Set([0]);
  for (const guard of [premise, conclusion]) {
    mapGuardLeaves(guard, (leaf) => {
      if (leaf.kind === "time") cycles.add(leaf.start).add(leaf.end);
      else if (leaf.kind !== "literal" && !unknowns.has(printGuard(leaf)))
        unknowns.set(printGuard(leaf), unknowns.size);
      return leaf;
    });
  }
  if (unknowns.size > MOST_UNKNOWNS || cycles.size > MOST_CYCLES) return false;
  for (const cycle of cycles) {
    for (let bits = 0; bits < 2 ** unknowns.size; bits++) {
      const isTrue = (leaf: GuardLeaf): boolean => {
        if (leaf.kind === "time") return cycle >= leaf.start && cycle < leaf.end;
        return leaf.kind === "literal" ? isAlways(leaf) : ((bits >> (unknowns.get(printGuard(leaf)) ?? 0)) & 1) === 1;
      };
      const holds = (guard: Guard): boolean =>
        isAlways(mapGuardLeaves(guard, (leaf) => (isTrue(leaf) ? { ...ALWAYS } : { ...NEVER })));
      if (holds(premise) && !holds(conclusion)) return false;
    }
  }
  return true;
}

/** Whether two of these may drive one port at once, if they are left on when their inputs are not the intended ones. */
export function mayConflict(assignments: readonly Assignment[]): boolean {
  return [...byTarget(assignments).values()].some((drivers) => {
    const guards = drivers.map(({ guard }) => guard);
    return guards.some((guard, index) => index > 0 && !implies(guard, not(anyOf(guards.slice(0, index)))));
  });
}
