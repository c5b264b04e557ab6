import type { Test } from "./pick/pick-tests.js";

export type Verdict =
  | { readonly kind: "pass" }
  | { readonly kind: "skip" }
  | { readonly kind: "timeout" }
  | { readonly kind: "differs"; readonly expected: Buffer; readonly actual: Buffer }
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
export function problemOf({ verdict, saving }: Result): string | undefined {
  return [verdict, saving].find((part) => part !== undefined && "cause" in part)?.cause;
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
