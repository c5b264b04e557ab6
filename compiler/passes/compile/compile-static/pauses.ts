/** A static group need not count the cycles in which it only holds on another, which counts them too. */
import { startedGroups } from "../../../analysis/holes.js";
import { timeGuardsOf, turningPoints } from "../../../analysis/timing-guards.js";
import { onlyWhen, whenHigh } from "../../../ir/assignments.js";
import { hole } from "../../../ir/atoms.js";
import { derived, increment } from "../../../ir/collections.js";
import type { Draft } from "../../../ir/draft.js";
import { ALWAYS, and, anyOf, type Guard, not } from "../../../ir/guards.js";
import { outlineOf } from "../../../ir/outline.js";
import type { Assignment, Component, Group } from "../../../ir/program.js";
import { BinaryCounter, type CycleCounter } from "./cycle-counter.js";

/** The cycles from `start` up to `end`, in which `inner` runs `runs` times and nothing else changes. */
export interface Pause {
  readonly start: number;
  readonly end: number;
  readonly inner: string;
  readonly runs: number;
}

/** How many statements and assignments start each group. */
const startCounts = derived((component: Component): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  for (const name of startedGroups(component)) increment(counts, name);
  for (const { group } of outlineOf(component.control).enables) increment(counts, group);
  return counts;
});

/** In the order of their cycles. The first cycle is never in one, so the count tells whether the group is under way. */
export function pausesOf(component: Component, group: Group): Pause[] {
  const pauses = new Map<number, Pause>();
  let following: Map<number, number> | undefined;
  for (const each of group.kind === "static" ? group.assignments : []) {
    const inner = each.target.kind === "hole" ? component.groups.get(each.target.parent) : undefined;
    const when = whenHigh(each);
    if (!inner?.latency || inner.latency === 1 || when.kind !== "time") continue;
    // Only a group with timing guards is sure to get a counter.
    if (startCounts(component).get(inner.name) !== 1 || timeGuardsOf(inner).length === 0) continue;
    following ??= new Map(turningPoints(group, [1]).map((cycle, index, all) => [cycle, all[index + 1]]));
    const { start, end } = when;
    const runs = (end - start) / inner.latency;
    if (Number.isInteger(runs) && following.get(start) === end)
      pauses.set(start, { start, end, inner: inner.name, runs });
  }
  return [...pauses.values()].sort((a, b) => a.start - b.start);
}

/** The count in a cycle, with each pause counted as one. */
export function positionOf(cycle: number, pauses: readonly Pause[]): number {
  return pauses.reduce((count, { start, end }) => count - Math.max(0, Math.min(cycle, end - 1) - start), cycle);
}

/** Stands still during the pauses of one group, and counts the inner group's runs instead. */
export class PausingCounter implements CycleCounter {
  private readonly runs?: CycleCounter;

  constructor(
    draft: Draft,
    private readonly counter: CycleCounter,
    private readonly pauses: readonly Pause[],
  ) {
    const most = pauses.reduce((longest, { runs }) => Math.max(longest, runs), 0);
    if (most > 1) this.runs = new BinaryCounter(draft, most);
  }

  private isOver({ inner, runs }: Pause): Guard {
    return and(hole(inner, "done"), this.runs && runs > 1 ? this.runs.within(runs - 1, runs, runs) : ALWAYS);
  }

  within(start: number, end: number, latency: number): Guard {
    const [from, to, length] = [start, end, latency].map((cycle) => positionOf(cycle, this.pauses));
    const inside = this.counter.within(from, to, length);
    // No timing guard starts inside a pause, but the group's last cycle may be that of one.
    const pause = this.pauses.find((each) => each.start < start && start < each.end);
    return pause ? and(inside, this.isOver(pause)) : inside;
  }

  advance(latency: number): Assignment[] {
    const isIn = ({ start, end }: Pause): Guard => this.within(start, end, latency);
    const moves = not(anyOf(this.pauses.map((pause) => and(isIn(pause), not(this.isOver(pause))))));
    const countRuns = (pause: Pause): Assignment[] =>
      (pause.runs > 1 ? (this.runs?.advance(pause.runs) ?? []) : []).map((each) =>
        onlyWhen(each, and(isIn(pause), hole(pause.inner, "done"))),
      );
    return [
      ...this.counter.advance(positionOf(latency, this.pauses)).map((each) => onlyWhen(each, moves)),
      ...this.pauses.flatMap(countRuns),
    ];
  }
}
