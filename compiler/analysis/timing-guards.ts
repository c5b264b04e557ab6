/** What timing guards say of a static group's cycles. */
import { conjuncts, type Guard, mapGuardLeaves, type TimeGuard } from "../ir/guards.js";
import type { Group } from "../ir/program.js";

export function timeGuardsOf({ assignments }: Group): TimeGuard[] {
  const found: TimeGuard[] = [];
  for (const { guard } of assignments) {
    mapGuardLeaves(guard, (leaf) => {
      if (leaf.kind === "time") found.push(leaf);
      return leaf;
    });
  }
  return found;
}

/** The cycles of a group of this latency outside which `guard` cannot hold. */
export function windowOf(guard: Guard, latency: number): TimeGuard {
  let [start, end] = [0, latency];
  for (const term of conjuncts(guard))
    if (term.kind === "time") [start, end] = [Math.max(start, term.start), Math.min(end, term.end)];
  return { kind: "time", start, end };
}

/** The cycles of a static group in which something may change, in order. The last is its latency. */
export function turningPoints(group: Group, more: readonly number[] = []): number[] {
  const latency = group.latency ?? 0;
  const cycles = new Set([0, latency, ...more, ...timeGuardsOf(group).flatMap(({ start, end }) => [start, end])]);
  return [...cycles].filter((cycle) => cycle <= latency).sort((a, b) => a - b);
}
