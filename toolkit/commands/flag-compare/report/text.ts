/** A report as a person reads it. */

import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { describeDifference, type WordDifference } from "../../../simulation/data-format/compare-memories.js";
import { describeWrongWrite } from "../../../simulation/first-wrong-write/describe.js";
import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import { visibleLines } from "../../../terminal/diff/visible-text.js";
import type { WrongWriteReport } from "../bisect/wrong-write.js";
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

const VERDICTS = {
  left: "The source agrees with the left side.",
  right: "It is the left side that is wrong: the source gives the right side's results.",
  neither: "The source agrees with neither side.",
  both: false,
} as const;

function paragraph(lines: readonly (string | false | undefined)[]): string {
  return visibleLines(lines.flatMap((line) => (line ? [`${line}\n`] : [])).join(""));
}

function figuresOf({ cycles = 0, area }: SideReport): string {
  if (!area) return countOf(cycles, "cycle");
  const counts = {
    cycle: cycles,
    LUT: area.luts,
    register: area.registers,
    DSP: area.dsps,
    "block RAM": area.blockRams,
  };
  const parts = Object.entries(counts).map(([noun, count]) => countOf(count, noun));
  return `${parts.join(", ")}, longest path ${area.longestPath} ns`;
}

function sideLines({ left, right }: ComparisonReport): string[] {
  const compiler = ({ executable = "built in", flags }: SideReport): string =>
    left.executable === right.executable ? flags : `${executable}  ${flags}`;
  const column = (text: (side: SideReport) => string, side: SideReport): string =>
    text(side).padEnd(Math.max(text(left).length, text(right).length));
  const line = (name: string, side: SideReport): string =>
    `${name}  ${column(compiler, side)}  ${column(({ through }) => through, side)}  ${side.failure ?? figuresOf(side)}`;
  return [line("left ", left), line("right", right)];
}

function wordLines(differences: readonly WordDifference[]): (string | false)[] {
  const rest = differences.length - MOST_WORDS;
  return [
    ...differences.slice(0, MOST_WORDS).map((word) => `  ${describeDifference(word)}`),
    rest > 0 && `  and ${rest} more`,
  ];
}

/** What one side did wrong, whatever the other did. */
function departureLines(name: string, { kind, differences = [], help }: SideReport): (string | false)[] {
  if (!kind) return [];
  if (differences.length === 0) return [`${HEADLINES[kind]} on ${name}.`, help !== undefined && `  help: ${help}`];
  const words = countOf(differences.length, "word");
  return [`The results on ${name} differ from the source's in ${words}, source vs side:`, ...wordLines(differences)];
}

function findingLines(report: ComparisonReport): (string | false)[] {
  const { kind, differences, againstSource, sourceAgreesWith, left, right } = report;
  if (!kind) return [];
  if (kind === "cycles") return [`${HEADLINES.cycles}; the results are the same.`];
  const verdict = sourceAgreesWith !== undefined && VERDICTS[sourceAgreesWith];
  const words = countOf(differences.length, "word");
  if (againstSource) {
    if (differences.length === 0) return [...departureLines("both sides", left), verdict];
    return [`The sides agree, but differ from the source in ${words}, source vs both:`, ...wordLines(differences)];
  }
  if (sourceAgreesWith === "neither" || differences.length === 0)
    return [...departureLines("the left side", left), ...departureLines("the right side", right), verdict];
  const headline = kind === "undefined" ? "The results differ, with undefined values," : HEADLINES.values;
  return [`${headline} in ${words}, left vs right:`, ...wordLines(differences), verdict];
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
  compiler,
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
    needs.length === 0 && !compiler && "Both sides run it: it is the first pass after which the program is wrong.",
    needs.length === 0 && !!compiler && `It is the first pass of ${compiler} after which the program is wrong.`,
    needs.length === 1 && !isAlone && `It takes only this of the difference between the sides: ${list}.`,
    needs.length > 1 && `It fails only with all of these together: ${list}.`,
    verilogOnly && `Only the Verilog is wrong, so the back end may be at fault instead; ${unseen}.`,
  ];
}

function wrongWriteText(write: WrongWriteReport, color: boolean): string {
  const lines = write.fedBy
    .slice(0, MOST_DIFFS)
    .map(
      ({ component, hunks }) =>
        paragraph([`The changed lines of ${component} that feed it:`]) +
        renderAnsi(hunks, { color, mostLines: MOST_DIFF_LINES }),
    );
  return [paragraph(describeWrongWrite(write)), ...lines].join("");
}

function blameText(report: BlameReport, color: boolean): string {
  const { diffs, explorer, simulations, searchedThrough, bisected, firstWrongWrite } = report;
  const shown = diffs
    .slice(0, MOST_DIFFS)
    .map(
      ({ component, hunks }) =>
        paragraph([`What it did to the component ${component}:`]) +
        renderAnsi(hunks, { color, mostLines: MOST_DIFF_LINES }),
    );
  return [
    paragraph([
      `Bisected${bisected === "left" ? " the left side" : ""} in ${countOf(simulations, "simulation")} through ${searchedThrough}.`,
      ...verdictLines(report),
    ]),
    ...shown,
    paragraph([diffs.length > MOST_DIFFS && `It changed ${diffs.length - MOST_DIFFS} more.`]),
    firstWrongWrite ? wrongWriteText(firstWrongWrite, color) : "",
    paragraph([
      firstWrongWrite?.debugger && `To open the debugger at that write:\n  ${firstWrongWrite.debugger}`,
      explorer && `To step through the pass:\n  ${explorer}`,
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

export function reportText({ comparison, blame, reduced, waves }: Report, color: boolean): string {
  return [
    comparison && comparisonText(comparison),
    blame && blameText(blame, color),
    waves && paragraph([`The waveforms are in ${waves.join(", ") || "no file, since no design ran"}.`]),
    reduced && reductionText(reduced),
  ]
    .filter(Boolean)
    .join("\n");
}
