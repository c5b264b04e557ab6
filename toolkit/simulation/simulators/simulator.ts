/** What every way of running a design has in common. */
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../compiler/ir/program.js";
import type { Environment } from "../../host/command/io.js";
import type { Data, Memories } from "../data-format/memories.js";

/**
 * A program, Verilog from any compiler, or both. A Verilog simulator needs a program that stands alone to be fully
 * lowered. Beside Verilog it may be at any stage, and only tells the top module's ports and memories.
 */
export type Design =
  { readonly program: Program; readonly verilog?: string } | { readonly program?: undefined; readonly verilog: string };

export const DEFAULT_CYCLE_LIMIT = 500_000_000;

export interface SimulationOptions {
  /** Its PATH is searched for the external tools. */
  readonly env: Environment;
  /** A memory that is not given starts at zero. The results keep the formats given here. */
  readonly data?: Data;
  readonly cycleLimit?: number;
  /** How long a simulator may make no progress. By default it grows with the time that the design took to build. */
  readonly hangSeconds?: number;
  /** An existing folder to work in and leave the files in, in place of a temporary one. */
  readonly folder?: string;
  readonly signal?: AbortSignal;
  /** Asks for a VCD waveform. A run that fails delivers one too, up to the failure. */
  onWaveform?(vcd: Uint8Array): void;
  /** Receives what the design itself printed. */
  onOutput?(text: string): void;
  /** Receives what the interpreter's checks doubt, but let pass. */
  onWarning?(warning: Diagnostic): void;
  /** Hears of each external command as it starts. */
  onCommand?(command: readonly string[]): void;
}

export interface SimulationResult {
  /** The rising edges with `go` high before `done`. */
  readonly cycles: number;
  readonly memories: Memories;
}

export interface Simulator {
  readonly name: string;
  /** The programs that must be on PATH. */
  readonly tools: readonly string[];
  /** The external commands of a run, in its working folder. */
  commands(options: SimulationOptions): (readonly string[])[];
  /** Throws a RunFailure if the design does not finish, and another CompileError if it is not lowered far enough. */
  run(design: Design, options: SimulationOptions): Promise<SimulationResult>;
}
