import { statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Environment } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import type { Suite } from "../pick/config.js";
import { isWithin, realPath } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import { findProgram } from "../run/find-program.js";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files and programs that the words of a command name, such as a compiler that is built elsewhere. */
function filesNamedBy({ command, env }: Suite, folder: string, inherited: Environment): string[] {
  return command.split(/[\s|&;()<>`'"=]+/).flatMap((word) => {
    if (!word.includes("/")) return findProgram(word, env.PATH ?? inherited.PATH ?? "", folder) ?? [];
    return /^\/(?:dev|proc)\//.test(word) || !isFile(resolve(folder, word)) ? [] : realPath(resolve(folder, word));
  });
}

/** What the tests depend on outside `folder`, as far as runt.toml shows. */
export function pathsOutside(tests: readonly Test[], folder: string, env: Environment): string[] {
  const folders = tests.flatMap(({ path, goldenPath }) => [path, goldenPath].map((it) => dirname(resolve(folder, it))));
  const files = [...new Set(tests.map(({ suite }) => suite))].flatMap((suite) => filesNamedBy(suite, folder, env));
  const built = join(packageRoot(), "dist");
  return [...new Set([...folders, ...files])].filter((path) => !isWithin(path, folder) && !isWithin(path, built));
}
