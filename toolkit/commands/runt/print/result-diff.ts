import { type Comparison, compareBytes } from "../../../terminal/diff/compare-bytes.js";
import { groupIntoHunks } from "../../../terminal/diff/diff-texts.js";
import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import type { Verdict } from "../results.js";

const LIMITS = { mostLines: 2000, mostColumns: 500 };
const CONTEXT = 3;

/** From the golden file to the output. A missing golden file counts as empty. */
export function compareResult(verdict: Verdict): Comparison {
  if (!("actual" in verdict)) return { notes: [], lines: [] };
  return compareBytes(verdict.kind === "differs" ? verdict.expected : Buffer.alloc(0), verdict.actual);
}

export function renderResultDiff(verdict: Verdict, color: boolean): string {
  const { notes, lines } = compareResult(verdict);
  return notes.map((note) => `  ${note}\n`).join("") + renderAnsi(groupIntoHunks(lines, CONTEXT), { color, ...LIMITS });
}
