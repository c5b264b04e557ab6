import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import type { Test } from "../pick/pick-tests.js";
import type { Printed, Result, Running, Verdict } from "../results.js";
import { RuntError } from "../runt-error.js";
import type { Executor } from "./executor.js";
import { applyFilters } from "./filters.js";
import { compareWithGolden, goldenBytes } from "./golden-file.js";
import { STREAMS, TestOutput } from "./test-output.js";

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
  /** How many times each test runs. */
  readonly repeat: number;
  /** Kept up to date with the tests that are running, oldest first. */
  readonly running: Set<Running>;
  /** Stops the running tests and starts no more. Neither kind gets a result. */
  readonly signal: AbortSignal;
}

/** A longer delay makes a timer fire at once. */
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;
/** How much is kept of the end of each stream, when a test times out. */
const LAST_BYTES = 2 ** 16;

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
      const running: Running = { test: tests[next++], start: performance.now() };
      if (stoppers[lane].signal.aborted) stoppers[lane] = new AbortController();
      run.running.add(running);
      const verdict = await judge(running, run, stoppers[lane]);
      run.running.delete(running);
      if (!run.signal.aborted) take({ test: running.test, verdict, milliseconds: performance.now() - running.start });
    }
  };
  await Promise.all(stoppers.map((_, lane) => work(lane)));
}

/** A test's runs follow one another, as they may write the same files. */
async function judge(running: Running, run: Run, stopper: AbortController): Promise<Verdict> {
  const { test } = running;
  if (existsSync(resolve(run.folder, test.skipPath))) return { kind: "skip" };
  const printed = await runOnce(running, run, stopper);
  if ("kind" in printed) return printed;
  const first = goldenBytes(printed.stdout, printed.status, printed.stderr);
  for (let count = 2; count <= run.repeat; count++) {
    const again = await runOnce(running, run, stopper);
    if ("kind" in again) return again;
    const other = goldenBytes(again.stdout, again.status, again.stderr);
    if (!other.equals(first)) return { kind: "varies", first, other, count };
  }
  const verdict = compareWithGolden(first, run.folder, test.goldenPath);
  return verdict.kind === "differs" ? { ...verdict, printed } : verdict;
}

/** What the command printed, or the verdict if it did not come to its end. */
async function runOnce(running: Running, run: Run, stopper: AbortController): Promise<Printed | Verdict> {
  const { test } = running;
  const { signal } = stopper;
  const stop = (): void => stopper.abort();
  const timer = setTimeout(stop, Math.min(test.suite.timeoutSeconds * 1000, LONGEST_TIMER_MILLISECONDS));
  const output = new TestOutput(run.maxOutput, stop);
  running.shellStatus = undefined;
  const onShellEnd = (status: number): void => {
    if (!signal.aborted) running.shellStatus = status;
  };
  const timedOut = (): Verdict => {
    const [stdout, stderr] = STREAMS.map((each) => Buffer.from(output.bytes(each).subarray(-LAST_BYTES)));
    return { kind: "timeout", stdout, stderr, shellStatus: running.shellStatus };
  };
  try {
    const status = await run.executor.execute(test, { output, stop: signal, onShellEnd });
    if (output.hasOverflowed) {
      const cause = `${test.name} printed more than ${run.maxOutput} bytes; --max-output sets the limit`;
      return { kind: "error", cause };
    }
    if (signal.aborted) return timedOut();
    const [stdout, stderr] = STREAMS.map((each) => applyFilters(output.bytes(each), test.suite));
    return { stdout, status, stderr };
  } catch (error) {
    if (signal.aborted) return timedOut();
    const cause = error instanceof RuntError ? error.message : `cannot run the command: ${describeFileError(error)}`;
    return { kind: "error", cause };
  } finally {
    clearTimeout(timer);
  }
}
