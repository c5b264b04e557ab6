import { resolve } from "node:path";
import type { Command, Io } from "../command/io.js";
import { type Options, readOptions } from "./options.js";
import { readConfig } from "./pick/config.js";
import { pickTests, type Test } from "./pick/pick-tests.js";
import { createConsoleReporter } from "./print/console-reporter.js";
import { printCommands, printProblem } from "./print/messages.js";
import { emptyTally, exitStatus, type Result, withResult } from "./results.js";
import { runTests } from "./run/run-tests.js";
import { createSaver } from "./run/saver.js";
import { openShellExecutor } from "./run/shell-executor.js";
import { RuntError } from "./runt-error.js";

const INTERRUPTED_STATUS = 130;

/** The golden-test runner: picks tests from runt.toml, runs them, and prints the results. */
export const runt: Command = async (argv, io) => {
  const options = readOptions(argv, io);
  if (typeof options === "number") return options;
  try {
    const warn = (message: string): void => printProblem(io, "warning", message);
    const folder = resolve(io.cwd, options.folder);
    const tests = await pickTests(readConfig(io.cwd, options.folder, warn), folder, options, warn);
    if (!options.dryRun) return await runAndReport(tests, folder, options, io);
    printCommands(io, tests);
    return 0;
  } catch (error) {
    if (!(error instanceof RuntError)) throw error;
    printProblem(io, "error", error.message);
    return 1;
  }
};

async function runAndReport(tests: readonly Test[], folder: string, options: Options, io: Io): Promise<number> {
  const signal = io.interruption();
  const reporter = await createConsoleReporter(io, tests, options);
  let tally = emptyTally(tests.length);
  const report = (result: Result): void => {
    tally = withResult(tally, result);
    reporter.result(result, tally);
  };
  const saver = options.save ? createSaver(tests, folder, options.only, report) : undefined;
  const executor = openShellExecutor(folder, io.env);
  try {
    reporter.start(tally);
    await runTests(tests, { folder, executor, jobs: options.jobs, signal }, saver?.take ?? report);
  } finally {
    executor.close();
  }
  saver?.abandon();
  reporter.finish(tally);
  return signal.aborted ? INTERRUPTED_STATUS : exitStatus(tally, options.only);
}
