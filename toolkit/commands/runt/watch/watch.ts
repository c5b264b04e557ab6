import { dirname, join, relative, resolve } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { buildCheckout, findCheckout } from "../../../host/files/checkout.js";
import { visibleText } from "../../../terminal/diff/visible-text.js";
import type { Options } from "../options.js";
import { isWithin, realPath } from "../pick/paths.js";
import type { Picked, Test } from "../pick/pick-tests.js";
import { printProblem } from "../print/messages.js";
import { INTERRUPTED_STATUS } from "../results.js";
import { findProgram } from "../run/find-program.js";
import { runAndReport } from "../run-and-report.js";
import { RuntError } from "../runt-error.js";
import { FileChanges } from "./file-changes.js";
import { touchedTests } from "./touched-tests.js";

/** Runs the tests, and then those that each change touches, until it is interrupted. */
export async function watch(
  first: Picked,
  pickAgain: () => Promise<Picked>,
  givenFolder: string,
  options: Options,
  io: Io,
): Promise<number> {
  // A rebuild may remove the file that this comes from.
  await import("../print/result-diff.js");
  const folder = realPath(givenFolder);
  const signal = io.interruption();
  const checkout = findCheckout();
  const { sources = [], products = [] } = checkout && isWithin(folder, checkout.root) ? checkout : {};
  const isSource = (path: string): boolean => sources.some((each) => isWithin(path, each));
  const programs = programsOf(first.tests, folder, io);
  const outside = [...sources, ...foldersOf(first.tests, folder)].filter((it) => !isWithin(it, folder));
  const roots = [folder, ...outside, ...programs.filter((path) => !products.some((each) => isWithin(path, each)))];
  const changes = new FileChanges([...new Set(roots)], products, (message) => printProblem(io, "warning", message));
  let picked = first;
  let needsBuild = false;

  const rerun = async (files: readonly string[]): Promise<void> => {
    const more = files.length > 1 ? ` and ${files.length - 1} more` : "";
    io.stdout.write(`\nchanged: ${visibleText(relative(folder, files[0]))}${more}\n`);
    const rebuilds = needsBuild || files.some((file) => isSource(file) && /\.[jt]s$/.test(file));
    if (rebuilds) io.stdout.write("rebuilding\n");
    const build = rebuilds ? await buildCheckout(io.env) : undefined;
    io.stderr.write(build?.messages ?? "");
    needsBuild = build?.succeeded === false;
    if (needsBuild || signal.aborted) return;
    // The old list too, so that a test that was removed is not taken for a file that any test might read.
    const before = picked.all;
    picked = await pickAgain();
    const due = rebuilds ? picked.tests : touchedTests(files, picked.tests, [...before, ...picked.all], folder);
    if (due.length > 0) await runAndReport(due, givenFolder, options, io);
    else io.stdout.write("no test to run\n");
  };

  try {
    await changes.ready;
    await runAndReport(first.tests, givenFolder, options, io);
    while (!signal.aborted) {
      const inputs = new Set([join(folder, "runt.toml"), ...programs]);
      for (const { path } of picked.all) if (!path.endsWith(".expect")) inputs.add(resolve(folder, path));
      await changes.endRun((path) => inputs.has(path) || isSource(path));
      io.stdout.write("Watching for changes; Ctrl-C stops.\n");
      const files = await changes.next(signal);
      try {
        if (files.length > 0) await rerun(files);
      } catch (error) {
        // The next edit may well mend it.
        if (!(error instanceof RuntError)) throw error;
        printProblem(io, "error", error.message);
      }
    }
    return INTERRUPTED_STATUS;
  } finally {
    await changes.close();
  }
}

function foldersOf(tests: readonly Test[], folder: string): string[] {
  return [
    ...new Set(tests.flatMap(({ path, goldenPath }) => [path, goldenPath].map((it) => dirname(resolve(folder, it))))),
  ];
}

/** The program that each suite's command starts with, such as a compiler that is built elsewhere. */
function programsOf(tests: readonly Test[], folder: string, io: Io): string[] {
  return [...new Set(tests.map(({ suite }) => suite))].flatMap(
    ({ command, env }) => findProgram(command.trim().split(/\s/)[0], env.PATH ?? io.env.PATH ?? "", folder) ?? [],
  );
}
