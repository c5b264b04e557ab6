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

export class Screening {
  private constructor(
    private readonly sides: Sides,
    private readonly name: string,
    private readonly known: Outcome,
    private mostPapercuts = Number.POSITIVE_INFINITY,
    private mayReadUnwritten = true,
  ) {}

  /** Candidates are loaded as the file `name`. They may share the original's flaws, but add none. */
  static async of(sides: Sides, original: Subject, reference: Reference, name: string): Promise<Screening> {
    const screening = new Screening(sides, name, reference.outcome);
    screening.mostPapercuts = screening.papercutsOf(original) ?? 0;
    screening.mayReadUnwritten = await screening.readsUnwritten(original, reference.outcome);
    return screening;
  }

  /** Undefined unless the candidate is well-formed, has no undefined behaviour and finishes. */
  async admit(text: string, data: Data): Promise<Screened | undefined> {
    const subject = this.load(text, data);
    const papercuts = subject && this.papercutsOf(subject);
    if (!subject || papercuts === undefined || papercuts > this.mostPapercuts) return undefined;
    const outcome = await this.trialOf(subject).checkSource();
    if (outcome.kind === "unsupported" && this.known.kind === "unsupported")
      return { subject, cycleLimit: cycleLimitAfter(outcome, this.sides) };
    if (outcome.kind !== "finished") return undefined;
    if (!this.mayReadUnwritten && (await this.readsUnwritten(subject, outcome))) return undefined;
    return { subject, truth: outcome, cycleLimit: cycleLimitAfter(outcome, this.sides) };
  }

  private trialOf(subject: Subject): Trial {
    const { known, sides } = this;
    return new Trial(
      sides,
      subject,
      known.kind === "finished" ? 100 + 2 * known.cycles : cycleLimitAfter(known, sides),
    );
  }

  private load(text: string, data: Data): Subject | undefined {
    try {
      return { ...loadSource({ name: this.name, text }, this.sides.loading), data };
    } catch (problem) {
      if (problem instanceof CompileError) return undefined;
      throw problem;
    }
  }

  /** Undefined for a program that is not well-formed. */
  private papercutsOf({ program }: Subject): number | undefined {
    const { cwd, libraries } = this.sides.settings;
    let count = 0;
    try {
      runSteps(program, planSteps(BUILT_IN, { passes: ["validate"] }), { cwd, libraries, onWarning: () => count++ });
      return count;
    } catch (problem) {
      if (problem instanceof CompileError) return undefined;
      throw problem;
    }
  }

  private async readsUnwritten(subject: Subject, outcome: Outcome): Promise<boolean> {
    const dirty = withDirtyMemories(subject);
    if (!dirty) return false;
    return differenceOf(outcome, await this.trialOf(dirty).run(this.sides.source)) !== undefined;
  }
}
