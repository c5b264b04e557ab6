import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Diagnostic, error } from "../../../compiler/diagnostics/diagnostic.js";
import { printProgram } from "../../../compiler/ir/print.js";
import type { PassCrash } from "../../../compiler/run.js";
import type { Io } from "../command/io.js";
import { shellLine } from "../command/shell-words.js";
import { describeFileError } from "../files/describe-file-error.js";
import { makeTemporaryFolder, temporaryRoot } from "../files/temporary-folder.js";
import { singlePassFlags } from "./flag-words.js";
import type { CompilerFlags } from "./flags.js";
import { sourceStack, stackNotes } from "./source-stack.js";

/** Writes the pass's input to a file whose first line holds the flags that repeat the crash, and says where it is. */
export function reportCrash(
  crash: PassCrash,
  flags: Pick<CompilerFlags, "plugin" | "extraOpt" | "verifyEach">,
  io: Io,
): Diagnostic {
  const { name } = crash.step.pass;
  const plugins = flags.plugin?.map((path) => resolve(io.cwd, path));
  const words = [...singlePassFlags(name, plugins, flags.extraOpt), ...(flags.verifyEach ? ["--verify-each"] : [])];
  const trace = crash.cause instanceof Error ? sourceStack(crash.cause, io.cwd) : String(crash.cause);
  const header = `${shellLine(words)}\n\n${trace}`.replace(/^/gm, "// ");
  const related = stackNotes(crash, io.cwd);
  try {
    const path = join(makeTemporaryFolder("calyx-crash", temporaryRoot(io.env, io.cwd)), `${name}.futil`);
    writeFileSync(path, `${header}\n${printProgram(crash.input)}`);
    return error(crash.message, undefined, {
      related,
      help: `the file holds the pass's input and the stack; to repeat it: ${shellLine(["calyx", path, ...words])}`,
    });
  } catch (problem) {
    return error(crash.message, undefined, {
      related,
      help: `its input could not be saved: ${describeFileError(problem)}`,
    });
  }
}
