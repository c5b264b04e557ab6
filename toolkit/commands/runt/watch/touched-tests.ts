import { resolve } from "node:path";
import { append } from "../../../../compiler/ir/collections.js";
import { selfAndAncestors } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";

/**
 * The tests that changed files belong to: as the test, its golden or skip file, a companion such as `t.futil.data`, or
 * a file in a test that is a folder. Any other file could be read by any test, so it touches them all.
 * `known` holds `tests`, and those that are not to run.
 */
export function touchedTests(
  files: readonly string[],
  tests: readonly Test[],
  known: readonly Test[],
  folder: string,
): readonly Test[] {
  const owners = new Map<string, Test[]>();
  for (const test of known) {
    for (const path of [test.path, test.goldenPath, test.skipPath].map((each) => resolve(folder, each)))
      append(owners, path, test);
  }
  const touched = new Set<Test>();
  for (const file of files) {
    const own = [...selfAndAncestors(file), file.replace(/\.[^./]*$/, "")].flatMap((path) => owners.get(path) ?? []);
    if (own.length === 0 && !/\.(?:expect|skip)$/.test(file)) return tests;
    for (const test of own) touched.add(test);
  }
  return tests.filter((test) => touched.has(test));
}
