import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { type Comparison, compareBytes } from "../../../terminal/diff/compare-bytes.js";
import { groupIntoHunks } from "../../../terminal/diff/diff-texts.js";
import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import { describeStatus, type Printed, type Verdict } from "../results.js";
import { expectedOutputOfSuccess } from "../run/golden-file.js";
import { linesOf, quoteStream, renderTimeout } from "./quote-output.js";

const LIMITS = { mostLines: 2000, mostColumns: 500 };
const CONTEXT = 3;
const QUOTED_LINES = 200;

interface Failure extends Printed {
  readonly heading: string;
  readonly expectedStdout: Buffer;
}

/** The run of a command that failed, where its golden file expects success. */
function unexpectedFailure(verdict: Verdict): Failure | undefined {
  if (verdict.kind !== "differs" || !verdict.printed?.status) return undefined;
  const expectedStdout = expectedOutputOfSuccess(verdict.expected);
  const heading = `the command ${describeStatus(verdict.printed.status)}, but the golden file expects success`;
  return expectedStdout && { ...verdict.printed, heading, expectedStdout };
}

/** From the golden file to the output. A missing golden file counts as empty. */
export function compareResult(verdict: Verdict): Comparison {
  if (!("actual" in verdict)) return { notes: [], lines: [] };
  const { notes, lines } = compareBytes("expected" in verdict ? verdict.expected : Buffer.alloc(0), verdict.actual);
  const failure = unexpectedFailure(verdict);
  return { notes: failure ? [failure.heading, ...linesOf(failure.stderr).slice(0, 1), ...notes] : notes, lines };
}

function render({ notes, lines }: Comparison, color: boolean): string {
  return notes.map((note) => `  ${note}\n`).join("") + renderAnsi(groupIntoHunks(lines, CONTEXT), { color, ...LIMITS });
}

/** The cause comes first. The lines that the command never came to print are only its effect. */
function renderFailure({ heading, stdout, stderr, expectedStdout }: Failure, color: boolean): string {
  const cause = `  ${heading}\n${quoteStream("standard error", stderr, QUOTED_LINES, "first")}`;
  if (stdout.equals(expectedStdout)) return cause;
  if (stdout.length > 0) return `${cause}  standard output:\n${render(compareBytes(expectedStdout, stdout), color)}`;
  return `${cause}  standard output is empty; the golden file has ${countOf(linesOf(expectedStdout).length, "line")}\n`;
}

export function renderResultDiff(verdict: Verdict, color: boolean): string {
  if (verdict.kind === "timeout") return renderTimeout(verdict, QUOTED_LINES);
  if (verdict.kind === "varies")
    return `  from run 1 to run ${verdict.count}:\n${render(compareBytes(verdict.first, verdict.other), color)}`;
  const failure = unexpectedFailure(verdict);
  return failure ? renderFailure(failure, color) : render(compareResult(verdict), color);
}
