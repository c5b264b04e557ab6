import type { Host } from "../host.js";
import { type PrintMode, printProgram } from "../ir/print.js";
import type { Program } from "../ir/program.js";
import { emitVerilog, type VerilogOptions } from "./verilog.js";

export interface Backend {
  /** What follows `-b`. */
  readonly name: string;
  /** What it writes, for help and errors. */
  readonly summary: string;
  /** Gives undefined to write nothing. A heavy back end awaits an `import()` here, so that it loads only if chosen. */
  emit(program: Program, options: BackendOptions): string | undefined | Promise<string | undefined>;
}

export interface BackendOptions extends VerilogOptions {
  readonly host: Host;
  readonly mode?: PrintMode;
}

/** The first is the default. */
export const BACKENDS: readonly Backend[] = [
  { name: "calyx", summary: "the program as text", emit: (program, { mode }) => printProgram(program, mode) },
  {
    name: "verilog",
    summary: "SystemVerilog",
    emit: (program, options) => emitVerilog(program, options.host, options),
  },
  { name: "none", summary: "nothing", emit: () => undefined },
];

export function listBackends(backends: readonly Backend[]): string {
  return backends.map(({ name, summary }) => `${name} (${summary})`).join(", ");
}
