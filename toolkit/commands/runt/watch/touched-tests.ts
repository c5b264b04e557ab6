import { readFileSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { append } from "../../../../compiler/ir/collections.js";
import { selfAndAncestors } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";

const MOST_SEARCHED_BYTES = 2 ** 20;
const RUNT_FILE = /\.(?:expect|skip)$/;

function searchableText(path: string): Buffer | undefined {
  try {
    const file = statSync(path);
    return file.isFile() && file.size <= MOST_SEARCHED_BYTES ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** `files`, the `others` that hold the name of one of them, as an import does, those that hold theirs, and so on. */
function withUsers(files: readonly string[], others: readonly string[]): Set<string> {
  const texts = new Map(others.filter((path) => !RUNT_FILE.test(path)).map((path) => [path, searchableText(path)]));
  const found = new Set(files);
  for (const file of found) {
    const name = basename(file);
    for (const [path, text] of texts) if (text?.includes(name) && texts.delete(path)) found.add(path);
  }
  return found;
}

/**
 * The tests that changed files could affect. A file may belong to a test: as the test, its golden or skip file, a
 * companion such as `t.futil.data`, or a file in a test that is a folder. It then touches that test, and those that name
 * it, however indirectly. Any other file could be read by any test, so it touches them all.
 */
export function touchedTests(
  files: readonly string[],
  tests: readonly Test[],
  folder: string,
  watchedFiles: () => readonly string[],
): readonly Test[] {
  const owners = new Map<string, Test[]>();
  for (const test of tests) {
    for (const path of [test.path, test.goldenPath, test.skipPath].map((each) => resolve(folder, each)))
      append(owners, path, test);
  }
  const ownersOf = (file: string): Test[] =>
    [...selfAndAncestors(file), file.replace(/\.[^./]*$/, "")].flatMap((path) => owners.get(path) ?? []);
  const inputs = files.filter((file) => !RUNT_FILE.test(file));
  if (inputs.some((file) => ownersOf(file).length === 0)) return tests;
  const affected = [...files, ...(inputs.length > 0 ? withUsers(inputs, watchedFiles()) : [])];
  const touched = new Set(affected.flatMap(ownersOf));
  const names = affected.map((file) => basename(file));
  const suites = [...new Set(tests.map(({ suite }) => suite))];
  const naming = suites.filter(({ command }) => names.some((name) => command.includes(name)));
  return tests.filter((test) => touched.has(test) || naming.includes(test.suite));
}
