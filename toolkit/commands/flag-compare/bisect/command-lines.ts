import { shellLine } from "../../../host/command/shell-words.js";
import { labelsOf, repeatFlag } from "../../../host/compiling/flag-words.js";
import { passFlags, prefixOf } from "../compilers/compiler.js";
import type { Settings } from "../settings.js";
import type { Place } from "./bisect.js";

export interface Files {
  readonly program: string;
  readonly data?: string;
}

function given(flag: string, value: string | undefined): string[] {
  return value === undefined ? [] : [flag, value];
}

function asOperand(path: string): string {
  return path.startsWith("-") ? `./${path}` : path;
}

/** The command that opens the pass explorer just before a pass. */
export function explorerLine(
  { pipeline, index }: Place,
  component: string | undefined,
  { program, data }: Files,
  { libraries }: Settings,
): string {
  // The explorer has no -i, so passes that were moved are spelt out.
  const recipe = pipeline.request?.insertions ? { ...pipeline, request: undefined } : pipeline;
  return shellLine([
    "calyx-pass-explorer",
    asOperand(program),
    ...given("-e", pipeline.compiler.path),
    ...repeatFlag("--plugin", pipeline.compiler.plugins),
    ...repeatFlag("-l", libraries),
    ...passFlags(recipe),
    ...given("--data", data),
    ...given("-c", component),
    ...["-b", labelsOf(pipeline.passes)[index]],
  ]);
}

/** The command that opens the debugger at a cycle of the stage just after a pass. */
export function debuggerLine({ pipeline, index }: Place, cycle: number, files: Files, { libraries }: Settings): string {
  const { compiler, passes } = pipeline;
  const [program, library] = [asOperand(files.program), repeatFlag("-l", libraries)];
  const run = [...given("--data", files.data), ...library, "--cycle", String(cycle)];
  if (compiler.path === undefined) {
    const stage = [`--calyx-args=${shellLine(passFlags(pipeline))}`, "--after", labelsOf(passes)[index]];
    return shellLine(["cider", "debug", program, ...repeatFlag("--plugin", compiler.plugins), ...stage, ...run]);
  }
  // The debugger reads its commands from standard input, so another compiler's stage goes through a file.
  const compile = shellLine([compiler.path, program, ...library, ...passFlags(prefixOf(pipeline, index + 1))]);
  return `stage=$(mktemp) && ${compile} > "$stage" && cider debug "$stage" ${shellLine(run)}`;
}
