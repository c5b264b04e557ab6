import { type DiagnosticDetails, error, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import { type FailureKind, RunFailure } from "../../host/processes/run-failure.js";

/** The program went wrong while it ran, or cannot be run at all. */
export class SimulationError extends RunFailure {
  constructor(kind: FailureKind, message: string, span?: Span, details?: DiagnosticDetails) {
    super(kind, [error(message, span, details)]);
  }
}
