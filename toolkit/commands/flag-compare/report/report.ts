/** What a run found, as plain data: `--json` prints it, and a worker can send it. */

import { shellLine } from "../../../host/command/shell-words.js";
import type { WordDifference } from "../../../simulation/data-format/compare-memories.js";
import type { Blame } from "../bisect/bisect.js";
import { explorerLine, type Files } from "../bisect/command-lines.js";
import { type ComponentDiff, culpritWork } from "../bisect/culprit-work.js";
import { type WrongWriteReport, wrongWriteReport } from "../bisect/wrong-write.js";
import type { Comparison } from "../compare/compare.js";
import type { Reference } from "../compare/reference.js";
import { passFlags } from "../compilers/compiler.js";
import { type Difference, differenceOf } from "../outcome.js";
import type { ReductionReport } from "../reduce/reduce.js";
import type { SideSettings } from "../settings.js";
import type { Pipeline } from "../sides.js";

export interface AreaReport {
  readonly luts: number;
  readonly registers: number;
  readonly dsps: number;
  readonly blockRams: number;
  /** In nanoseconds. */
  readonly longestPath: number;
  readonly tool: string;
}

export interface SideReport extends SideSettings {
  /** How it departs from the source, if it does. */
  readonly kind?: Difference["kind"];
  /** Where both sides depart from it in different ways: the words that differ, with the source's on the left. */
  readonly differences?: readonly WordDifference[];
  readonly cycles?: number;
  readonly area?: AreaReport;
  readonly failure?: string;
  readonly help?: string;
}

export interface ComparisonReport {
  readonly same: boolean;
  readonly kind?: Difference["kind"];
  readonly left: SideReport;
  readonly right: SideReport;
  /** The side that departs from the source, or that fails. */
  readonly wrong?: "left" | "right" | "both";
  /** Left out if the source has undefined behaviour, or the interpreter cannot run it. */
  readonly sourceAgreesWith?: "left" | "right" | "both" | "neither";
  /** The sides agree, so in `differences` the source is on the left and both of them on the right. */
  readonly againstSource: boolean;
  readonly differences: readonly WordDifference[];
  readonly race: boolean;
  /** What `cider --check` finds in the source. No side is called wrong then. */
  readonly undefinedBehaviour?: string;
  /** How many inputs were made up, and where the one that fails was saved. */
  readonly inputs?: number;
  readonly savedData?: string;
}

export interface BlameReport {
  /** `source`: the program has undefined behaviour, so no pass is blamed. */
  readonly verdict: Blame["verdict"] | "source";
  readonly culprit: string | null;
  /** With the verdict `source`, the pass at which the results change. */
  readonly exposedBy?: string;
  readonly occurrence?: number;
  readonly needs: readonly string[];
  readonly verilogOnly: boolean;
  readonly smallestFlags: string;
  readonly simulations: number;
  readonly searchedThrough: string;
  readonly diffs: readonly ComponentDiff[];
  readonly explorer?: string;
  /** The side that was bisected, and its compiler if the other side has a different one. */
  readonly bisected: Pipeline["name"];
  readonly compiler?: string;
  readonly firstWrongWrite?: WrongWriteReport;
}

export interface Report {
  readonly comparison?: ComparisonReport;
  /** Null where there was nothing to bisect. */
  readonly blame?: BlameReport | null;
  readonly reduced?: ReductionReport;
  /** The waveform files that were written. */
  readonly waves?: readonly string[];
}

function sideReport(name: "left" | "right", comparison: Comparison, isWrong: boolean): SideReport {
  const { trial, truth, dispute, areBothWrong, [name]: outcome } = comparison;
  const side = { ...trial.sides.settings[name], flags: trial.sides[name].flags };
  if (outcome.kind !== "finished") {
    const [{ message, help }] = outcome.diagnostics;
    return { ...side, kind: outcome.kind, failure: message, help };
  }
  const departure = isWrong && truth ? differenceOf(truth, outcome) : undefined;
  const differences = dispute?.trusted.name === "source" && !areBothWrong ? departure?.words : undefined;
  return { ...side, kind: departure?.kind, differences, cycles: outcome.cycles };
}

function sideOfSource({ truth, left, difference, dispute }: Comparison): ComparisonReport["sourceAgreesWith"] {
  if (!truth) return undefined;
  if (dispute && difference?.kind !== "cycles")
    return dispute.trusted.name === "source" ? "neither" : dispute.trusted.name;
  return differenceOf(truth, left)?.kind === "values" ? "neither" : "both";
}

export function comparisonReport(comparison: Comparison): ComparisonReport {
  const { difference, dispute, reference, areBothWrong = false } = comparison;
  const sourceAgreesWith = sideOfSource(comparison);
  return {
    same: !difference,
    kind: difference?.kind,
    left: sideReport("left", comparison, sourceAgreesWith === "right" || sourceAgreesWith === "neither"),
    right: sideReport("right", comparison, sourceAgreesWith === "left" || sourceAgreesWith === "neither"),
    wrong:
      !dispute || reference.flaw
        ? undefined
        : ({ left: "right", right: "left", source: "both" } as const)[dispute.trusted.name],
    sourceAgreesWith,
    againstSource: areBothWrong,
    differences: difference?.words ?? [],
    race: reference.flaw?.kind === "race",
    undefinedBehaviour: reference.flaw?.diagnostics[0].message,
  };
}

export async function blameReport(blame: Blame, files: Files | undefined, { flaw }: Reference): Promise<BlameReport> {
  const { verdict, culprit = null, occurrence, needs, isVerilogOnly, smallest, place, trial, dispute } = blame;
  const { left, right } = trial.sides;
  const diffs = await culpritWork(blame);
  const names = diffs.map(({ component }) => component);
  const component = names.length === 1 && trial.subject.program.components.has(names[0]) ? names[0] : undefined;
  return {
    verdict: flaw ? "source" : verdict,
    culprit: flaw ? null : culprit,
    exposedBy: flaw ? blame.culprit : undefined,
    occurrence,
    needs,
    verilogOnly: isVerilogOnly,
    smallestFlags: shellLine([...passFlags(smallest), ...smallest.switches]),
    simulations: trial.simulations,
    searchedThrough: dispute.suspect.simulator.name,
    diffs,
    explorer: place && files && explorerLine(place, component, files, trial.sides.settings),
    bisected: dispute.suspect.name,
    compiler:
      left.compiler.path === right.compiler.path ? undefined : (smallest.compiler.path ?? "the built-in compiler"),
    firstWrongWrite: await wrongWriteReport(blame, files),
  };
}
