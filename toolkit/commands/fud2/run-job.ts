import { warning } from "../../../compiler/diagnostics/diagnostic.js";
import { printProgram } from "../../../compiler/ir/print.js";
import type { Io } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import { decodeText } from "../../host/files/decode-text.js";
import { readInput } from "../../host/files/read-input.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../host/files/write-output.js";
import { requireTool } from "../../host/processes/find-tool.js";
import { describePlan } from "./describe-job.js";
import { stepsOf, unusedKeys } from "./job.js";
import type { Artifact, Job, Product } from "./operation.js";
import { hidesWarnings } from "./warnings.js";

/** What a step made of `input`, as the next step's input. Its name keeps the folder that imports are looked for in. */
function artifactOf(product: NonNullable<Product>, input: Artifact, state: string): Artifact {
  const made = product instanceof Uint8Array ? decodeText(product) : product;
  const parts = typeof made === "string" ? { text: made } : made;
  const { program, data = input.data, shapes = input.shapes } = parts;
  let { text } = parts;
  return {
    name: `${input.name} (as ${state})`,
    program,
    data,
    shapes,
    get text(): string {
      text ??= program ? printProgram(program, "project") : "";
      return text;
    },
  };
}

export async function runJob(job: Job, io: Io): Promise<void> {
  const { request, settings } = job;
  const steps = stepsOf(job, io);
  const code = await Promise.all(steps.map(({ operation }) => operation.load()));
  for (const [index, step] of steps.entries()) code[index].check?.(step);
  // A key that names a file names one that is read.
  refuseToOverwrite(request.output, [request.input, ...settings.values()], io.cwd);
  for (const { operation } of steps) for (const tool of operation.tools ?? []) requireTool(tool, io.env);
  if (request.verbose) io.stderr.write(describePlan(job));
  if (!hidesWarnings(job))
    printDiagnostics(
      [
        ...unusedKeys(job).map((key) => warning(`no step of this run reads ${key}`)),
        ...job.route.bypassed.map((state) => warning(`this run does not pass through ${state}`)),
      ],
      io,
    );
  const path = request.input === "-" ? undefined : request.input;
  let artifact: Artifact = { ...(await readInput(path, io)), path };
  for (const [index, step] of steps.entries()) {
    const product = await code[index].run(artifact, step);
    if (product === undefined) return;
    if (product instanceof Uint8Array && step.later.length === 0) return writeOutput(request.output, product, io);
    artifact = artifactOf(product, artifact, step.to);
  }
  writeOutput(request.output, artifact.text, io);
}
