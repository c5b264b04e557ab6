import { CompileError, type Diagnostic, error, warning } from "../../../../compiler/diagnostics/diagnostic.js";
import { expandAliases } from "../../../../compiler/plan.js";
import { differingWords } from "../../../simulation/data-format/compare-memories.js";
import { undefinedWordWarnings } from "../../../simulation/data-format/undefined-words.js";
import { isFault } from "../compilers/compiler.js";
import { type Difference, differenceOf, type Fault, type Finished, isUndefinedWord, type Outcome } from "../outcome.js";
import type { Pipeline, Sides } from "../sides.js";
import type { Subject } from "../subject.js";
import { Trial } from "../trial.js";
import { cycleLimitAfter, type Reference } from "./reference.js";

/** One pipeline that is right and one that is wrong: where bisection and reduction start. */
export interface Dispute {
  readonly trusted: Pipeline;
  readonly suspect: Pipeline;
  readonly expected: Finished;
  readonly difference: Difference;
}

export interface Comparison {
  readonly trial: Trial;
  readonly reference: Reference;
  /** The source's results, if it has just one set of them. */
  readonly truth?: Finished;
  readonly left: Outcome;
  readonly right: Outcome;
  /** Between the sides; or between the source and both of them, where they agree and are wrong. */
  readonly difference?: Difference;
  readonly areBothWrong?: boolean;
  readonly dispute?: Dispute;
  readonly warnings: readonly Diagnostic[];
}

function prefixed(prefix: string, { diagnostics }: Fault, severity: Diagnostic["severity"] = "error"): Diagnostic[] {
  return diagnostics.map((each) => ({ ...each, severity, message: `${prefix}: ${each.message}` }));
}

/** Throws where a side's failure is a mistake in its flags, and so says nothing about the compiler. */
function refuseUnusable({ name, compiler, passes }: Pipeline, outcome: Outcome): void {
  if (outcome.kind === "unsupported") throw new CompileError(prefixed(`the ${name} side cannot run`, outcome));
  if (outcome.kind !== "refusal" || compiler.registry.passes.get(outcome.origin ?? "")?.role === "validate") return;
  const needed = expandAliases(compiler.registry, ["no-opt"]).filter(({ role }) => role === "lower");
  if (needed.some((pass) => !passes.includes(pass.name)))
    throw new CompileError(prefixed(`the passes of --${name} do not lower the program`, outcome));
}

/** The interpreter has no unknown bits, so it cannot overrule a word that both sides leave undefined. */
function agreesWith(truth: Finished, outcome: Outcome, other: Outcome): boolean {
  if (outcome.kind !== "finished") return false;
  const words = differingWords(truth.memories, outcome.memories);
  if (words.length === 0) return true;
  const isSharedUnknown =
    other.kind === "finished" && !differingWords(outcome.memories, other.memories).some(isUndefinedWord);
  return isSharedUnknown && words.every(isUndefinedWord);
}

/** Two faults of one kind are not the same failure if they start in different places. */
function differenceOfFaults(left: Outcome, right: Outcome): Difference | undefined {
  if (left.kind === "finished" || right.kind === "finished" || left.origin === right.origin) return undefined;
  return { kind: right.kind, origin: right.origin, words: [] };
}

function warningsAbout({ outcome, flaw }: Reference, { data }: Subject): Diagnostic[] {
  const what = flaw?.kind === "race" ? "a race" : "undefined behaviour";
  return [
    ...(flaw ? prefixed(`the source has ${what}, so neither side need be wrong`, flaw, "warning") : []),
    ...(outcome.kind === "finished" ? [] : prefixed("the interpreter cannot judge the source", outcome, "warning")),
    ...(data.size === 0 ? [warning("the program has no external memory, so there are no results to compare")] : []),
  ];
}

async function runSides(sides: Sides, subject: Subject, { outcome }: Reference): Promise<[Trial, Outcome, Outcome]> {
  const trial = new Trial(sides, subject, cycleLimitAfter(outcome, sides));
  if (outcome.kind === "hang") {
    // Validation explains a malformed program better than its hang does.
    const compiled = await trial.compile(sides.left);
    throw new CompileError(isFault(compiled) ? compiled.diagnostics : prefixed("the source does not finish", outcome));
  }
  if (outcome.kind === "finished")
    return [trial, ...(await Promise.all([trial.run(sides.left), trial.run(sides.right)]))];
  const left = await trial.run(sides.left);
  const bounded = new Trial(sides, subject, cycleLimitAfter(left, sides));
  return [bounded, left, await bounded.run(sides.right)];
}

/** Runs both sides. With `heedsSource`, sides that agree with each other but not with the source are a failure too. */
export async function compare(
  sides: Sides,
  subject: Subject,
  reference: Reference,
  heedsSource: boolean,
): Promise<Comparison> {
  const [trial, left, right] = await runSides(sides, subject, reference);
  refuseUnusable(sides.left, left);
  refuseUnusable(sides.right, right);
  const warnings = warningsAbout(reference, subject);
  const truth = reference.outcome.kind === "finished" && !reference.flaw ? reference.outcome : undefined;
  const difference = differenceOf(left, right, sides.settings.countsCycles) ?? differenceOfFaults(left, right);
  const facts = { trial, reference, truth, left, right, difference, warnings };
  const isSound = (outcome: Outcome, other: Outcome): outcome is Finished =>
    outcome.kind === "finished" && (!truth || difference?.kind === "cycles" || agreesWith(truth, outcome, other));

  if (isSound(left, right)) {
    if (!difference) return { ...facts, warnings: [...warnings, ...undefinedWordWarnings(left.memories)] };
    return { ...facts, dispute: { trusted: sides.left, suspect: sides.right, expected: left, difference } };
  }
  if (difference && isSound(right, left))
    return { ...facts, dispute: { trusted: sides.right, suspect: sides.left, expected: right, difference } };
  return judgeBothWrong(facts, heedsSource);
}

function judgeBothWrong(facts: Comparison, heedsSource: boolean): Comparison {
  const { left, right, truth, difference, warnings, trial } = facts;
  const { source, left: suspect } = trial.sides;
  if (left.kind === "refusal" && suspect.compiler.registry.passes.get(left.origin ?? "")?.role === "validate")
    throw new CompileError(left.diagnostics);
  const departure = truth && differenceOf(truth, left);
  if (departure && (difference || heedsSource)) {
    const dispute = { trusted: source, suspect, expected: truth, difference: departure };
    return { ...facts, difference: difference ?? departure, areBothWrong: !difference, dispute };
  }
  const help = "--bisect looks for the fault in what both sides run";
  if (left.kind === "finished") {
    const message = "the sides agree with each other, but not with the source in the interpreter";
    return { ...facts, warnings: [...warnings, warning(message, undefined, { help })] };
  }
  const advice = truth ? [error("the source itself finishes in the interpreter", undefined, { help })] : [];
  const failures =
    difference && right.kind !== "finished"
      ? [...prefixed("neither side finishes; on the left", left), ...prefixed("on the right", right)]
      : prefixed("neither side finishes", left);
  throw new CompileError([...failures, ...advice]);
}
