import type { Test } from "./pick/pick-tests.js";
import { SIGNALLED } from "./run/executor.js";

/** What a command printed, after the suite's filters, and its status. */
export interface Printed {
  readonly stdout: Buffer;
  readonly status: number;
  readonly stderr: Buffer;
}

/** A test that has started and has no verdict yet. */
export interface Running {
  readonly test: Test;
  readonly start: number;
  /** Set once its shell has ended. */
  shellStatus?: number;
}

export type Verdict =
  | { readonly kind: "pass" }
  | { readonly kind: "skip" }
  /** It has a status if its shell had ended, and only a process that the shell started was left. */
  | { readonly kind: "timeout"; readonly stdout: Buffer; readonly stderr: Buffer; readonly shellStatus?: number }
  /** Under `--repeat`, the run with this count gave `other`. */
  | { readonly kind: "varies"; readonly first: Buffer; readonly other: Buffer; readonly count: number }
  | { readonly kind: "differs"; readonly expected: Buffer; readonly actual: Buffer; readonly printed?: Printed }
  | { readonly kind: "missing"; readonly actual: Buffer }
  /** The command could not be started or printed too much, or the golden file could not be read. */
  | { readonly kind: "error"; readonly cause: string };

export type Saving = { readonly kind: "saved" } | { readonly kind: "refused"; readonly cause: string };

export interface Result {
  readonly test: Test;
  readonly verdict: Verdict;
  readonly milliseconds: number;
  /** Present if `--save` had something to write. */
  readonly saving?: Saving;
  /** Present if `--keep-output` had. */
  readonly kept?: { readonly file: string } | { readonly cause: string };
}

/** The headings that results are counted under. */
export type Category = "pass" | "fail" | "miss" | "skip";
export type Only = Exclude<Category, "skip">;
export type Tally = Readonly<Record<Category | "remaining", number>>;

const CATEGORIES: Readonly<Record<Verdict["kind"], Category>> = {
  pass: "pass",
  skip: "skip",
  missing: "miss",
  differs: "fail",
  timeout: "fail",
  varies: "fail",
  error: "fail",
};

/** A status is one byte, so 256 failures would read as none. */
const HIGHEST_STATUS = 255;
export const INTERRUPTED_STATUS = 130;

export function categoryOf({ verdict }: Result): Category {
  return CATEGORIES[verdict.kind];
}

export function isFailure(result: Result): boolean {
  return ["fail", "miss"].includes(categoryOf(result));
}

/** What went wrong besides the comparison itself. */
export function problemOf({ verdict, saving, kept }: Result): string | undefined {
  return [verdict, saving, kept].find((part) => part !== undefined && "cause" in part)?.cause;
}

export function describeStatus(status: number): string {
  return status === SIGNALLED ? "was ended by a signal" : `ended with status ${status}`;
}

export function describeHeldOutput(shellStatus: number): string {
  return `its shell ${describeStatus(shellStatus)}, but a process that it started still held its output open`;
}

/** Why a test is failing or missing, in one line. */
export function failureMessage({ test, verdict }: Result): string {
  if ("cause" in verdict) return verdict.cause;
  if (verdict.kind === "varies") return "the output varies from run to run";
  if (verdict.kind === "timeout") {
    const held = verdict.shellStatus === undefined ? "" : `: ${describeHeldOutput(verdict.shellStatus)}`;
    return `timed out after ${test.suite.timeoutSeconds} s${held}`;
  }
  return verdict.kind === "missing" ? `${test.goldenPath} is missing` : `the output differs from ${test.goldenPath}`;
}

export function emptyTally(remaining: number): Tally {
  return { pass: 0, fail: 0, miss: 0, skip: 0, remaining };
}

export function withResult(tally: Tally, result: Result): Tally {
  const category = categoryOf(result);
  return { ...tally, [category]: tally[category] + 1, remaining: tally.remaining - 1 };
}

export function exitStatus(tally: Tally, only: Only | undefined): number {
  if (only === "pass") return 0;
  return Math.min(only ? tally[only] : tally.fail + tally.miss, HIGHEST_STATUS);
}
