/** Outside programs, for any operation. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { quoteOutput, runTool } from "../../../host/processes/run-tool.js";
import type { Artifact, Step } from "../operation.js";
import { inWorkFolder } from "../work-folder.js";

/** A path that no program can take for an option. */
export function asOperand(path: string): string {
  return path.startsWith("-") ? `./${path}` : path;
}

/** Under `-v`, shows each command as it starts. */
export function commandEcho({ request, io }: Step): ((command: readonly string[]) => void) | undefined {
  return request.verbose ? (command) => io.stderr.write(`$ ${shellLine(command)}\n`) : undefined;
}

/** Gives the program's standard output, and fails if it does. */
export async function runProgram(
  command: readonly string[],
  step: Step,
  { input, cwd = step.io.cwd }: { readonly input?: string; readonly cwd?: string } = {},
): Promise<string> {
  const { io, request } = step;
  const options = { cwd, env: io.env, input, signal: io.interruption(), onCommand: commandEcho(step) };
  const { succeeded, ending, stdout, stderr } = await runTool(command, options);
  if (!succeeded) fail(`${command[0]} failed with ${ending}${quoteOutput(stderr)}`);
  if (!request.quiet) io.stderr.write(stderr);
  return stdout;
}

/** Runs `command` with the input's path behind it. An input that is no file is first saved as `name`. */
export function runOnFile(
  command: readonly string[],
  { path, text }: Artifact,
  step: Step,
  name: string,
): Promise<string> {
  if (path !== undefined) return runProgram([...command, asOperand(path)], step);
  return inWorkFolder(step, (folder) => {
    const file = join(folder, name);
    writeFileSync(file, text);
    return runProgram([...command, file], step);
  });
}
