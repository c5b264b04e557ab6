import { existsSync } from "node:fs";
import { extname, join, relative, resolve } from "node:path";
import { RuntError } from "../runt-error.js";
import { selfAndAncestors } from "./paths.js";

/** What the command line's words name. */
export interface Target {
  /** The folder of runt.toml, as messages spell it. */
  readonly shownFolder: string;
  /** The same in full. */
  readonly folder: string;
  /** Tests, golden files or folders of tests, in full. None means every test. */
  readonly paths: readonly string[];
}

/** The first word is the folder if it holds a runt.toml. Otherwise all are paths, and the nearest runt.toml above serves. */
export function findTarget(words: readonly string[], cwd: string): Target {
  const holdsConfig = (folder: string): boolean => existsSync(resolve(cwd, folder, "runt.toml"));
  const [first = "."] = words;
  const isMistypedFolder = !existsSync(resolve(cwd, first)) && extname(first) === "";
  const namesFolder = words.length === 0 || holdsConfig(first) || isMistypedFolder;
  const nearest = (): string => {
    const above = [...selfAndAncestors(resolve(cwd, first)), cwd].find(holdsConfig);
    return above === undefined ? first : relative(cwd, above) || ".";
  };
  const shownFolder = namesFolder ? first : nearest();
  const paths = words.slice(namesFolder ? 1 : 0).map((word) => {
    // Results spell paths from the folder, and a shell completes them from here.
    const path = [resolve(cwd, word), resolve(cwd, shownFolder, word)].find((each) => existsSync(each));
    if (path === undefined) throw new RuntError(`cannot find ${word}: no such file or directory`);
    return path;
  });
  if (!namesFolder && !holdsConfig(shownFolder))
    throw new RuntError(`cannot read ${join(first, "runt.toml")}, and no folder above holds a runt.toml`);
  return { shownFolder, folder: resolve(cwd, shownFolder), paths };
}
