import type { Io } from "../../../host/command/io.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, isFailure, type Only, problemOf, type Result } from "../results.js";
import { type Entry, jsonFormat, junitFormat, tapFormat } from "./ci-formats.js";
import { inTestOrder } from "./in-test-order.js";
import { printProblem, reproducer } from "./messages.js";
import type { Reporter } from "./reporter.js";
import { renderResultDiff } from "./result-diff.js";

const FORMATS = { json: jsonFormat, junit: junitFormat, tap: tapFormat };

function failureMessage({ test, verdict }: Result): string {
  if ("cause" in verdict) return verdict.cause;
  if (verdict.kind === "timeout") return `timed out after ${test.suite.timeoutSeconds} s`;
  return verdict.kind === "missing" ? `${test.goldenPath} is missing` : `the output differs from ${test.goldenPath}`;
}

/** A report for a program to read, and nothing else, on standard output. */
export function createCiReporter(
  name: keyof typeof FORMATS,
  io: Io,
  tests: readonly Test[],
  folder: string,
  only: Only | undefined,
): Reporter {
  const format = FORMATS[name]((text) => io.stdout.write(text));
  const orderer = inTestOrder(tests, format.entry);
  const describe = (result: Result): Entry => ({
    test: result.test,
    category: categoryOf(result),
    seconds: Math.round(result.milliseconds) / 1000,
    saved: result.saving?.kind === "saved",
    ...(isFailure(result) && {
      message: failureMessage(result),
      command: reproducer(result.test, folder, io.cwd),
      diff: renderResultDiff(result.verdict, false),
    }),
  });
  return {
    start() {},
    result(result) {
      const problem = problemOf(result);
      if (problem) printProblem(io, "error", problem);
      orderer.put(result.test, only === undefined || only === categoryOf(result) ? describe(result) : undefined);
    },
    finish(tally) {
      orderer.flush();
      format.end(tally);
    },
  };
}
