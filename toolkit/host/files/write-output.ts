import { resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../command/io.js";
import { describeFileError } from "./describe-file-error.js";
import { refuseToOverwrite } from "./refuse-to-overwrite.js";
import { writeAtomically } from "./write-atomically.js";

/** Writes a file whole or not at all, or fails with its name as the user gave it. */
export function writeFile(name: string, content: string | Uint8Array, cwd: string): void {
  try {
    writeAtomically(resolve(cwd, name), content);
  } catch (problem) {
    // The name is that of a pipe, whose reader has seen enough.
    if ((problem as NodeJS.ErrnoException).code === "EPIPE") return;
    fail(`cannot write ${name}: ${describeFileError(problem)}`);
  }
}

/** Writes a command's result to a file. No path, `-` and `<out>` mean standard output. It never replaces an input. */
export function writeOutput(path: string | undefined, content: string | Uint8Array, io: Io): void {
  if (path === undefined || path === "-" || path === "<out>") io.stdout.write(content);
  else if (path === "<err>") io.stderr.write(content);
  else if (path !== "<null>") {
    refuseToOverwrite(path, [...(io.filesRead ?? [])], io.cwd, "the output");
    writeFile(path, content, io.cwd);
  }
}
