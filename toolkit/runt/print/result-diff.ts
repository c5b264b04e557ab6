import { diffTexts } from "../../diff/diff-texts.js";
import { renderAnsi } from "../../diff/render-ansi.js";
import { decodeLosslessly } from "../../diff/visible-text.js";
import type { Verdict } from "../results.js";

const MOST_LINES = 2000;
/** Aligning lines takes many times their size in memory. */
const MOST_BYTES = 32 * 2 ** 20;

/** From the golden file to the output. A missing golden file counts as empty. */
export function renderResultDiff(verdict: Verdict, color: boolean): string {
  if (!("actual" in verdict)) return "";
  const { actual } = verdict;
  const expected = verdict.kind === "differs" ? verdict.expected : Buffer.alloc(0);
  if (Math.max(expected.length, actual.length) > MOST_BYTES) {
    return `  too large to show: ${expected.length} bytes expected, ${actual.length} printed\n`;
  }
  return renderAnsi(diffTexts(decodeLosslessly(expected), decodeLosslessly(actual)), { color, mostLines: MOST_LINES });
}
