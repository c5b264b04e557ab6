import { append } from "../ir/collections.js";
import type { Control } from "../ir/control.js";
import type { TimeGuard } from "../ir/guards.js";
import type { Assignment } from "../ir/program.js";
import type { EffectAnalysis } from "./effects.js";
import { startsGroups } from "./holes.js";
import { windowOf } from "./timing-guards.js";

/** The cycles of a static group, from the first to the last, in which it reads each cell and in which it occupies each. */
export interface CellTiming {
  readonly reads: ReadonlyMap<string, TimeGuard>;
  readonly occupies: ReadonlyMap<string, TimeGuard>;
}

/**
 * What the timing guards of an enabled group say of its registers and combinational cells. Any other cell may be at work
 * between the cycles that name it, and is left out.
 */
export function cellTiming(effects: EffectAnalysis, node: Control): CellTiming | undefined {
  const { scope } = effects.wiring;
  const { latency = 1 } = node;
  const group = node.kind === "enable" && latency > 1 ? scope.group(node.group) : undefined;
  if (!group || startsGroups(group) || effects.of(node).isOpaque) return undefined;
  const alike = new Map<string, Assignment[]>();
  for (const each of group.assignments) {
    const { start, end } = windowOf(each.guard, latency);
    append(alike, `${start}:${end}`, each);
  }
  const timing = { reads: new Map<string, TimeGuard>(), occupies: new Map<string, TimeGuard>() };
  for (const assignments of alike.values()) {
    const window = windowOf(assignments[0].guard, latency);
    const own = effects.ofAssignments(assignments);
    if (own.isOpaque || window.start >= window.end) return undefined;
    for (const kind of ["reads", "occupies"] as const) {
      for (const cell of own[kind]) {
        const prototype = scope.findPrototype(cell);
        if (!prototype?.isComb && prototype?.entry?.operation !== "register") continue;
        const { start, end } = timing[kind].get(cell) ?? window;
        timing[kind].set(cell, { kind: "time", start: Math.min(start, window.start), end: Math.max(end, window.end) });
      }
    }
  }
  return timing;
}
