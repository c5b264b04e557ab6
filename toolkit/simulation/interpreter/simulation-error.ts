import { type DiagnosticDetails, error, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../compiler/ir/program.js";
import { type FailureKind, RunFailure } from "../../host/processes/run-failure.js";
import type { Schedule } from "./schedule.js";

/** Where to see the cause of a fault that was noticed only later. */
export interface Origin {
  readonly cycle: number;
  /** Given if it lies in another run than the one that was checked. */
  readonly run?: { readonly program: Program; readonly schedule: Schedule };
}

/** The program went wrong while it ran, or cannot be run at all. */
export class SimulationError extends RunFailure {
  constructor(
    kind: FailureKind,
    message: string,
    span?: Span,
    details?: DiagnosticDetails,
    readonly origin?: Origin,
  ) {
    super(kind, [error(message, span, details)]);
  }
}
