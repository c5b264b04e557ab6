/** What every candidate must be, whatever the failure, so that a smaller program never fails for a reason of its own. */
import { CompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { memoryShape } from "../../../../compiler/ir/memories.js";
import { entryOf } from "../../../../compiler/ir/program.js";
import { BUILT_IN } from "../../../../compiler/pipeline.js";
import { planSteps } from "../../../../compiler/plan.js";
import { runSteps } from "../../../host/compiling/on-disk.js";
import { type Data, zeroMemory } from "../../../simulation/data-format/memories.js";
import { cycleLimitAfter, type Reference } from "../compare/reference.js";
import { differenceOf, type Finished, type Outcome } from "../outcome.js";
import type { Settings } from "../settings.js";
import type { Sides } from "../sides.js";
import { loadSource, type Subject } from "../subject.js";
import { Trial } from "../trial.js";

export interface Screened {
  readonly subject: Subject;
  /** What the source gives, unless the interpreter cannot run it. */
  readonly truth?: Finished;
  readonly cycleLimit: number;
}

/** The same, but the entry point's internal memories start as all ones. In hardware they start unknown. */
function withDirtyMemories(subject: Subject): Subject | undefined {
  const dirty = [...entryOf(subject.program).cells.values()].flatMap((cell) => {
    const shape = subject.data.has(cell.name) ? undefined : memoryShape(subject.program, cell);
    if (!shape) return [];
    const words = new Array<bigint>(shape.words).fill((1n << BigInt(shape.width)) - 1n);
    return [[cell.name, { ...zeroMemory(shape), words }] as const];
  });
  return dirty.length > 0 ? { ...subject, data: new Map([...subject.data, ...dirty]) } : undefined;
}

/** Undefined for a program that is not well-formed. */
function papercutsOf({ program }: Subject, { cwd, libraries }: Settings): number | undefined {
  let count = 0;
  const steps = planSteps(BUILT_IN, { passes: ["validate"] });
  return unlessRefused(() => runSteps(program, steps, { cwd, libraries, onWarning: () => count++ })) && count;
}

function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (problem) {
    if (problem instanceof CompileError) return undefined;
    throw problem;
  }
}

/**
 * Returns the function that loads a candidate as the file `name`. That gives undefined unless the candidate is
 * well-formed, has no undefined behaviour and finishes. It may share the original's flaws, but add none.
 */
export async function screeningFor(
  sides: Sides,
  original: Subject,
  { outcome: known }: Reference,
  name: string,
): Promise<(text: string, data: Data) => Promise<Screened | undefined>> {
  const cycleLimit = known.kind === "finished" ? 100 + 2 * known.cycles : cycleLimitAfter(known, sides);
  const readsUnwritten = async (subject: Subject, outcome: Outcome): Promise<boolean> => {
    const dirty = withDirtyMemories(subject);
    if (!dirty) return false;
    return differenceOf(outcome, await new Trial(sides, dirty, cycleLimit).run(sides.source)) !== undefined;
  };
  const mostPapercuts = papercutsOf(original, sides.settings) ?? 0;
  const mayReadUnwritten = await readsUnwritten(original, known);
  return async (text, data) => {
    const subject = unlessRefused(() => ({ ...loadSource({ name, text }, sides.loading), data }));
    const papercuts = subject && papercutsOf(subject, sides.settings);
    if (!subject || papercuts === undefined || papercuts > mostPapercuts) return undefined;
    const outcome = await new Trial(sides, subject, cycleLimit).checkSource();
    if (outcome.kind === "unsupported" && known.kind === "unsupported")
      return { subject, cycleLimit: cycleLimitAfter(outcome, sides) };
    if (outcome.kind !== "finished") return undefined;
    if (!mayReadUnwritten && (await readsUnwritten(subject, outcome))) return undefined;
    return { subject, truth: outcome, cycleLimit: cycleLimitAfter(outcome, sides) };
  };
}
