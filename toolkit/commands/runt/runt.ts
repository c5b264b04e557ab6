import type { Command, Io } from "../../host/command/io.js";
import { findCheckout } from "../../host/files/checkout.js";
import { requireFreshBuild } from "./fresh-build.js";
import { History } from "./history.js";
import { type Options, readOptions } from "./options.js";
import { reportOrphans } from "./orphans.js";
import { readConfig, type Suite } from "./pick/config.js";
import { type Picked, pickTests } from "./pick/pick-tests.js";
import { findTarget } from "./pick/target.js";
import { printCommands, printNames, printProblem } from "./print/messages.js";
import { runAndReport } from "./run-and-report.js";
import { RuntError } from "./runt-error.js";

/** The golden-test runner: picks tests from runt.toml, runs them, and prints the results. */
export const runt: Command = async (argv, io) => {
  const options = readOptions(argv, io);
  if (typeof options === "number") return options;
  try {
    return await dispatch(options, io);
  } catch (error) {
    if (!(error instanceof RuntError)) throw error;
    printProblem(io, "error", error.message);
    return 1;
  }
};

async function dispatch(options: Options, io: Io): Promise<number> {
  if (options.delete && !options.orphans) throw new RuntError("--delete only goes with --orphans");
  const target = findTarget(options.words, io.cwd);
  const { folder } = target;
  const warn = (message: string): void => printProblem(io, "warning", message);
  const suites = (): Suite[] =>
    readConfig(io.cwd, target.shownFolder, warn).map((suite) => ({
      ...suite,
      timeoutSeconds: options.timeout ?? suite.timeoutSeconds,
    }));
  if (options.orphans) return reportOrphans(suites(), target, options.delete === true, io);

  // Read once, so that a watch stays on the failures that it started with.
  const history = options.failed ? new History(folder, io.env) : undefined;
  const pick = async (): Promise<Picked> => {
    const { tests, all } = await pickTests(suites(), target, options, warn);
    return { tests: history?.lastFailures(tests) ?? tests, all };
  };
  const picked = await pick();
  const { tests } = picked;
  if (history && tests.length === 0) warn("--failed has nothing to run: none of these tests failed when it last ran");
  if (options.watch) return (await import("./watch/watch.js")).watch(picked, pick, folder, options, io);
  if (options.list || options.dryRun) {
    (options.list ? printNames : printCommands)(io, tests, folder);
    return 0;
  }
  const checkout = findCheckout();
  if (checkout) await requireFreshBuild(checkout, tests, io);
  if (options.review) return (await import("./review/review.js")).runAndReview(tests, folder, options, io);
  return runAndReport(tests, folder, options, io);
}
