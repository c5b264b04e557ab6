import type { Result, Tally } from "../results.js";

/** Tells the user about a run. Results come in the order the tests finish, each with the tally that includes it. */
export interface Reporter {
  start(tally: Tally): void;
  result(result: Result, tally: Tally): void;
  /** Some tests remain if the run was interrupted. */
  finish(tally: Tally): void;
}
