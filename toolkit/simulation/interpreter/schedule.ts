/**
 * Where dynamic control leaves idle cycles. Every schedule keeps the rules of docs/timing.md, so a well-defined program
 * gives the same results under all of them. Without one, there is one idle cycle after every statement.
 */
export interface Schedule {
  /** Completes "the program runs ...". */
  readonly description: string;
  /** Under an eager schedule, a statement starts in the idle cycle before it, where it cannot take an old `done` for its own. */
  readonly isEager?: boolean;
  /** The idle cycles to add after a statement, given how many were built before it. */
  extraCycles?(index: number): number;
  /**
   * The statements that get a cycle to themselves, as they do in the Rust debugger. `tests` are each `if` and `while`,
   * and any statement that starts a thread, unless the arms of its `par` must start together. `all` and `arms` ignore that.
   */
  readonly restsOn?: "tests" | "all";
  /** The arms of a dynamic `par` run one after the other, or each waits for a random time between its statements. */
  readonly arms?: "serialized" | "random";
}
