/** What the program means as written, and what follows from that for the limits on its compiled forms. */
import { isUndefinedBehaviour } from "../../../host/processes/run-failure.js";
import type { Fault, Outcome } from "../outcome.js";
import type { Sides } from "../sides.js";
import type { Subject } from "../subject.js";
import { Trial } from "../trial.js";

const USUAL_CYCLE_LIMIT = 10_000_000;

export interface Reference {
  readonly outcome: Outcome;
  /** The undefined behaviour that the source has, if any. */
  readonly flaw?: Fault;
}

export async function referenceOf(sides: Sides, subject: Subject, cycleLimit = USUAL_CYCLE_LIMIT): Promise<Reference> {
  const trial = new Trial(sides, subject, sides.settings.cycleLimit ?? cycleLimit);
  const outcome = await trial.checkSource();
  if (outcome.kind === "finished" || !isUndefinedBehaviour(outcome.kind)) return { outcome };
  return { outcome: await trial.run(sides.source), flaw: outcome };
}

/** When to call a run hung, given one that ended. Stages differ in their idle cycles, and a pass may serialise a `par`. */
export function cycleLimitAfter(known: Outcome, { settings }: Sides): number {
  return settings.cycleLimit ?? (known.kind === "finished" ? 1000 + 20 * known.cycles : USUAL_CYCLE_LIMIT);
}
