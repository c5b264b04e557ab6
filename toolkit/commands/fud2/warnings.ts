import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import type { Job } from "./operation.js";
import { wordsOf } from "./settings.js";

/** Whether `-q` was given, to the driver or the interpreter, or `--log off` to the interpreter or the compiler. */
export function hidesWarnings({ request, settings }: Job): boolean {
  const words = ["calyx.args", "cider.calyx-passes", "cider.flags"].flatMap((key) => wordsOf(settings, key));
  const isOff = (word: string, index: number): boolean =>
    /^(-q|--quiet|--log=(off|error))$/.test(word) || (word === "--log" && /^(off|error)$/.test(words[index + 1]));
  return !words.includes("--debug-logging") && (request.quiet === true || words.some(isOff));
}

export function warn(step: Job & { readonly io: Io }, warnings: readonly Diagnostic[]): void {
  if (warnings.length > 0 && !hidesWarnings(step)) printDiagnostics(warnings, step.io);
}
