import { join, parse } from "node:path";
import { describeFileError } from "../../../compiler/diagnostics/describe-file-error.js";
import { RuntError } from "../runt-error.js";
import type { Suite } from "./config.js";
import { matchPaths } from "./match-paths.js";

/** One path of one suite. Its paths are relative to the folder of runt.toml, unless the suite wrote them in full. */
export interface Test {
  readonly suite: Suite;
  readonly path: string;
  /** `<suite>:<path>` */
  readonly name: string;
  readonly goldenPath: string;
  /** The test is skipped if this file exists. */
  readonly skipPath: string;
}

export interface Filters {
  readonly include?: RegExp;
  readonly exclude?: RegExp;
}

/** The tests to run, in the order of runt.toml. To find none is an error: a run of nothing must not look like a pass. */
export async function pickTests(
  suites: readonly Suite[],
  folder: string,
  { include, exclude }: Filters,
  warn: (message: string) => void,
): Promise<Test[]> {
  const all: Test[] = [];
  for (const suite of suites) {
    const paths = await pathsOf(suite, folder);
    if (paths.length === 0)
      warn(`${suite.place}: suite "${suite.name}" matches nothing: ${JSON.stringify(suite.patterns)}`);
    for (const path of paths) all.push(describeTest(suite, path));
  }
  if (all.length === 0) throw new RuntError("no tests to run: no suite matches any file");
  const picked = all.filter(({ name }) => (include?.test(name) ?? true) && !exclude?.test(name));
  if (picked.length === 0) {
    const filters = [include && `--include ${include}`, exclude && `--exclude ${exclude}`]
      .filter(Boolean)
      .join(" with ");
    throw new RuntError(`no tests to run: ${filters} leaves none of ${all.length}, named like "${all[0].name}"`);
  }
  return picked;
}

async function pathsOf(suite: Suite, folder: string): Promise<string[]> {
  const matches: string[][] = [];
  for (const pattern of suite.patterns) {
    try {
      matches.push(await matchPaths(pattern, folder));
    } catch (error) {
      const where = (error as NodeJS.ErrnoException).path;
      const cause = `${where ? `${where}: ` : ""}${describeFileError(error)}`;
      throw new RuntError(`${suite.place}: cannot search for "${pattern}": ${cause}`);
    }
  }
  return matches.flat();
}

function describeTest(suite: Suite, path: string): Test {
  const { dir, name } = parse(path);
  const withExtension = (extension: string): string => join(suite.expectFolder ?? dir, name + extension);
  return {
    suite,
    path,
    name: `${suite.name}:${path}`,
    goldenPath: withExtension(".expect"),
    skipPath: withExtension(".skip"),
  };
}
