/** The ways in which running a design, or an outside tool, can fail. */
import {
  CompileError,
  type Diagnostic,
  type DiagnosticDetails,
  error,
} from "../../../compiler/diagnostics/diagnostic.js";

export type FailureKind =
  | "cycle-limit"
  /** Time stopped advancing, or nothing can ever happen again. */
  | "hang"
  /** A combinational loop, where the simulator can tell it from a hang. */
  | "loop"
  | "conflict"
  | "out-of-range"
  | "race"
  /** The value of an undriven `@data` input was used. */
  | "undriven"
  /** A `@bound`, a declared latency or a handshake was broken. */
  | "protocol"
  /** The results change under another legal schedule. */
  | "timing"
  /** `done` stayed unknown. */
  | "undefined"
  /** Any other `$error` or `$fatal`, or a `$finish` before `done`. */
  | "assertion"
  /** The simulator refused the Verilog. */
  | "build"
  | "unsupported"
  | "missing-tool"
  | "crash"
  | "interrupted";

const UNDEFINED_BEHAVIOUR = ["race", "undriven", "protocol", "timing"] as const satisfies readonly FailureKind[];

/** What the interpreter's checks find: faults of the program, for which no compiler can be blamed. */
export type UndefinedBehaviour = (typeof UNDEFINED_BEHAVIOUR)[number];

export function isUndefinedBehaviour(kind: string): kind is UndefinedBehaviour {
  return UNDEFINED_BEHAVIOUR.some((each) => each === kind);
}

export class RunFailure extends CompileError {
  constructor(
    readonly kind: FailureKind,
    diagnostics: readonly Diagnostic[],
  ) {
    super(diagnostics);
  }
}

export function failRun(kind: FailureKind, message: string, details?: DiagnosticDetails): never {
  throw new RunFailure(kind, [error(message, undefined, details)]);
}
