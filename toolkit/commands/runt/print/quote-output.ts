import { decodeLosslessly, visibleText } from "../../../terminal/diff/visible-text.js";
import { describeHeldOutput, type Verdict } from "../results.js";

const MOST_COLUMNS = 500;

export function linesOf(bytes: Buffer): string[] {
  return bytes.length === 0 ? [] : decodeLosslessly(bytes).replace(/\n$/, "").split("\n");
}

/** The first or last lines of a stream under its name, or nothing if it is empty. */
export function quoteStream(name: string, bytes: Buffer, mostLines: number, end: "first" | "last"): string {
  const lines = linesOf(bytes);
  if (lines.length === 0) return "";
  const rows = (end === "first" ? lines.slice(0, mostLines) : lines.slice(-mostLines)).map(
    (line) => `  │ ${visibleText(line.slice(0, MOST_COLUMNS))}${line.length > MOST_COLUMNS ? "…" : ""}\n`,
  );
  return `  ${name}${lines.length > mostLines ? `, the ${end} ${mostLines} lines` : ""}:\n${rows.join("")}`;
}

/** What a test had printed when its time ran out. */
export function renderTimeout(verdict: Extract<Verdict, { kind: "timeout" }>, mostLines: number): string {
  const { stdout, stderr, shellStatus } = verdict;
  return [
    shellStatus === undefined ? "" : `  ${describeHeldOutput(shellStatus)}\n`,
    quoteStream("standard output", stdout, mostLines, "last"),
    quoteStream("standard error", stderr, mostLines, "last"),
  ].join("");
}
