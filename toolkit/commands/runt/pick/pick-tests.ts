import { basename, dirname, join, parse, relative, resolve } from "node:path";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { RuntError } from "../runt-error.js";
import type { Suite } from "./config.js";
import { matchPaths } from "./match-paths.js";
import { isWithin, realPath, selfAndAncestors } from "./paths.js";
import { isInShard, type Shard } from "./shard.js";
import type { Target } from "./target.js";

/**
 * One path of one suite. Its paths are relative to the folder of runt.toml, unless the suite wrote them in full.
 * The rest is worked out on demand, so that a long list of tests takes little memory.
 */
export class Test {
  constructor(
    readonly suite: Suite,
    readonly path: string,
  ) {}

  /** `<suite>:<path>` */
  get name(): string {
    return `${this.suite.name}:${this.path}`;
  }

  get goldenPath(): string {
    return this.withExtension(".expect");
  }

  /** The test is skipped if this file exists. */
  get skipPath(): string {
    return this.withExtension(".skip");
  }

  private withExtension(extension: string): string {
    const { dir, name } = parse(this.path);
    return join(this.suite.expectFolder ?? dir, name + extension);
  }
}

/** The tests that the command line picks, and all those of runt.toml. */
export interface Picked {
  readonly tests: readonly Test[];
  readonly all: readonly Test[];
}

export interface Choice {
  readonly include?: RegExp;
  readonly exclude?: RegExp;
  readonly shard?: Shard;
}

/**
 * The tests to run, in the order of runt.toml. To find none is an error, as a run of nothing must not look like a
 * pass; only a shard may be empty.
 */
export async function pickTests(
  suites: readonly Suite[],
  target: Target,
  { include, exclude, shard }: Choice,
  warn: (message: string) => void,
): Promise<Picked> {
  const all: Test[] = [];
  for (const suite of suites) {
    const paths = await pathsOf(suite, target.folder);
    if (paths.length === 0)
      warn(`${suite.place}: suite "${suite.name}" matches nothing: ${JSON.stringify(suite.patterns)}`);
    for (const path of paths) all.push(new Test(suite, path));
  }
  if (all.length === 0) throw new RuntError("no tests to run: no suite matches any file");
  const named = target.paths.length === 0 ? all : testsAt(all, target);
  const picked = named.filter(({ name }) => (include?.test(name) ?? true) && !exclude?.test(name));
  if (picked.length === 0) {
    const filters = [include && `--include ${include}`, exclude && `--exclude ${exclude}`]
      .filter(Boolean)
      .join(" with ");
    throw new RuntError(`no tests to run: ${filters} leaves none of ${named.length}, named like "${named[0].name}"`);
  }
  // By golden file, so that tests which share one are still compared with each other before it is saved.
  return { tests: shard ? picked.filter(({ goldenPath }) => isInShard(goldenPath, shard)) : picked, all };
}

function testsAt(tests: readonly Test[], { folder, paths }: Target): Test[] {
  // A test that is a link stays itself; only the folders on the way are resolved.
  const locate = (path: string): string => join(realPath(dirname(resolve(folder, path))), basename(path));
  const wanted = paths.map((path) => ({ path, own: locate(path), real: realPath(path), isUsed: false }));
  const found = tests.filter((test) => {
    const [file, golden] = [locate(test.path), locate(test.goldenPath)];
    const matches = wanted.filter(({ own, real }) => own === file || own === golden || isWithin(dirname(file), real));
    for (const match of matches) match.isUsed = true;
    return matches.length > 0;
  });
  const stray = wanted.find(({ isUsed }) => !isUsed);
  if (stray) throw new RuntError(`no suite in runt.toml has a test at ${relative(folder, stray.path) || "."}`);
  return found;
}

async function pathsOf(suite: Suite, folder: string): Promise<string[]> {
  const paths = await searchSuite(suite, suite.patterns, folder);
  if (suite.excluded.length === 0) return paths;
  const excluded = new Set((await searchSuite(suite, suite.excluded, folder)).map((path) => resolve(folder, path)));
  return paths.filter((path) => !selfAndAncestors(resolve(folder, path)).some((each) => excluded.has(each)));
}

/** The matches of each pattern in turn. A failure names the suite's place. */
export async function searchSuite(suite: Suite, patterns: readonly string[], folder: string): Promise<string[]> {
  const matches: string[][] = [];
  for (const pattern of patterns) {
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
