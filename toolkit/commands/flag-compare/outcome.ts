/** How a run ends, and how two runs differ. */
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import type { UndefinedBehaviour } from "../../host/processes/run-failure.js";
import { differingWords, type WordDifference } from "../../simulation/data-format/compare-memories.js";
import { UNDEFINED_MARK } from "../../simulation/data-format/word-text.js";
import type { SimulationResult } from "../../simulation/simulators/simulator.js";

const BUILD_FAULTS = ["crash", "compiler-hang", "refusal", "invalid", "unsupported"] as const;

export type FaultKind = (typeof BUILD_FAULTS)[number] | "hang" | "undefined" | "runtime-error" | UndefinedBehaviour;

/** A run that gave no results. */
export interface Fault {
  readonly kind: FaultKind;
  readonly diagnostics: readonly Diagnostic[];
  /** What tells it from other faults of its kind, and stays the same as the program shrinks: the pass, if known. */
  readonly origin?: string;
}

export interface Finished extends SimulationResult {
  readonly kind: "finished";
}

export type Outcome = Finished | Fault;

export interface Difference {
  readonly kind: FaultKind | "values" | "cycles";
  readonly origin?: string;
  readonly words: readonly WordDifference[];
}

export function isUndefinedWord({ left, right }: WordDifference): boolean {
  return left === UNDEFINED_MARK || right === UNDEFINED_MARK;
}

export function differenceOf(left: Outcome, right: Outcome, countsCycles = false): Difference | undefined {
  if (right.kind !== "finished")
    return left.kind === right.kind ? undefined : { kind: right.kind, origin: right.origin, words: [] };
  if (left.kind !== "finished") return { kind: left.kind, origin: left.origin, words: [] };
  const words = differingWords(left.memories, right.memories);
  if (words.length > 0) return { kind: words.some(isUndefinedWord) ? "undefined" : "values", words };
  return countsCycles && left.cycles !== right.cycles ? { kind: "cycles", words } : undefined;
}

export function isSameFailure(known: Difference, found: Difference | undefined): boolean {
  return found?.kind === known.kind && found.origin === known.origin;
}

function isWrongAtRunTime({ kind }: Difference): boolean {
  return kind !== "cycles" && !BUILD_FAULTS.some((fault) => fault === kind);
}

/**
 * For the same program under other passes, where one wrong value may as well end in a hang. A pipeline that does not
 * lower is no evidence, unless that is the very failure.
 */
export function isLikeFailure(known: Difference, found: Difference | undefined): boolean {
  return isSameFailure(known, found) || (found !== undefined && isWrongAtRunTime(known) && isWrongAtRunTime(found));
}
