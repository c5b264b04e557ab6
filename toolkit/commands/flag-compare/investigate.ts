/** One program, from comparison to reduced test. */

import { resolve } from "node:path";
import { countOf } from "../../../compiler/diagnostics/count-of.js";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { type Io, wantsColor } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import { diskOf, noteExterns } from "../../host/compiling/on-disk.js";
import { readInput } from "../../host/files/read-input.js";
import { readSource } from "../../host/files/read-source.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { requireTool } from "../../host/processes/find-tool.js";
import { externalMemories } from "../../simulation/data-format/external-memories.js";
import { readData } from "../../simulation/data-format/read-data.js";
import { YOSYS } from "../../simulation/synthesis/yosys.js";
import { bisect } from "./bisect/bisect.js";
import { withAreas } from "./compare/area.js";
import { type Comparison, compare } from "./compare/compare.js";
import { type Input, madeUpInputs } from "./compare/made-up-inputs.js";
import { referenceOf } from "./compare/reference.js";
import { saveInput } from "./compare/save-input.js";
import { saveWaves } from "./compare/save-waves.js";
import { type ReduceOptions, type Reduction, reduceByTest, reduceFailure } from "./reduce/reduce.js";
import { testFilesOf } from "./reduce/test-files.js";
import { jsonText, reportFields } from "./report/json.js";
import { ProgressLine } from "./report/progress-line.js";
import { blameReport, comparisonReport, type Report } from "./report/report.js";
import { reportText } from "./report/text.js";
import type { Sides } from "./sides.js";
import { loadSource, type Source } from "./subject.js";

export interface Investigation {
  readonly program: string;
  readonly data?: string;
  readonly seed: number;
  readonly tries: number;
  readonly area?: boolean;
  readonly bisect?: boolean;
  readonly reduce?: string;
  readonly test?: string;
  readonly json?: boolean;
  readonly waves?: string;
}

function protectInputs(output: string, { program }: Source, request: Investigation, sides: Sides, io: Io): void {
  noteExterns(program, io);
  const inputs = new Set([
    ...[request.program, request.data, sides.left.compiler.path, sides.right.compiler.path],
    ...[sides.left, sides.right].flatMap(({ compiler }) => compiler.plugins),
    ...(io.filesRead ?? []),
  ]);
  for (const name of Object.values(testFilesOf(output)))
    refuseToOverwrite(name, [...inputs], sides.settings.cwd, "--reduce");
}

async function* inputsOf(sides: Sides, source: Source, request: Investigation, io: Io): AsyncGenerator<Input> {
  if (request.data === undefined) return yield* madeUpInputs(sides, source, request.seed, request.tries);
  const file = readSource(resolve(io.cwd, request.data), request.data);
  const data = readData(file, externalMemories(source.program), (each) => printDiagnostics([each], io));
  const subject = { ...source, data };
  yield { subject, reference: await referenceOf(sides, subject) };
}

async function withProgress(
  output: string,
  io: Io,
  work: (options: ReduceOptions) => Promise<Reduction>,
): Promise<Report> {
  const line = new ProgressLine(io.stderr);
  try {
    const { reduced } = await work({
      files: testFilesOf(output),
      onProgress: (lines, tries, step) =>
        line.show(`reducing: ${countOf(lines, "line")} after ${countOf(tries, "candidate")} (${step})`),
    });
    return { reduced };
  } finally {
    line.clear();
  }
}

/** Yields each part of the report as soon as it is known. */
async function* findings(sides: Sides, request: Investigation, io: Io): AsyncGenerator<Report> {
  const { program, reduce, test, waves } = request;
  if (request.area) requireTool(YOSYS, io.env);
  const path = program === "-" ? undefined : resolve(io.cwd, program);
  const source = loadSource(await readInput(program, io), { ...sides.loading, host: diskOf(io) }, path);
  if (reduce !== undefined) protectInputs(reduce, source, request, sides, io);
  const goesDeeper = request.bisect === true || reduce !== undefined;
  let comparison: Comparison | undefined;
  let count = 0;
  for await (const input of inputsOf(sides, source, request, io)) {
    if (reduce !== undefined && test !== undefined)
      return yield await withProgress(reduce, io, (options) => reduceByTest(sides, input, test, options));
    const next = await compare(sides, input.subject, input.reference, goesDeeper);
    // Of inputs that agree, the one with the most to warn of is reported.
    if (!comparison || next.difference || next.warnings.length > comparison.warnings.length) comparison = next;
    count++;
    if (next.difference) break;
  }
  if (!comparison) return fail("there is no input to run the program on");
  printDiagnostics(comparison.warnings, io);
  const { trial, dispute } = comparison;
  const isMadeUp = request.data === undefined && trial.subject.data.size > 0;
  const savedData = isMadeUp && dispute ? saveInput(trial.subject, io) : undefined;
  const report = request.area ? await withAreas(comparisonReport(comparison), trial) : comparisonReport(comparison);
  yield { comparison: { ...report, inputs: isMadeUp ? count : undefined, savedData } };
  const blame = dispute && goesDeeper ? await bisect(trial, dispute) : undefined;
  const files = path === undefined ? undefined : { program, data: request.data ?? savedData };
  if (request.bisect) yield { blame: blame ? await blameReport(blame, files, comparison.reference) : null };
  if (waves !== undefined)
    yield { waves: await saveWaves(waves, trial, request.bisect ? blame : undefined, io.filesRead) };
  const failing = comparison;
  if (dispute && blame && reduce !== undefined)
    yield await withProgress(reduce, io, (options) => reduceFailure(failing, dispute, blame, options));
}

/** Returns whether the sides gave the same results. */
export async function investigate(sides: Sides, request: Investigation, io: Io): Promise<boolean> {
  let report: Report | undefined;
  try {
    for await (const part of findings(sides, request, io)) {
      const text = request.json ? "" : reportText(part, wantsColor(io, io.stdout));
      if (text !== "") io.stdout.write(report ? `\n${text}` : text);
      report = { ...report, ...part };
    }
  } finally {
    // Trouble in a later step does not take back what the earlier ones found.
    if (request.json && report) io.stdout.write(jsonText(reportFields(report)));
  }
  return report?.comparison?.same === true;
}
