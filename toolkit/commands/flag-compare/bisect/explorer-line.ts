import { shellLine } from "../../../host/command/shell-words.js";
import { labelsOf, repeatFlag } from "../../../host/compiling/flag-words.js";
import { passFlags } from "../compilers/compiler.js";
import type { Settings } from "../settings.js";
import type { Place } from "./bisect.js";

export interface Files {
  readonly program: string;
  readonly data?: string;
}

/** The command that opens the pass explorer just before a pass. */
export function explorerLine(
  { pipeline, index }: Place,
  component: string | undefined,
  { program, data }: Files,
  { executable, libraries }: Settings,
): string {
  // The explorer has no -i, so passes that were moved are spelt out.
  const recipe = pipeline.request?.insertions ? { ...pipeline, request: undefined } : pipeline;
  const given = (flag: string, value: string | undefined): string[] => (value === undefined ? [] : [flag, value]);
  return shellLine([
    "calyx-pass-explorer",
    program.startsWith("-") ? `./${program}` : program,
    ...given("-e", executable),
    ...repeatFlag("--plugin", pipeline.compiler.plugins),
    ...repeatFlag("-l", libraries),
    ...passFlags(recipe),
    ...given("--data", data),
    ...given("-c", component),
    ...["-b", labelsOf(pipeline.passes)[index]],
  ]);
}
