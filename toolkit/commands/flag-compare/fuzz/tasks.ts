/** The work that is done on one generated program. */

import { join } from "node:path";
import { generateProgram } from "../../../simulation/random-programs/generate-program.js";
import type { Feature } from "../../../simulation/random-programs/portable.js";
import { bisect } from "../bisect/bisect.js";
import { type Comparison, compare } from "../compare/compare.js";
import { referenceOf } from "../compare/reference.js";
import { saveWaves } from "../compare/save-waves.js";
import { reduceFailure } from "../reduce/reduce.js";
import { lineCount } from "../reduce/shrink.js";
import { testFilesOf } from "../reduce/test-files.js";
import { blameReport, comparisonReport, type Report } from "../report/report.js";
import type { Sides } from "../sides.js";
import { loadSource, type Subject } from "../subject.js";
import { refusalOf } from "./accepted.js";

export interface Sighting {
  readonly seed: number;
  readonly lines: number;
  /** The same for failures that are taken to have one cause: the culprit if there is one, however it shows. */
  readonly cause: string;
}

/** A program that another compiler does not accept, which says nothing about its passes. */
export interface Refusal {
  readonly seed: number;
  readonly refusal: string;
}

/** How programs are made, and where the reports on them go. */
export interface Plan {
  /** Given only if there is another compiler. */
  readonly without?: readonly Feature[];
  readonly folder: string;
  readonly waves?: string;
}

/** What a thread of the pool can be asked. */
export interface Tasks {
  check(seed: number, plan: Plan): Promise<Sighting | Refusal | undefined>;
  explain(sighting: Sighting, plan: Plan): Promise<Report>;
  interrupt(): Promise<void>;
}

function generated({ loading }: Sides, seed: number, { without }: Plan): Subject {
  const { text, data } = generateProgram(seed, { without });
  return { ...loadSource({ name: `seed-${seed}.futil`, text }, loading), data };
}

async function compareAfresh(sides: Sides, subject: Subject): Promise<Comparison> {
  return compare(sides, subject, await referenceOf(sides, subject), true);
}

export async function checkSeed(sides: Sides, seed: number, plan: Plan): Promise<Sighting | Refusal | undefined> {
  const subject = generated(sides, seed, plan);
  const comparison = await compareAfresh(sides, subject);
  const { trial, dispute } = comparison;
  if (!dispute) return undefined;
  const refusal = await refusalOf(comparison);
  if (refusal !== undefined) return { seed, refusal };
  const { culprit, verdict } = await bisect(trial, dispute);
  return { seed, lines: lineCount(subject.file.text), cause: culprit ?? `${verdict}-${dispute.difference.kind}` };
}

/** Reduces a failure into the plan's folder, and reports on the reduced program, whose diff is the one worth reading. */
export async function explainSeed(sides: Sides, { seed, cause }: Sighting, plan: Plan): Promise<Report> {
  const original = await compareAfresh(sides, generated(sides, seed, plan));
  if (!original.dispute) return { comparison: comparisonReport(original) };
  const name = `${cause}-seed-${seed}`;
  const files = testFilesOf(join(plan.folder, `${name}.futil`));
  const blame = await bisect(original.trial, original.dispute);
  const { subject, reduced } = await reduceFailure(original, original.dispute, blame, { files });
  if (reduced.interrupted) return { comparison: comparisonReport(original), reduced };
  const small = await compareAfresh(sides, subject);
  const smallBlame = small.dispute && (await bisect(small.trial, small.dispute));
  return {
    comparison: comparisonReport(small),
    blame: smallBlame ? await blameReport(smallBlame, files, small.reference) : null,
    waves: plan.waves === undefined ? undefined : await saveWaves(join(plan.waves, name), small.trial, smallBlame),
    reduced,
  };
}
