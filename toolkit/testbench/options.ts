import type { Program } from "../../compiler/ir/program.js";
import { checkKeys } from "./check-keys.js";
import { refuse, requireCount, show } from "./errors.js";

export interface SimulateOptions {
  /** By default Icarus. Verilator takes seconds to build a design, runs it far faster, and has no X or Z. */
  readonly simulator?: "icarus" | "verilator";
  /** Verilog files, and at most one Calyx program: a `.futil` file or a `Program`. */
  readonly sources: readonly (string | Program)[];
  /** A Calyx component or a Verilog module. By default the entry point, or the only module that no other holds. */
  readonly top?: string;
  /** Flags for the Calyx compiler, as words or as one line. */
  readonly flags?: string | readonly string[];
  /** Makes the top component's `ref` cells its own, and not ports. */
  readonly ownRefCells?: boolean;
  /** Values for the top module's parameters. */
  readonly parameters?: Readonly<Record<string, number | bigint | string>>;
  /** Verilog macros. `true` defines one as 1, and `false` leaves it out. */
  readonly defines?: Readonly<Record<string, number | bigint | string | boolean>>;
  /** Folders to search for `` `include `` files. */
  readonly includes?: readonly string[];
  /** For `$value$plusargs` and `$test$plusargs`: `{ SEED: 3, VERBOSE: true }`, or `["+SEED=3", "+VERBOSE"]`. */
  readonly plusargs?: Readonly<Record<string, number | bigint | string | boolean>> | readonly string[];
  /** The folder that relative paths start from. */
  readonly cwd?: string;
  /** A file to write the waveform to, whether the test passes or fails. */
  readonly vcd?: string;
  /** The folder that keeps compiled designs, or `false` to keep none. */
  readonly cache?: string | false;
  /** The most cycles that a `Clock` may run. */
  readonly cycleLimit?: number;
  /** How long the simulator may stay at one time. */
  readonly hangSeconds?: number;
  readonly signal?: AbortSignal;
  /** Receives what the design prints, in place of standard output. */
  onOutput?(text: string): void;
  /** Receives the simulator's warnings about the sources, in place of standard error. */
  onWarning?(text: string): void;
}

/** What messages call a source. */
export function sourceName(source: string | Program): string {
  return typeof source === "string" ? source : "program.futil";
}

export const DEFAULT_CYCLE_LIMIT = 10_000_000;
export const DEFAULT_HANG_SECONDS = 4;

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string" && value !== "" && !value.includes("\0");
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isSource = (value: unknown): boolean => isText(value) || (value as Program | null)?.components instanceof Map;
const isRecord = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

const RULES: Readonly<Record<keyof SimulateOptions, Rule>> = {
  sources: ["an array of paths or programs", (value) => Array.isArray(value) && value.every(isSource)],
  simulator: ['"icarus" or "verilator"', (value) => value === "icarus" || value === "verilator"],
  top: ["a name", isText],
  flags: ["a string or an array of strings", (value) => typeof value === "string" || isTexts(value)],
  ownRefCells: ["true or false", (value) => typeof value === "boolean"],
  parameters: ["an object", isRecord],
  defines: ["an object", isRecord],
  includes: ["an array of paths", isTexts],
  plusargs: ["an object or an array of strings", (value) => isRecord(value) || isTexts(value)],
  cwd: ["a path", isText],
  vcd: ["a path", isText],
  cache: ["a path or false", (value) => value === false || isText(value)],
  cycleLimit: ["a number", (value) => typeof value === "number"],
  hangSeconds: ["a number above 0", (value) => typeof value === "number" && value > 0],
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onOutput: ["a function", (value) => typeof value === "function"],
  onWarning: ["a function", (value) => typeof value === "function"],
};

export function checkOptions(options: SimulateOptions): void {
  checkKeys("simulate", options, Object.keys(RULES));
  for (const [key, value] of Object.entries(options)) {
    const [expected, holds] = RULES[key as keyof SimulateOptions];
    if (value !== undefined && !holds(value)) refuse(`the option ${key} must be ${expected}, but is ${show(value)}`);
  }
  if (!options.sources?.length) refuse("the option sources must name at least one file");
  if (options.cycleLimit !== undefined && options.cycleLimit !== Number.POSITIVE_INFINITY)
    requireCount("the option cycleLimit", options.cycleLimit, 1);
}
