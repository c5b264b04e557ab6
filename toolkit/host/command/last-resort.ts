import { CompileError } from "../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../compiler/diagnostics/render.js";
import { sourceStack } from "../compiling/source-stack.js";
import { describeFileError } from "../files/describe-file-error.js";
import { packageRoot } from "../files/package-root.js";
import type { Io } from "./io.js";

/** What to say of a failure that no command explained. The stack is for maintainers, so it shows only on request. */
export function lastResortMessage(problem: unknown, env: Io["env"]): string {
  if (env.CALYX_TRACE && problem instanceof Error) return `${sourceStack(problem, packageRoot())}\n`;
  if (problem instanceof CompileError) return renderDiagnostics(problem.diagnostics);
  if (problem instanceof Error && "syscall" in problem) {
    const { syscall, path } = problem as NodeJS.ErrnoException;
    const action =
      syscall === "uv_cwd" ? "find the current folder" : path === undefined ? syscall : `${syscall} ${path}`;
    return `error: cannot ${action}: ${describeFileError(problem)}\n`;
  }
  const [cause] = (problem instanceof Error ? problem.message : String(problem)).split("\n");
  return `error: internal error: ${cause}\n   = help: to see where it happened, run again with CALYX_TRACE=1\n`;
}
