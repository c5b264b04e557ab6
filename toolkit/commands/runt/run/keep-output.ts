import { mkdirSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { append } from "../../../../compiler/ir/collections.js";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { writeAtomically } from "../../../host/files/write-atomically.js";
import { realPath } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import type { Result, Verdict } from "../results.js";
import { RuntError } from "../runt-error.js";
import { goldenBytes } from "./golden-file.js";

function outputOf(verdict: Verdict): Buffer | undefined {
  if (verdict.kind === "timeout") return goldenBytes(verdict.stdout, 0, verdict.stderr);
  return verdict.kind === "varies" ? verdict.other : "actual" in verdict ? verdict.actual : undefined;
}

/**
 * Gives a function that writes a failure's output under `target`, at the path that its golden file has under `folder`.
 * Of the tests that share a golden file, the second gets `t.2.expect`, and so on.
 */
export function createKeeper(tests: readonly Test[], folder: string, target: string): (result: Result) => Result {
  const sharers = new Map<string, Test[]>();
  for (const test of tests) {
    const path = relative(folder, resolve(folder, test.goldenPath)).replace(/(?<=^|\/)\.\.(?=\/)/g, "__");
    append(sharers, join(target, path), test);
  }
  const files = new Map<Test, string>();
  for (const [file, own] of sharers)
    for (const [index, test] of own.entries())
      files.set(test, index === 0 ? file : file.replace(/\.expect$/, `.${index + 1}.expect`));
  const inputs = new Set(
    tests.flatMap((it) => [it.path, it.goldenPath].map((path) => realPath(resolve(folder, path)))),
  );
  const clash = [...files.values()].find((file) => inputs.has(realPath(file)));
  if (clash)
    throw new RuntError(`--keep-output would overwrite ${relative(folder, clash)}; give it a folder of its own`);

  return (result) => {
    const [bytes, file] = [outputOf(result.verdict), files.get(result.test) as string];
    if (!bytes) return result;
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeAtomically(file, bytes);
      return { ...result, kept: { file } };
    } catch (error) {
      return { ...result, kept: { cause: `cannot write ${file}: ${describeFileError(error)}` } };
    }
  };
}
