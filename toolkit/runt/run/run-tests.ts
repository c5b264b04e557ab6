import { setMaxListeners } from "node:events";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { describeFileError } from "../../../compiler/diagnostics/describe-file-error.js";
import type { Test } from "../pick/pick-tests.js";
import type { Result, Verdict } from "../results.js";
import type { Executor } from "./executor.js";
import { compareWithGolden, goldenBytes } from "./golden-file.js";

export interface Run {
  readonly folder: string;
  readonly executor: Executor;
  readonly jobs: number;
  /** Stops the running tests and starts no more. Neither kind gets a result. */
  readonly signal: AbortSignal;
}

/** A longer delay makes a timer fire at once. */
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Starts the tests in order, `jobs` at a time, and hands over each result as it comes. */
export async function runTests(tests: readonly Test[], run: Run, take: (result: Result) => void): Promise<void> {
  // Each running test listens, and Node warns of a leak past ten.
  setMaxListeners(0, run.signal);
  const queue = tests.values();
  const work = async (): Promise<void> => {
    for (const test of queue) {
      if (run.signal.aborted) return;
      const verdict = await judge(test, run);
      if (!run.signal.aborted) take({ test, verdict });
    }
  };
  await Promise.all(Array.from({ length: Math.min(run.jobs, tests.length) }, work));
}

async function judge(test: Test, { folder, executor, signal }: Run): Promise<Verdict> {
  if (existsSync(resolve(folder, test.skipPath))) return { kind: "skip" };
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const timer = setTimeout(stop, Math.min(test.suite.timeoutSeconds * 1000, LONGEST_TIMER_MILLISECONDS));
  signal.addEventListener("abort", stop);
  try {
    const execution = await executor.execute(test, stopper.signal);
    if (stopper.signal.aborted) return { kind: "timeout" };
    return compareWithGolden(goldenBytes(execution), folder, test.goldenPath);
  } catch (error) {
    if (stopper.signal.aborted) return { kind: "timeout" };
    return { kind: "error", cause: `cannot run the command: ${describeFileError(error)}` };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", stop);
  }
}
