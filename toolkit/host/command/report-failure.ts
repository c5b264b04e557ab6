import { CompileError, type Diagnostic, error } from "../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../compiler/diagnostics/render.js";
import { PassCrash } from "../../../compiler/run.js";
import { stackNotes } from "../compiling/source-stack.js";
import { type Io, wantsColor } from "./io.js";

export function printDiagnostics(diagnostics: readonly Diagnostic[], io: Io): void {
  if (diagnostics.length > 0) io.stderr.write(renderDiagnostics(diagnostics, wantsColor(io, io.stderr)));
}

/** The status of a command's `work`: the one it gives or else 0, or `failed` once its failure has been explained. */
export async function reportFailure(io: Io, work: () => Promise<number> | Promise<void>, failed = 1): Promise<number> {
  try {
    return (await work()) ?? 0;
  } catch (problem) {
    if (problem instanceof CompileError) printDiagnostics(problem.diagnostics, io);
    else if (problem instanceof PassCrash)
      printDiagnostics([error(problem.message, undefined, { related: stackNotes(problem, io.cwd) })], io);
    else throw problem;
    return failed;
  }
}
