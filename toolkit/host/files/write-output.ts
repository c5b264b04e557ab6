import { resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../command/io.js";
import { describeFileError } from "./describe-file-error.js";
import { writeAtomically } from "./write-atomically.js";

/** Writes a command's result to a file, whole or not at all. No path, `-` and `<out>` mean standard output. */
export function writeOutput(path: string | undefined, content: string | Uint8Array, io: Io): void {
  if (path === undefined || path === "-" || path === "<out>") io.stdout.write(content);
  else if (path === "<err>") io.stderr.write(content);
  else if (path !== "<null>") {
    try {
      writeAtomically(resolve(io.cwd, path), content);
    } catch (problem) {
      // The path names a pipe, whose reader has seen enough.
      if ((problem as NodeJS.ErrnoException).code === "EPIPE") return;
      fail(`cannot write ${path}: ${describeFileError(problem)}`);
    }
  }
}
