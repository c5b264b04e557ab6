/** A generator's parameters, as JSON, to Calyx. The state that the step starts from names the generator. */
import { GENERATORS } from "../../../../compiler/frontends/table.js";
import { byName, lookUp } from "../../../../compiler/ir/collections.js";
import { generateText, readParameters } from "../../../frontends/generate.js";
import { printDiagnostics } from "../../../host/command/report-failure.js";
import { shellLine } from "../../../host/command/shell-words.js";
import type { Artifact, Step } from "../operation.js";
import { asOperand, runProgram } from "./run-program.js";

/** The command of another generator, if the operation's one key names one. */
function otherGenerator({ operation, settings }: Step): string[] | undefined {
  const path = settings.get(Object.keys(operation.keys ?? {})[0]);
  if (path === undefined) return undefined;
  return path.endsWith(".py") ? ["python3", asOperand(path)] : [path];
}

export async function run(input: Artifact, step: Step): Promise<string> {
  const other = otherGenerator(step);
  const { path, text } = input;
  if (other)
    return runProgram([...other, asOperand(path ?? "/dev/stdin")], step, {
      input: path === undefined ? text : undefined,
    });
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
