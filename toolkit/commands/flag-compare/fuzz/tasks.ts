/** The work that is done on one generated program. */
import { join } from "node:path";
import { generateProgram } from "../../../simulation/random-programs/generate-program.js";
import { bisect } from "../bisect/bisect.js";
import { type Comparison, compare } from "../compare/compare.js";
import { referenceOf } from "../compare/reference.js";
import { reduceFailure } from "../reduce/reduce.js";
import { lineCount } from "../reduce/shrink.js";
import { testFilesOf } from "../reduce/test-files.js";
import { blameReport, comparisonReport, type Report } from "../report/report.js";
import type { Sides } from "../sides.js";
import { loadSource, type Subject } from "../subject.js";

export interface Sighting {
  readonly seed: number;
  readonly lines: number;
  /** The same for failures that are taken to have one cause: the culprit if there is one, however it shows. */
  readonly cause: string;
}

/** What a thread of the pool can be asked. */
export interface Tasks {
  check(seed: number): Promise<Sighting | undefined>;
  explain(sighting: Sighting, folder: string): Promise<Report>;
  interrupt(): Promise<void>;
}

function generated({ loading }: Sides, seed: number): Subject {
  const { text, data } = generateProgram(seed);
  return { ...loadSource({ name: `seed-${seed}.futil`, text }, loading), data };
}

async function compareAfresh(sides: Sides, subject: Subject): Promise<Comparison> {
  return compare(sides, subject, await referenceOf(sides, subject), true);
}

export async function checkSeed(sides: Sides, seed: number): Promise<Sighting | undefined> {
  const subject = generated(sides, seed);
  const { trial, dispute } = await compareAfresh(sides, subject);
  if (!dispute) return undefined;
  const { culprit, verdict } = await bisect(trial, dispute);
  return { seed, lines: lineCount(subject.file.text), cause: culprit ?? `${verdict}-${dispute.difference.kind}` };
}

/** Reduces a failure into `folder`, and reports on the reduced program, whose diff is the one worth reading. */
export async function explainSeed(sides: Sides, { seed, cause }: Sighting, folder: string): Promise<Report> {
  const original = await compareAfresh(sides, generated(sides, seed));
  if (!original.dispute) return { comparison: comparisonReport(original) };
  const files = testFilesOf(join(folder, `${cause}-seed-${seed}.futil`));
  const blame = await bisect(original.trial, original.dispute);
  const { subject, reduced } = await reduceFailure(original, original.dispute, blame, { files });
  if (reduced.interrupted) return { comparison: comparisonReport(original), reduced };
  const small = await compareAfresh(sides, subject);
  return {
    comparison: comparisonReport(small),
    blame: small.dispute ? await blameReport(await bisect(small.trial, small.dispute), files, small.reference) : null,
    reduced,
  };
}
