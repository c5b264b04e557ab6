import { resolve } from "node:path";
import { type SourceFile, warning } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import { shellLine } from "../../host/command/shell-words.js";
import { readInput } from "../../host/files/read-input.js";
import { readSource } from "../../host/files/read-source.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../host/files/write-output.js";
import { requireTool } from "../../host/processes/find-tool.js";
import { readData } from "../../simulation/data-format/read-data.js";
import { undefinedWordWarnings } from "../../simulation/data-format/undefined-words.js";
import { memoriesJson, resultJson } from "../../simulation/data-format/write-json.js";
import type { SimulationResult, Simulator } from "../../simulation/simulators/simulator.js";
import { memoriesOf } from "../../simulation/simulators/top-module.js";
import { compileDesign, compileToText } from "./compile-design.js";
import { describePlan } from "./describe-job.js";
import { type Job, unusedKeys } from "./job.js";
import { runJq } from "./jq.js";
import { inWorkFolder } from "./work-folder.js";

async function simulate(job: Job, simulator: Simulator, source: SourceFile, io: Io): Promise<SimulationResult> {
  const { request, route, settings } = job;
  const path = settings.get("sim.data");
  const dataFile = path === undefined ? undefined : readSource(resolve(io.cwd, path), path);
  const design = route.from === "calyx" ? await compileDesign(job, source, io) : { verilog: source.text };
  const data =
    dataFile && readData(dataFile, memoriesOf(design), (each) => request.quiet || printDiagnostics([each], io));
  const signal = io.interruption();
  return inWorkFolder(request, io.cwd, (folder) =>
    simulator.run(design, {
      ...job.limits,
      env: io.env,
      data,
      folder,
      signal,
      onWaveform: route.to === "vcd" ? (vcd) => writeOutput(request.output, vcd, io) : undefined,
      onOutput: request.quiet ? undefined : (text) => io.stderr.write(text),
      onWarning: (each) => printDiagnostics([each], io),
      onCommand: request.verbose ? (command) => io.stderr.write(`$ ${shellLine(command)}\n`) : undefined,
    }),
  );
}

export async function runJob(job: Job, io: Io): Promise<void> {
  const { request, route, settings, simulator } = job;
  refuseToOverwrite(request.output, [request.input, settings.get("sim.data"), settings.get("jq.file")], io.cwd);
  for (const tool of [...(simulator?.tools ?? []), ...(route.to === "jq" ? ["jq"] : [])]) requireTool(tool, io.env);
  if (request.verbose) io.stderr.write(describePlan(job));
  if (!request.quiet)
    printDiagnostics(
      unusedKeys(job).map((key) => warning(`no step of this run reads ${key}`)),
      io,
    );
  const source = await readInput(request.input, io);
  let text = source.text;
  if (simulator) {
    const result = await simulate(job, simulator, source, io);
    if (route.to === "vcd") return;
    printDiagnostics(undefinedWordWarnings(result.memories), io);
    text = route.simulator === "cider" && !route.isStandIn ? memoriesJson(result.memories) : resultJson(result);
  } else if (route.from === "calyx") {
    text = await compileToText(job, source, io);
  }
  writeOutput(request.output, route.to === "jq" ? await runJq(job, text, io) : text, io);
}
