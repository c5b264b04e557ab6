/** The compiler's functions that read files, reading from disk unless they are given another host. */
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { resolve, sep } from "node:path";
import { type VerilogOptions, emitVerilog as verilogOf } from "../../../compiler/backends/verilog.js";
import type { SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import type { Host } from "../../../compiler/host.js";
import type { Program } from "../../../compiler/ir/program.js";
import type { Step } from "../../../compiler/plan.js";
import * as run from "../../../compiler/run.js";
import { packageRoot } from "../files/package-root.js";
import { readSource } from "../files/read-source.js";

export const DISK: Host = {
  libraryRoot: packageRoot,
  resolve,
  realPath: (path) => (existsSync(path) ? realpathSync.native(path) : undefined),
  read: readSource,
  list: (folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll(sep, "/")),
  // Not performance.now(), whose first use loads a dozen modules.
  now: () => process.uptime() * 1000,
};

/** This much of `Io`. The package's types lead here, and must not need Node's, as those of `Io` do. */
interface Reader {
  readonly filesRead?: Set<string>;
}

/** The disk, for a command that writes files: what the compiler reads through it counts as the run's input. */
export function diskOf({ filesRead }: Reader): Host {
  return {
    ...DISK,
    read(path, name, span) {
      filesRead?.add(path);
      return DISK.read(path, name, span);
    },
  };
}

/** Counts the Verilog of a program's `extern` blocks as input, even if no back end comes to read it. */
export function noteExterns({ primitives }: Program, { filesRead }: Reader): void {
  for (const { verilog } of primitives.values()) if (verilog.kind === "extern") filesRead?.add(verilog.path);
}

export interface RunOptions extends Omit<run.RunOptions, "host"> {
  readonly host?: Host;
}

function hosted(options: RunOptions): run.RunOptions {
  const { host = DISK, onWarning, onRemark, afterPass } = options;
  // The hooks may be methods of a class, which a spread would lose.
  return {
    ...options,
    host,
    onWarning: onWarning?.bind(options),
    onRemark: onRemark?.bind(options),
    afterPass: afterPass?.bind(options),
  };
}

/** Loads `source` and runs `steps` on it; with no steps, it only loads. */
export function compile(source: SourceFile, steps: readonly Step[], options: RunOptions): Program {
  return run.compile(source, steps, hosted(options));
}

/** Throws a CompileError for a fault in the program, and a PassCrash for a fault in a pass. */
export function runSteps(program: Program, steps: readonly Step[], options: RunOptions): Program {
  return run.runSteps(program, steps, hosted(options));
}

/** A fully lowered program as one self-contained SystemVerilog file. */
export function emitVerilog(program: Program, options: VerilogOptions & { readonly host?: Host } = {}): string {
  return verilogOf(program, options.host ?? DISK, options);
}
