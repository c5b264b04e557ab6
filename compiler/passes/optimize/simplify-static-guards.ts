import { mapGuards } from "../../ir/assignments.js";
import { HIGH } from "../../ir/atoms.js";
import { unlessSame } from "../../ir/collections.js";
import { ALWAYS, allOf, anyOf, during, type Guard, isNever, not, type TimeGuard } from "../../ir/guards.js";
import { rewriteGroups, withAssignments } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/** The Rust compiler's spelling of a guard that never holds, which golden files record. */
const NEVER_AS_PRINTED: Guard = { kind: "not", term: { ...HIGH, text: "1'b1" } };

/**
 * Intersects and joins timing guards, so that fewer comparisons with the cycle counter are built.
 *
 *     %[2:6] & c.out & %[4:9]   =>   c.out & %[4:6]          %0 | %1 | %2   =>   %[0:3]
 */
export const simplifyStaticGuards = definePass({
  name: "simplify-static-guards",
  role: "optimize",
  summary: "Intersect and join timing guards",
  component: (component) =>
    rewriteGroups(component, (group) => {
      const { latency, assignments } = group;
      if (latency === undefined) return group;
      const simplified = mapGuards(assignments, (before) => {
        const guard = simplify(before, latency);
        return guard !== before && isNever(guard) ? NEVER_AS_PRINTED : guard;
      });
      return withAssignments(group, simplified);
    }),
});

function isTime(guard: Guard): guard is TimeGuard {
  return guard.kind === "time";
}

function interval(start: number, end: number, latency: number): Guard {
  return start === 0 && end >= latency ? ALWAYS : during(start, end);
}

function intersect(terms: readonly Guard[], latency: number): readonly Guard[] {
  const times = terms.filter(isTime);
  if (times.length < 2) return terms;
  const start = times.reduce((latest, time) => Math.max(latest, time.start), 0);
  const end = times.reduce((earliest, time) => Math.min(earliest, time.end), latency);
  return [...terms.filter((term) => !isTime(term)), interval(start, end, latency)];
}

function unite(terms: readonly Guard[], latency: number): readonly Guard[] {
  const times = terms.filter(isTime).sort((a, b) => a.start - b.start);
  const joined: { start: number; end: number }[] = [];
  for (const { start, end } of times) {
    const last = joined.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else joined.push({ start, end });
  }
  if (joined.length === times.length) return terms;
  return [...joined.map(({ start, end }) => interval(start, end, latency)), ...terms.filter((term) => !isTime(term))];
}

function simplify(guard: Guard, latency: number): Guard {
  if (guard.kind === "time") return guard.start === 0 && guard.end >= latency ? ALWAYS : guard;
  if (guard.kind === "not") {
    const term = simplify(guard.term, latency);
    return term === guard.term ? guard : not(term);
  }
  if (guard.kind !== "and" && guard.kind !== "or") return guard;
  const parts = guard.terms.map((term) => simplify(term, latency));
  const terms = unlessSame(guard.terms, guard.kind === "and" ? intersect(parts, latency) : unite(parts, latency));
  if (terms === guard.terms) return guard;
  return guard.kind === "and" ? allOf(terms) : anyOf(terms);
}
