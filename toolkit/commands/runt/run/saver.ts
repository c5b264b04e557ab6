import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { writeAtomically } from "../../../host/files/write-atomically.js";
import { realPath } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, type Only, type Result, type Saving } from "../results.js";

export interface Saver {
  take(result: Result): void;
  /** Passes on, unsaved, the results that still wait for a test that never finished. */
  abandon(): void;
}

/** The tests that share a golden file. */
interface Sharers {
  readonly file: string;
  readonly results: Result[];
  awaited: number;
}

/** Saves output on its way to `report`. A golden file is written once all its tests have finished, and if they agree. */
export function createSaver(
  tests: readonly Test[],
  folder: string,
  only: Only | undefined,
  report: (result: Result) => void,
): Saver {
  const byFile = new Map<string, Sharers>();
  const byTest = new Map<Test, Sharers>();
  for (const test of tests) {
    const file = realPath(resolve(folder, test.goldenPath));
    const sharers = byFile.get(file) ?? { file, results: [], awaited: 0 };
    sharers.awaited++;
    byFile.set(file, sharers);
    byTest.set(test, sharers);
  }
  const wantsSaving = (result: Result): boolean =>
    newBytes(result) !== undefined && (only === undefined || only === categoryOf(result));
  return {
    take(result) {
      const sharers = byTest.get(result.test) as Sharers;
      sharers.results.push(result);
      if (--sharers.awaited > 0) return;
      // Sorted, so that which test finished first does not show in a message.
      const results = sharers.results.splice(0).sort((left, right) => (left.test.name < right.test.name ? -1 : 1));
      const first = results.find(wantsSaving);
      const saving = first && save(sharers.file, first, results);
      for (const each of results) report(wantsSaving(each) ? { ...each, saving } : each);
    },
    abandon() {
      for (const { results } of byFile.values()) for (const result of results.splice(0)) report(result);
    },
  };
}

/** Why the output of `chosen` cannot be its golden file, if another test of that file printed something else. */
export function disagreement(chosen: Result, sharers: readonly Result[]): string | undefined {
  const bytes = newBytes(chosen) as Buffer;
  const { name, goldenPath } = chosen.test;
  const rival = sharers.find((other) => other.verdict.kind === "pass" || newBytes(other)?.equals(bytes) === false);
  return (
    rival && `${name} and ${rival.test.name} share ${goldenPath} but print different text, so it is left as it was`
  );
}

/** Writes the output of `chosen`, unless the tests of its golden file disagree. */
export function save(file: string, chosen: Result, sharers: readonly Result[]): Saving {
  const cause = disagreement(chosen, sharers);
  if (cause) return { kind: "refused", cause };
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeAtomically(file, newBytes(chosen) as Buffer);
    return { kind: "saved" };
  } catch (error) {
    return { kind: "refused", cause: `cannot write ${chosen.test.goldenPath}: ${describeFileError(error)}` };
  }
}

function newBytes({ verdict }: Result): Buffer | undefined {
  return "actual" in verdict ? verdict.actual : undefined;
}
