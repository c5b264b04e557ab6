import { resolve } from "node:path";
import { builderIn } from "../../compiler/builder/builder.js";
import type { Builder } from "../../compiler/builder/interface.js";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { BUILT_IN } from "../../compiler/pipeline.js";
import { planSteps } from "../../compiler/plan.js";
import { DISK, runSteps } from "../host/compiling/on-disk.js";
import { callerFinder } from "./find-caller.js";

export interface BuilderOptions {
  /** The folder that imports, and the paths in `sourceinfo`, start from. By default the current one. */
  readonly cwd?: string;
  /** Folders that hold `primitives/`, as for `calyx -l`. */
  readonly libraries?: readonly string[];
  /** `false` leaves `@pos` and `sourceinfo` out of the program. Errors still show their lines. */
  readonly sourceInfo?: boolean;
  /** Receives the warnings of `build`, in place of standard error. */
  onWarning?(warning: Diagnostic): void;
}

export function printWarning(warning: Diagnostic): void {
  if (!warning.isAdvice) process.stderr.write(renderDiagnostics([warning]));
}

/** Starts a program. */
export function createBuilder(options: BuilderOptions = {}): Builder {
  const cwd = resolve(options.cwd ?? ".");
  const { libraries, sourceInfo } = options;
  const onWarning = options.onWarning?.bind(options) ?? printWarning;
  return builderIn({
    host: DISK,
    cwd,
    libraries,
    sourceInfo,
    findCaller: callerFinder(cwd),
    validate: (program) =>
      runSteps(program, planSteps(BUILT_IN, { passes: ["validate"] }), { cwd, libraries, onWarning }),
  });
}
