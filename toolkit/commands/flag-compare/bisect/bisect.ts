/** Finds the part of the difference between two pipelines that fails, and then the pass at which it goes wrong. */
import { labelsOf } from "../../../host/compiling/flag-words.js";
import type { Dispute } from "../compare/compare.js";
import { inInterpreter, patience } from "../compare/quickest.js";
import { prefixOf } from "../compilers/compiler.js";
import { differenceOf, isLikeFailure } from "../outcome.js";
import { interpreted, isInterpreted, type Pipeline } from "../sides.js";
import { Trial } from "../trial.js";
import { type Candidate, type Change, Changes } from "./changes.js";
import { firstFailing, neededItems } from "./search.js";

/** One pass of one pipeline. */
export interface Place {
  readonly pipeline: Pipeline;
  readonly index: number;
}

export interface Blame {
  /** `pass` has a culprit. `verilog`: no pass is at fault. `unknown`: the search could not tell. */
  readonly verdict: "pass" | "verilog" | "unknown";
  readonly culprit?: string;
  /** Which run of it, from 1, among the suspect's passes. */
  readonly occurrence?: number;
  /** The smallest part of the difference that fails. Empty if the fault is in what both sides run. */
  readonly needs: readonly string[];
  /** The lowered program is right in the interpreter. */
  readonly isVerilogOnly: boolean;
  /** The pipeline with just those changes. */
  readonly smallest: Pipeline;
  /** Where to look at the culprit's work. */
  readonly place?: Place;
  /** What the search ran on. */
  readonly dispute: Dispute;
  readonly trial: Trial;
}

class Bisection {
  private readonly changes: Changes;

  constructor(
    private readonly trial: Trial,
    private readonly dispute: Dispute,
  ) {
    const { trusted, suspect } = dispute;
    // The passes of two compilers cannot be mixed, so then only the stages of the suspect are searched.
    const standsAlone = trusted.name === "source" || trusted.compiler.path !== suspect.compiler.path;
    this.changes = new Changes(standsAlone ? suspect : trusted, suspect);
  }

  async run(): Promise<Blame> {
    const { trial, dispute, changes } = this;
    const blame = { trial, dispute, needs: [], isVerilogOnly: false, smallest: dispute.suspect };
    if (!(await this.fails(changes.all))) return { ...blame, verdict: "unknown" };
    // Lowering passes may differ only as a whole, so the optimisations are tried on the suspect's own.
    const structural = changes.all.filter((change) => change.isStructural);
    const ground = structural.length > 0 && (await this.fails(structural)) ? [] : structural;
    const open = ground === structural ? changes.all.filter((change) => !change.isStructural) : structural;
    const needed = await neededItems(open, (chosen) => this.fails([...ground, ...chosen]));
    const smallest = changes.apply([...ground, ...needed]);
    const found = { ...blame, smallest, needs: needed.map(({ label }) => label) };

    const canInterpret = dispute.difference.kind !== "cycles" && (await this.canInterpret());
    const isWrong = canInterpret && (await this.isWrongAfter(smallest, smallest.passes.length));
    const isVerilogOnly = canInterpret && !isWrong && !isInterpreted(smallest);
    const index = isWrong ? await this.firstWrongPass(smallest, needed, changes.apply(ground)) : undefined;
    if (index !== undefined) return { ...found, ...(await this.accuse(smallest, index)) };
    const last = needed.findLast(({ pass }) => pass !== undefined);
    if (!last) return { ...found, isVerilogOnly, verdict: isVerilogOnly ? "verilog" : "unknown" };
    const at = last.position === undefined ? -1 : smallest.positions.indexOf(last.position);
    const accused = at < 0 ? { verdict: "pass" as const, culprit: last.pass } : await this.accuse(smallest, at);
    return { ...found, isVerilogOnly, ...accused };
  }

  private async fails(chosen: readonly Change[]): Promise<boolean> {
    const { expected, difference } = this.dispute;
    const outcome = await this.trial.run(this.changes.apply(chosen));
    return isLikeFailure(difference, differenceOf(expected, outcome, difference.kind === "cycles"));
  }

  /** Whether stages can be judged at all: by the interpreter, or by whether they compile. */
  private async canInterpret(): Promise<boolean> {
    return !(await this.isWrongAfter(this.dispute.suspect, 0));
  }

  private async isWrongAfter(pipeline: Pipeline, count: number): Promise<boolean> {
    const outcome = await this.trial.run(interpreted(prefixOf(pipeline, count)));
    if (outcome.kind === "unsupported" && ["crash", "compiler-hang", "refusal"].includes(this.dispute.difference.kind))
      return false;
    return differenceOf(this.dispute.expected, outcome) !== undefined;
  }

  /** Undefined where the changes themselves are the better answer. */
  private async firstWrongPass(
    smallest: Candidate,
    needed: readonly Change[],
    without: Candidate,
  ): Promise<number | undefined> {
    // Leaving out an optimisation can only lay bare another pass's fault. Leaving out any other pass is the fault.
    const { registry } = smallest.compiler;
    const isOmission = ({ pass = "", position }: Change): boolean =>
      position === undefined && (registry.passes.get(pass)?.role ?? "optimize") !== "optimize";
    if (needed.some((change) => isOmission(change) && !smallest.passes.includes(change.pass ?? ""))) return undefined;
    const { passes, positions } = smallest;
    const fails = (count: number): Promise<boolean> => this.isWrongAfter(smallest, count);
    // Most often it is the last pass that was added, which two runs confirm.
    const guess = Math.max(
      -1,
      ...needed.map(({ position }) => (position === undefined ? -1 : positions.indexOf(position))),
    );
    if (guess >= 0 && (await fails(guess + 1)) && !(await fails(guess))) return guess;
    const index = (await firstFailing(0, passes.length, fails)) - 1;
    const shared = without.positions.indexOf(positions[index]);
    // A stage that looks wrong on the way to right results too is one that the interpreter misreads.
    return needed.length > 0 && shared >= 0 && (await this.isWrongAfter(without, shared + 1)) ? undefined : index;
  }

  /** The user's own pipeline is the place to look, if the pass goes wrong there as well. */
  private async accuse(
    smallest: Candidate,
    index: number,
  ): Promise<Pick<Blame, "verdict" | "culprit" | "occurrence" | "place">> {
    const { suspect } = this.dispute;
    const position = smallest.positions[index];
    const accused = { verdict: "pass" as const, culprit: smallest.passes[index] };
    const place = { pipeline: prefixOf(smallest, index + 1), index };
    if (position === undefined) return { ...accused, place };
    const occurrence = Number(labelsOf(suspect.passes)[position].split("#")[1] ?? 1);
    const isThereToo =
      (await this.isWrongAfter(suspect, position + 1)) === (await this.isWrongAfter(smallest, index + 1)) &&
      !(await this.isWrongAfter(suspect, position));
    return { ...accused, occurrence, place: isThereToo ? { pipeline: suspect, index: position } : place };
  }
}

export async function bisect(first: Trial, given: Dispute): Promise<Blame> {
  const trial = new Trial(first.sides, first.subject, first.cycleLimit, await patience(first, given));
  return new Bisection(trial, await inInterpreter(trial, given)).run();
}
