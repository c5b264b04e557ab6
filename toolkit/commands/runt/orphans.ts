import { existsSync, statSync, unlinkSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Io } from "../../host/command/io.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { visibleText } from "../../terminal/diff/visible-text.js";
import type { Suite } from "./pick/config.js";
import { matchPaths } from "./pick/match-paths.js";
import { isWithin, realPath, selfAndAncestors } from "./pick/paths.js";
import { searchSuite, Test } from "./pick/pick-tests.js";
import type { Target } from "./pick/target.js";
import { printProblem } from "./print/messages.js";
import { RuntError } from "./runt-error.js";

/** Lists, or deletes, the golden files that no test owns. The status is 1 if any remain. */
export async function reportOrphans(
  suites: readonly Suite[],
  target: Target,
  deletes: boolean,
  io: Io,
): Promise<number> {
  let status = 0;
  for (const file of await findOrphans(suites, target, deletes)) {
    const shown = visibleText(relative(io.cwd, file));
    try {
      if (deletes) unlinkSync(file);
      else status = 1;
      io.stdout.write(`${shown}${deletes ? " (deleted)" : ""}\n`);
    } catch (error) {
      printProblem(io, "error", `cannot delete ${shown}: ${describeFileError(error)}`);
      status = 1;
    }
  }
  return status;
}

async function findOrphans(suites: readonly Suite[], { folder, paths }: Target, deletes: boolean): Promise<string[]> {
  const owned = new Set<string>();
  const candidates = new Set<string>();
  for (const suite of suites) {
    // A test that its suite excludes is only set aside, and keeps its golden file.
    const tests = await searchSuite(suite, suite.patterns, folder);
    if (tests.length === 0 && deletes) {
      const advice = "correct or remove it first, or a mistyped pattern would cost all its golden files";
      throw new RuntError(`${suite.place}: suite "${suite.name}" matches nothing; ${advice}`);
    }
    for (const path of tests)
      for (const file of [path, new Test(suite, path).goldenPath]) owned.add(realPath(resolve(folder, file)));
    for (const file of await goldenFilesOf(suite, folder)) candidates.add(file);
  }
  const belongsToAnotherConfig = (file: string): boolean =>
    selfAndAncestors(dirname(file)).some((above) => !isWithin(folder, above) && existsSync(join(above, "runt.toml")));
  return [...candidates]
    .filter((file) => paths.length === 0 || paths.some((path) => isWithin(file, path)))
    .filter((file) => !owned.has(realPath(file)) && !belongsToAnotherConfig(file))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
    .sort();
}

/** Every `.expect` file in a place where the suite would keep one. */
async function goldenFilesOf(suite: Suite, folder: string): Promise<string[]> {
  if (suite.expectFolder !== undefined) {
    const home = resolve(folder, suite.expectFolder);
    const names = await matchPaths("*.expect", home).catch((error) => {
      throw new RuntError(`${suite.place}: cannot search ${suite.expectFolder}: ${describeFileError(error)}`);
    });
    return names.map((name) => join(home, name));
  }
  const patterns = suite.patterns.map((each) => `${basename(each) === "**" ? each : dirname(each)}/*.expect`);
  return (await searchSuite(suite, patterns, folder)).map((path) => resolve(folder, path));
}
