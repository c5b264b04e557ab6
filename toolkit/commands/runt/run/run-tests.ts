import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import type { Test } from "../pick/pick-tests.js";
import type { Result, Verdict } from "../results.js";
import { RuntError } from "../runt-error.js";
import type { Executor } from "./executor.js";
import { applyFilters } from "./filters.js";
import { compareWithGolden, goldenBytes } from "./golden-file.js";
import { TestOutput } from "./test-output.js";

export interface Run {
  readonly folder: string;
  readonly executor: Executor;
  readonly jobs: number;
  /**
   * Further lanes, which keep the cores busy while processes start and end. A warm worker has no such gaps and is
   * costly to start, so they close when they come to a test for one.
   */
  readonly spareJobs: number;
  readonly maxOutput: number;
  /** Stops the running tests and starts no more. Neither kind gets a result. */
  readonly signal: AbortSignal;
}

/** A longer delay makes a timer fire at once. */
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Starts the tests in order, `jobs` at a time, and hands over each result as it comes. */
export async function runTests(tests: readonly Test[], run: Run, take: (result: Result) => void): Promise<void> {
  let next = 0;
  // A signal is costly to make, so each lane keeps its own until it has been used.
  const stoppers = Array.from(
    { length: Math.min(run.jobs + run.spareJobs, tests.length) },
    () => new AbortController(),
  );
  run.signal.addEventListener("abort", () => {
    for (const stopper of stoppers) stopper.abort();
  });
  const work = async (lane: number): Promise<void> => {
    while (next < tests.length && !run.signal.aborted) {
      if (lane >= run.jobs && run.executor.isWarm(tests[next])) return;
      const test = tests[next++];
      if (stoppers[lane].signal.aborted) stoppers[lane] = new AbortController();
      const start = performance.now();
      const verdict = await judge(test, run, stoppers[lane]);
      if (!run.signal.aborted) take({ test, verdict, milliseconds: performance.now() - start });
    }
  };
  await Promise.all(stoppers.map((_, lane) => work(lane)));
}

async function judge(test: Test, { folder, executor, maxOutput }: Run, stopper: AbortController): Promise<Verdict> {
  if (existsSync(resolve(folder, test.skipPath))) return { kind: "skip" };
  const stop = (): void => stopper.abort();
  const timer = setTimeout(stop, Math.min(test.suite.timeoutSeconds * 1000, LONGEST_TIMER_MILLISECONDS));
  const output = new TestOutput(maxOutput, stop);
  try {
    const status = await executor.execute(test, { output, stop: stopper.signal });
    if (output.hasOverflowed)
      return { kind: "error", cause: `${test.name} printed more than ${maxOutput} bytes; --max-output sets the limit` };
    if (stopper.signal.aborted) return { kind: "timeout" };
    const [stdout, stderr] = (["stdout", "stderr"] as const).map((each) =>
      applyFilters(output.bytes(each), test.suite),
    );
    return compareWithGolden(goldenBytes(stdout, status, stderr), folder, test.goldenPath);
  } catch (error) {
    if (stopper.signal.aborted) return { kind: "timeout" };
    const cause = error instanceof RuntError ? error.message : `cannot run the command: ${describeFileError(error)}`;
    return { kind: "error", cause };
  } finally {
    clearTimeout(timer);
  }
}
