import type { Io } from "../../../host/command/io.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, failureMessage, isFailure, type Only, problemOf, type Result } from "../results.js";
import { type Entry, jsonFormat, junitFormat, tapFormat } from "./ci-formats.js";
import { printProblem, reproducer } from "./messages.js";
import { inTestOrder, type Reporter } from "./reporter.js";
import { renderResultDiff } from "./result-diff.js";

const FORMATS = { json: jsonFormat, junit: junitFormat, tap: tapFormat };

/** A report for a program to read, and nothing else, on standard output. */
export function createCiReporter(
  name: keyof typeof FORMATS,
  io: Io,
  tests: readonly Test[],
  folder: string,
  only: Only | undefined,
): Reporter {
  const describe = (result: Result): Entry | undefined => {
    const problem = problemOf(result);
    if (problem) printProblem(io, "error", problem);
    if (only !== undefined && only !== categoryOf(result)) return undefined;
    return {
      test: result.test,
      category: categoryOf(result),
      seconds: Math.round(result.milliseconds) / 1000,
      saved: result.saving?.kind === "saved",
      ...(isFailure(result) && {
        message: failureMessage(result),
        command: reproducer(result.test, folder, io.cwd),
        diff: renderResultDiff(result.verdict, false),
      }),
    };
  };
  const format = FORMATS[name]((text) => io.stdout.write(text));
  return inTestOrder(tests, describe, format);
}
