import type { Test } from "../pick/pick-tests.js";
import type { Result, Running, Tally } from "../results.js";

/** Tells the user about a run. Results come in the order the tests finish, each with the tally that includes it. */
export interface Reporter {
  start?(tally: Tally): void;
  result(result: Result, tally: Tally): void;
  /** Called now and then with the test that has run longest. */
  waitFor?(running: Running): void;
  /** Some tests remain if the run was interrupted. */
  finish(tally: Tally): void;
}

/** Writes a report, from entries in the order of runt.toml. */
export interface Format<Entry> {
  entry(entry: Entry): void;
  end(tally: Tally): void;
}

/** Describes each result as it comes, or gives undefined to leave it out, and writes them in the order of `tests`. */
export function inTestOrder<Entry>(
  tests: readonly Test[],
  describe: (result: Result) => Entry | undefined,
  format: Format<Entry>,
): Reporter {
  const early = new Map<Test, Entry | undefined>();
  let next = 0;
  const writeNext = (): void => {
    const entry = early.get(tests[next]);
    early.delete(tests[next++]);
    if (entry !== undefined) format.entry(entry);
  };
  return {
    result(result) {
      early.set(result.test, describe(result));
      while (early.has(tests[next])) writeNext();
    },
    finish(tally) {
      // These wait for a test that never finished.
      while (early.size > 0) writeNext();
      format.end(tally);
    },
  };
}
