/** A generator's parameters, as JSON, to Calyx. The state that the step starts from names the generator. */
import { GENERATORS } from "../../../../compiler/frontends/table.js";
import { byName, lookUp } from "../../../../compiler/ir/collections.js";
import { generateText, readParameters } from "../../../frontends/generate.js";
import { printDiagnostics } from "../../../host/command/report-failure.js";
import { shellLine } from "../../../host/command/shell-words.js";
import type { Artifact, Step } from "../operation.js";
import { asOperand, runOnFile } from "./run-program.js";

/** The command of another generator, if the operation's first key names one. */
function otherGenerator({ operation, settings }: Step): string[] | undefined {
  const path = settings.get(Object.keys(operation.keys ?? {})[0]);
  if (path === undefined) return undefined;
  return path.endsWith(".py") ? [settings.get("python") ?? "python3", asOperand(path)] : [path];
}

export async function run(input: Artifact, step: Step): Promise<string> {
  const other = otherGenerator(step);
  if (other) return runOnFile(other, input, step, `input.${step.from}`);
  const generator = lookUp(byName(GENERATORS), step.from);
  return generateText(
    generator,
    readParameters(generator, input, (each) => step.request.quiet || printDiagnostics([each], step.io)),
  );
}

export function commands(step: Step): string[] {
  const { input = "-" } = step.request;
  return [shellLine([...(otherGenerator(step) ?? ["calyx-gen", step.from]), input === "-" ? input : asOperand(input)])];
}
