/** Which steps need a state, and which are only ever passed through. */
import { doneReads } from "../../../analysis/activity.js";
import { memoized } from "../../../ir/collections.js";
import type { Edge, Step, Thread } from "./flow-graph.js";

/**
 * How control comes to a step:
 * - `now`: the step runs in this cycle.
 * - `ahead`: this cycle is idle, so tests can be decided in it, and the step they lead to runs in the next.
 * - `later`: the step runs in the next cycle, and so needs a state.
 */
export type Arrival = "now" | "ahead" | "later";

export interface Visit {
  readonly arrivals: Set<Arrival>;
  /** Whether some way here in the same cycle depends on `go` or another input. */
  dependsOnInputs: boolean;
}

/** How control arrives along `edge`, out of a step that is running or, with `isAhead`, is being decided in advance. */
export function arrivalAlong(from: Step, edge: Edge, isAhead: boolean): Arrival {
  const isDecision = from.kind === "test" || from.kind === "gap";
  if (from.kind === "fork" || (from.kind === "run" && from.isEarlyDone)) return "later";
  if (edge.to.kind === "end") return "now";
  if (isDecision && edge.isCut) return "later";
  const startsNext = from.kind === "run" ? from.overlaps : from.kind === "test" && from.isInstant && !isAhead;
  if (startsNext) return "now";
  return edge.to.kind === "test" || edge.to.kind === "gap" ? "ahead" : "later";
}

export function isOneCycle(step: Step): boolean {
  return step.kind === "run" && step.isEarlyDone && doneReads(step.group).length === 0;
}

/** Visits each step that the thread can reach, in an order close to the program's. */
export function findVisits(thread: Thread, readsInputs: (step: Step) => boolean): Map<Step, Visit> {
  const visits = new Map<Step, Visit>();
  const pending: { step: Step; arrival: Arrival; dependsOnInputs: boolean }[] = [];
  pending.push({ step: thread.entry.to, arrival: "later", dependsOnInputs: true });
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { step, arrival, dependsOnInputs } = item;
    const visit = memoized(visits, step, () => ({ arrivals: new Set<Arrival>(), dependsOnInputs: false }));
    if (visit.arrivals.has(arrival) && (visit.dependsOnInputs || !dependsOnInputs)) continue;
    visit.arrivals.add(arrival);
    visit.dependsOnInputs ||= dependsOnInputs;
    // A step that takes several cycles is held by a state of its own, however it was entered.
    if ((step.kind === "run" && !isOneCycle(step)) || step.kind === "fork") visit.arrivals.add("later");
    for (const edge of step.exits.toReversed()) {
      for (const isAhead of [false, true]) {
        if (![...visit.arrivals].some((each) => (each === "ahead") === isAhead)) continue;
        const onward = arrivalAlong(step, edge, isAhead);
        pending.push({
          step: edge.to,
          arrival: onward,
          dependsOnInputs: onward !== "later" && leavesOnInputs(thread, step, visit, readsInputs),
        });
      }
    }
  }
  return visits;
}

/** Whether the signal that leaves a step depends on inputs. A group's comes from its state, not from how it was entered. */
export function leavesOnInputs(
  thread: Thread,
  step: Step,
  visit: Visit,
  readsInputs: (step: Step) => boolean,
): boolean {
  return (step.kind === "run" ? step === thread.entry.to : visit.dependsOnInputs) || readsInputs(step);
}
