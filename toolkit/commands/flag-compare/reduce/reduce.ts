/** Shrinks a program toward a goal, keeping the best so far on disk. */
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { quoteOutput } from "../../../host/processes/run-tool.js";
import type { Blame } from "../bisect/bisect.js";
import type { Comparison, Dispute } from "../compare/compare.js";
import type { Input } from "../compare/made-up-inputs.js";
import type { Pipeline, Sides } from "../sides.js";
import type { Subject } from "../subject.js";
import { isInterruption } from "../trial.js";
import { type Goal, passesTest, runTest, sameFailure } from "./goals.js";
import { type Screened, screeningFor } from "./screening.js";
import { lineCount, shrink } from "./shrink.js";
import { absorbImports, printStandAlone } from "./stand-alone.js";
import { prepareFolder, runtSuite, type TestFiles, writeTest } from "./test-files.js";

export interface ReductionReport extends TestFiles {
  /** As the compiler prints it, like the result. */
  readonly linesBefore: number;
  readonly lines: number;
  readonly tries: number;
  readonly interrupted: boolean;
  readonly runt: string;
}

export interface Reduction {
  readonly subject: Subject;
  readonly reduced: ReductionReport;
}

export interface ReduceOptions {
  readonly files: TestFiles;
  /** `step` is the kind of cut that is being tried. */
  onProgress?(lines: number, tries: number, step: string): void;
}

/** Each goal after the first is slower and stricter, and is searched for only if the result so far misses it. */
async function reduceToward(
  goals: readonly Goal[],
  tested: Pipeline,
  sides: Sides,
  { subject, reference }: Input,
  { files, onProgress }: ReduceOptions,
): Promise<Reduction> {
  const { settings } = sides;
  prepareFolder(files.program, settings.cwd);
  const admit = await screeningFor(sides, subject, reference, files.program);
  const linesBefore = lineCount(printStandAlone(absorbImports(subject.program)));
  let best: Screened | undefined;
  let [tries, interrupted] = [0, false];
  try {
    for (const goal of goals) {
      if (best && (await goal(best))) continue;
      best = undefined;
      await shrink(subject, async (text, data, step) => {
        tries++;
        const candidate = await admit(text, data);
        const expected = candidate && (await goal(candidate));
        if (expected) {
          best = candidate;
          writeTest(files, candidate.subject, expected, tested, settings);
        }
        onProgress?.(best ? lineCount(best.subject.file.text) : linesBefore, tries, step);
        return expected && candidate.subject;
      });
    }
  } catch (problem) {
    if (!best || !isInterruption(problem)) throw problem;
    interrupted = true;
  }
  if (!best) {
    const help =
      "a reduced program must be well-formed, pass cider --check, and give the source's results on the trusted side";
    return fail(`cannot reduce ${subject.file.name}: no usable form of it still fails`, undefined, { help });
  }
  const runt = runtSuite(files, tested, best.cycleLimit, settings);
  const lines = lineCount(best.subject.file.text);
  return { subject: best.subject, reduced: { ...files, linesBefore, lines, tries, interrupted, runt } };
}

/** Searches in the interpreter if the bisection could, and confirms the result on the user's simulators. */
export function reduceFailure(
  { trial: { sides, subject }, reference }: Comparison,
  dispute: Dispute,
  blame: Blame,
  options: ReduceOptions,
): Promise<Reduction> {
  const quick = sameFailure(sides, blame.dispute, blame.smallest);
  const real = sameFailure(sides, dispute, { ...blame.smallest, simulator: dispute.suspect.simulator });
  const goals = blame.dispute === dispute ? [quick] : [quick, real];
  return reduceToward(goals, dispute.suspect, sides, { subject, reference }, options);
}

export async function reduceByTest(
  sides: Sides,
  input: Input,
  command: string,
  options: ReduceOptions,
): Promise<Reduction> {
  const { subject } = input;
  const file = { ...subject.file, text: printStandAlone(absorbImports(subject.program)) };
  const { succeeded, ending, stdout, stderr } = await runTest(sides, command, { ...subject, file });
  if (!succeeded) {
    const help = "it must exit with 0, within --timeout, for a program that is to be kept";
    fail(`the --test command ends with ${ending} on ${file.name}${quoteOutput(stderr || stdout)}`, undefined, { help });
  }
  return reduceToward([passesTest(sides, command)], sides.right, sides, input, options);
}
