import { CompileError, type DiagnosticDetails, error, type Span } from "../../../compiler/diagnostics/diagnostic.js";

export type SimulationErrorKind =
  | "conflict"
  | "loop"
  | "out-of-range"
  | "race"
  | "undriven"
  | "protocol"
  | "timing"
  | "cycle-limit"
  | "hang"
  | "unsupported"
  | "interrupted";

/** The program went wrong while it ran, or cannot be run at all. */
export class SimulationError extends CompileError {
  constructor(
    readonly kind: SimulationErrorKind,
    message: string,
    span?: Span,
    details?: DiagnosticDetails,
  ) {
    super([error(message, span, details)]);
  }
}
