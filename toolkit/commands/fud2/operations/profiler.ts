/** Calyx to a flame graph, and to the profiler's other files if there is a folder for them. */
import { mkdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { fail, warning } from "../../../../compiler/diagnostics/diagnostic.js";
import { parseSourceInfo, type SourceInfo } from "../../../../compiler/ir/source-info.js";
import type { PassRecord } from "../../../../compiler/run.js";
import { printDiagnostics } from "../../../host/command/report-failure.js";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { refuseToOverwrite } from "../../../host/files/refuse-to-overwrite.js";
import { writeFile, writeOutput } from "../../../host/files/write-output.js";
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import { type Profile, WHOLE_CYCLE } from "../../../simulation/profiler/frames.js";
import { measureProfile } from "../../../simulation/profiler/profile.js";
import { Stages } from "../../../simulation/profiler/stages.js";
import { ownRefCells } from "../../../simulation/simulators/own-ref-cells.js";
import { DEFAULT_CYCLE_LIMIT } from "../../../simulation/simulators/simulator.js";
import { requireSimulable } from "../../../simulation/simulators/size-limits.js";
import type { Artifact, Step } from "../operation.js";
import { flameGraph } from "../profiler/flame-graph.js";
import { foldedText, stacksOf } from "../profiler/stacks.js";
import { summary } from "../profiler/summary.js";
import { tables } from "../profiler/tables.js";
import { timeline } from "../profiler/timeline.js";
import { wordsOf } from "../settings.js";
import { inChosenFolder } from "../work-folder.js";
import { compileToProgram } from "./run-compiler.js";
import { dataFor, limitsOf } from "./simulate.js";

const OUT = "profiler-out";

/** Files that only some runs write, and that must not be left from an earlier one. */
const OPTIONAL = [
  "ctrl-group-stats.csv",
  ...["flat", "scaled"].flatMap((each) => [`mixed-${each}-flame.folded`, `mixed-${each}-flame.svg`]),
];

export function check(step: Step): void {
  limitsOf(step);
  if (step.settings.has("calyx.exe"))
    fail("the profiler follows the built-in compiler's passes, so it cannot use calyx.exe", undefined, {
      help: "leave calyx.exe out of this run",
    });
}

async function compileStages(input: Artifact, step: Step): Promise<Stages> {
  const passes = wordsOf(step.settings, "profiler.compilation-passes");
  // The original driver always validates first, so its users leave that out of the key.
  const words = ["-b", "none", ...(passes.length > 0 ? ["-p", "validate", ...passes] : [])];
  const records: PassRecord[] = [];
  await compileToProgram(input, step, words, { prepare: ownRefCells, afterPass: (record) => records.push(record) });
  return new Stages(records);
}

function draw(
  profile: Profile,
  measure: "flat" | "scaled",
  name: string,
  info?: SourceInfo,
): Record<"folded" | "svg", string> {
  const stacks = stacksOf(profile, measure, info);
  const title = `${basename(name)}: ${measure === "flat" ? "each active stack counts a cycle" : "stacks share their cycle"}`;
  const [decimals, cycle] = measure === "flat" ? [0, 1] : [1, WHOLE_CYCLE];
  return { folded: foldedText(stacks, decimals), svg: flameGraph(stacks, title, cycle) };
}

function flameFiles(profile: Profile, name: string, info: SourceInfo): Record<string, string> {
  const files: Record<string, string> = {};
  for (const isMixed of info.positions.size > 0 ? [false, true] : [false])
    for (const measure of ["flat", "scaled"] as const)
      for (const [extension, text] of Object.entries(draw(profile, measure, name, isMixed ? info : undefined)))
        files[`${isMixed ? "mixed-" : ""}${measure}-flame.${extension}`] = text;
  return files;
}

function save(folder: string, files: Readonly<Record<string, string>>, { io }: Step): void {
  const paths = new Map(Object.entries(files).map(([name, text]) => [join(folder, OUT, name), text]));
  paths.set(join(folder, "flamegraph.folded"), files["flat-flame.folded"]);
  for (const path of paths.keys()) refuseToOverwrite(path, [...(io.filesRead ?? [])], io.cwd, "--dir");
  try {
    mkdirSync(join(folder, OUT), { recursive: true });
    for (const name of OPTIONAL) rmSync(join(folder, OUT, name), { force: true });
  } catch (problem) {
    fail(`cannot write in ${join(folder, OUT)}: ${describeFileError(problem)}`);
  }
  for (const [path, text] of paths) writeFile(path, text, io.cwd);
}

export async function run(input: Artifact, step: Step): Promise<undefined> {
  const { request, io } = step;
  const stages = await compileStages(input, step);
  const info = parseSourceInfo(stages.source.sourceInfo);
  const shapes = externalMemories(stages.hardware);
  requireSimulable(stages.hardware, shapes);
  const profile = await measureProfile(stages, {
    memories: new Map([...(dataFor(shapes, input, step) ?? [])].map(([name, { words }]) => [name, words])),
    cycleLimit: limitsOf(step).cycleLimit ?? DEFAULT_CYCLE_LIMIT,
    signal: io.interruption(),
    onWarning: (each) => request.quiet || printDiagnostics([each], io),
  });
  await inChosenFolder(step, async (folder) => {
    if (folder === undefined) return writeOutput(request.output, draw(profile, "flat", input.name).svg, io);
    const flames = flameFiles(profile, input.name, info);
    save(folder, { ...flames, ...tables(profile, stages), "timeline_trace.pftrace": timeline(profile) }, step);
    writeOutput(request.output, flames["flat-flame.svg"], io);
    if (profile.timelineEnd < profile.cycles && !request.quiet)
      printDiagnostics(
        [warning(`the timeline stops at cycle ${profile.timelineEnd}; the other files cover the whole run`)],
        io,
      );
  });
  const isOutputFree = request.output !== undefined && !["-", "<out>"].includes(request.output);
  if (!request.quiet) (isOutputFree ? io.stdout : io.stderr).write(summary(profile, info));
  return undefined;
}
