/** A report as a person reads it. */
import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { describeDifference } from "../../../simulation/data-format/compare-memories.js";
import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import { visibleLines } from "../../../terminal/diff/visible-text.js";
import type { Difference } from "../outcome.js";
import type { ReductionReport } from "../reduce/reduce.js";
import type { BlameReport, ComparisonReport, Report, SideReport } from "./report.js";

const MOST_WORDS = 20;
const MOST_DIFFS = 3;
const MOST_DIFF_LINES = 60;

const HEADLINES: Readonly<Record<Difference["kind"], string>> = {
  values: "The results differ",
  undefined: "A value is undefined",
  cycles: "The cycle counts differ",
  hang: "The design hangs",
  "runtime-error": "The simulation stops with an error",
  race: "The design has a race",
  undriven: "The design uses an undriven value",
  protocol: "The design breaks a protocol",
  timing: "The design rests on unpromised timing",
  crash: "The compiler crashes",
  "compiler-hang": "The compiler hangs",
  refusal: "The compiler refuses the program",
  invalid: "The compiler's output is malformed",
  unsupported: "The design cannot be run",
};

const SIDES = { left: "the left side", right: "the right side", both: "both sides" } as const;

function paragraph(lines: readonly (string | false | undefined)[]): string {
  return visibleLines(lines.flatMap((line) => (line ? [`${line}\n`] : [])).join(""));
}

function sideLines({ left, right }: ComparisonReport): string[] {
  const width = (key: "flags" | "through"): number => Math.max(left[key].length, right[key].length);
  const line = (name: string, { flags, through, cycles, failure }: SideReport): string =>
    `${name}  ${flags.padEnd(width("flags"))}  ${through.padEnd(width("through"))}  ${failure ?? countOf(cycles ?? 0, "cycle")}`;
  return [line("left ", left), line("right", right)];
}

function findingLines({ kind, wrong, differences, againstSource, left, right }: ComparisonReport): (string | false)[] {
  if (!kind) return [];
  if (kind === "cycles") return [`${HEADLINES.cycles}; the results are the same.`];
  if (differences.length === 0) {
    const help = right.help ?? left.help;
    const side = right.failure && left.failure ? "both" : right.failure ? "right" : "left";
    return [`${HEADLINES[kind]} on ${SIDES[side]}.`, help !== undefined && `  help: ${help}`];
  }
  const words = countOf(differences.length, "word");
  const rest = differences.length - MOST_WORDS;
  return [
    againstSource
      ? `The sides agree, but differ from the source in ${words}, source vs both:`
      : `${kind === "undefined" ? "The results differ, with undefined values," : HEADLINES.values} in ${words}, left vs right:`,
    ...differences.slice(0, MOST_WORDS).map((word) => `  ${describeDifference(word)}`),
    rest > 0 && `  and ${rest} more`,
    !againstSource &&
      wrong === "left" &&
      "It is the left side that is wrong: the source gives the right side's results.",
    !againstSource && wrong === "both" && "Neither side gives the source's results.",
  ];
}

function comparisonText(report: ComparisonReport): string {
  const { same, inputs, savedData } = report;
  const scope = inputs === undefined ? "" : ` on ${countOf(inputs, "made-up input")}`;
  return paragraph([
    ...sideLines(report),
    same && `The results are the same${scope}.`,
    ...findingLines(report),
    !same &&
      report.undefinedBehaviour !== undefined &&
      `The source has undefined behaviour, so neither side need be wrong: ${report.undefinedBehaviour}.`,
    savedData !== undefined && `The input was made up, and is saved as ${savedData}.`,
  ]);
}

function verdictLines({
  verdict,
  culprit,
  exposedBy,
  occurrence = 1,
  needs,
  verilogOnly,
}: BlameReport): (string | false)[] {
  const list = needs.join(", ");
  const unseen = "the interpreter does not model clocks, resets or undefined values";
  if (verdict === "source") {
    return [
      "No pass is blamed, since the source has undefined behaviour. Mend what cider --check reports, and compare again.",
      exposedBy !== undefined && `The results change at ${exposedBy}.`,
    ];
  }
  if (verdict === "unknown")
    return [`No one pass can be blamed${needs.length > 0 ? `; the failure needs ${list}` : ""}.`];
  if (verdict === "verilog") {
    return [
      "Every pass is right, and the Verilog is wrong: the lowered program gives the trusted results in the interpreter.",
      needs.length > 0 && `It takes ${list}.`,
      `Look at the back end and the primitives' Verilog; ${unseen}.`,
    ];
  }
  const label = occurrence > 1 ? `${culprit}#${occurrence}` : `${culprit}`;
  const isAlone = needs.length === 1 && needs[0] === label;
  return [
    `The culprit is ${label}.`,
    needs.length === 0 && "Both sides run it: it is the first pass after which the program is wrong.",
    needs.length === 1 && !isAlone && `It takes only this of the difference between the sides: ${list}.`,
    needs.length > 1 && `It fails only with all of these together: ${list}.`,
    verilogOnly && `Only the Verilog is wrong, so the back end may be at fault instead; ${unseen}.`,
  ];
}

function blameText(report: BlameReport, color: boolean): string {
  const { diffs, explorer, simulations, searchedThrough } = report;
  const shown = diffs
    .slice(0, MOST_DIFFS)
    .map(
      ({ component, hunks }) =>
        paragraph([`What it did to the component ${component}:`]) +
        renderAnsi(hunks, { color, mostLines: MOST_DIFF_LINES }),
    );
  return [
    paragraph([
      `Bisected in ${countOf(simulations, "simulation")} through ${searchedThrough}.`,
      ...verdictLines(report),
    ]),
    ...shown,
    paragraph([
      diffs.length > MOST_DIFFS && `It changed ${diffs.length - MOST_DIFFS} more.`,
      explorer && `To step through it:\n  ${explorer}`,
    ]),
  ].join("");
}

function reductionText(report: ReductionReport): string {
  const { linesBefore, lines, tries, interrupted, program, data, expect, runt } = report;
  return paragraph([
    `${interrupted ? "Interrupted; reduced so far" : "Reduced"} from ${linesBefore} printed lines to ${lines}, after ${countOf(tries, "candidate")}:`,
    `  ${program}, ${data}, ${expect}`,
    "To run it as a test, add this to runt.toml:",
    runt.trimEnd().replace(/^/gm, "  "),
  ]);
}

export function reportText({ comparison, blame, reduced }: Report, color: boolean): string {
  return [comparison && comparisonText(comparison), blame && blameText(blame, color), reduced && reductionText(reduced)]
    .filter(Boolean)
    .join("\n");
}
