import { ALWAYS, conjuncts, type Guard, type GuardLeaf, isAlways, mapGuardLeaves, NEVER } from "../ir/guards.js";
import { printGuard } from "../ir/print.js";

/** Past these, the answer is no rather than a long search. */
const MOST_UNKNOWNS = 6;
const MOST_CYCLES = 32;

/** Whether `conclusion` is sure to hold whenever `premise` does. It tries every case, treating each port and comparison as free. */
export function implies(premise: Guard, conclusion: Guard): boolean {
  if (isAlways(conclusion)) return true;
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
