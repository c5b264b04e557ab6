import { resolve } from "node:path";
import type { Io } from "../../host/command/io.js";
import { History } from "./history.js";
import type { Options } from "./options.js";
import type { Test } from "./pick/pick-tests.js";
import { createConsoleReporter } from "./print/console-reporter.js";
import type { Reporter } from "./print/reporter.js";
import { emptyTally, exitStatus, INTERRUPTED_STATUS, type Result, type Running, withResult } from "./results.js";
import { createKeeper } from "./run/keep-output.js";
import { openExecutor } from "./run/open-executor.js";
import { runTests } from "./run/run-tests.js";
import { createSaver } from "./run/saver.js";

/** A quicker test is not worth naming while it runs. */
const NOTICEABLE_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 250;

/** One whole run of some tests: results are saved, printed, recorded and shown to `observe`. Returns the status. */
export async function runAndReport(
  tests: readonly Test[],
  folder: string,
  options: Options,
  io: Io,
  observe?: (result: Result) => void,
): Promise<number> {
  const interruption = io.interruption();
  const history = new History(folder, io.env);
  const { keepOutput } = options;
  const keep = keepOutput === undefined ? undefined : createKeeper(tests, folder, resolve(io.cwd, keepOutput));
  const reporter = await openReporter(tests, folder, options, io);
  let tally = emptyTally(tests.length);
  const report = (result: Result): void => {
    tally = withResult(tally, result);
    reporter.result(result, tally);
    history.record(result);
    observe?.(result);
  };
  const saver = options.save ? createSaver(tests, folder, options.only, report) : undefined;
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const take = (result: Result): void => {
    (saver?.take ?? report)(keep?.(result) ?? result);
    if (options.failFast && exitStatus(withResult(emptyTally(1), result), options.only) > 0) stop();
  };
  const executor = openExecutor(folder, io.env, options.workers);
  interruption.addEventListener("abort", stop);
  if (interruption.aborted) stop();
  const running = new Set<Running>();
  const redraw = setInterval(() => {
    const [longest] = running;
    if (longest && performance.now() - longest.start >= NOTICEABLE_MILLISECONDS) reporter.waitFor?.(longest);
  }, REDRAW_MILLISECONDS);
  try {
    reporter.start?.(tally);
    const { jobs, spareJobs, maxOutput, repeat } = options;
    const queue = jobs > 1 ? history.slowestFirst(tests) : tests;
    await runTests(
      queue,
      { folder, executor, jobs, spareJobs, maxOutput, repeat, running, signal: stopper.signal },
      take,
    );
  } finally {
    clearInterval(redraw);
    interruption.removeEventListener("abort", stop);
    await executor.close();
  }
  saver?.abandon();
  reporter.finish(tally);
  history.write();
  return interruption.aborted ? INTERRUPTED_STATUS : exitStatus(tally, options.only);
}

async function openReporter(tests: readonly Test[], folder: string, options: Options, io: Io): Promise<Reporter> {
  const { reporter = "console", only } = options;
  if (reporter === "console") return createConsoleReporter(io, tests, folder, options);
  if (reporter === "patch")
    return (await import("./print/patch-reporter.js")).createPatchReporter(io, tests, folder, only);
  return (await import("./print/ci-reporter.js")).createCiReporter(reporter, io, tests, folder, only);
}
