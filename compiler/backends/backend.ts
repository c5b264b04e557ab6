import type { Host } from "../host.js";
import type { PrintMode } from "../ir/print.js";
import type { Program } from "../ir/program.js";
import type { VerilogOptions } from "./verilog.js";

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
  /** Declare each primitive in FIRRTL. */
  readonly emitPrimitiveExtmodules?: boolean;
  /** Takes what is meant for the user's eyes, and is no part of the output. */
  onRemark?(text: string): void;
}
