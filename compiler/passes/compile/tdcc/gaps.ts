import { type Effects, noticesMissingGap } from "../../../analysis/effects.js";
import { append } from "../../../ir/collections.js";
import type { Edge, FlowGraph, Fork, Step } from "./flow-graph.js";

/** A search that meets more steps than this gives up and keeps the gap, so that the pass stays linear. */
const MOST_STEPS_SEARCHED = 100;

/**
 * Removes each gap that no step before it calls for. A group that waits for `r.done` needs one after a step that wrote
 * `r` in its last cycle, or it would take that write's `done` for its own.
 */
export function removeNeedlessGaps({ steps, threads }: FlowGraph): void {
  const before = new Map<Step, Step[]>();
  const forkOfEntry = new Map<Step, Fork>();
  for (const step of steps) {
    for (const { to } of step.exits) append(before, to, step);
    if (step.kind === "fork") for (const { entry } of step.threads) forkOfEntry.set(entry.to, step);
  }

  const needed = new Set<Step>();
  /** Returns the gaps ahead of the forks that it passed, if it finds a step that `effects` would notice. */
  const search = (gap: Step, effects: Effects): Step[] | undefined => {
    // Each step here is one that can start in the same cycle as the gap's successor.
    const frontier = new Set([gap]);
    const forkGaps: Step[] = [];
    for (const step of frontier) {
      const fork = forkOfEntry.get(step);
      if (fork) frontier.add(fork);
      if (fork && step.kind !== "end") forkGaps.push(...(before.get(fork) ?? []));
      for (const earlier of before.get(step) ?? []) {
        if (earlier.kind === "run") {
          if ((earlier.isEarlyDone || earlier.overlaps) && noticesMissingGap(earlier.effects(), effects))
            return forkGaps;
        } else if (earlier.kind === "fork") {
          for (const { end } of earlier.threads) frontier.add(end);
        } else if (earlier.kind === "test" ? earlier.isInstant : !needed.has(earlier)) {
          frontier.add(earlier);
        }
        if (frontier.size > MOST_STEPS_SEARCHED) return forkGaps;
      }
    }
    return undefined;
  };

  const candidates = steps.flatMap((step) =>
    step.kind === "gap" && typeof step.protects === "object" ? [{ step, effects: step.protects }] : [],
  );
  // The arms of a par start together, and programs lean on that, so a gap that one arm needs comes before them all.
  for (const { step, effects } of candidates) {
    const outermost = search(step, effects)?.at(-1);
    if (outermost) needed.add(outermost);
  }
  for (const { step, effects } of candidates.toReversed()) if (search(step, effects)) needed.add(step);
  const needless = new Set<Step>(steps.filter((step) => step.kind === "gap" && step.protects && !needed.has(step)));
  const bypass = (edge: Edge): void => {
    while (edge.to.kind === "gap" && needless.has(edge.to)) edge.to = edge.to.exits[0].to;
  };
  for (const step of steps) step.exits.forEach(bypass);
  for (const { entry } of threads) bypass(entry);
}
