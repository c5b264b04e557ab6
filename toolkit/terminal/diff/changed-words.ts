import { matchSequences } from "./match-sequences.js";

/** A stretch of a line, as offsets for `slice`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The changed spans of each removed line and of each added line. */
export interface ChangedWords {
  readonly removed: readonly (readonly Span[])[];
  readonly added: readonly (readonly Span[])[];
}

const WORD = /[\p{L}\p{M}\p{N}_]+|[ \t]+|./gsu;
const MOST_EDITS = 100;
/** When less of the shorter side than this survives, the lines were rewritten, and marks would only be noise. */
const LEAST_SHARE_KEPT = 0.25;

/** Finds the words that differ between some lines and those that took their place. */
export function changedWords(removed: readonly string[], added: readonly string[]): ChangedWords {
  if (removed.length !== added.length) return compareAsOneText(removed, added);
  const pairs = removed.map((line, index) => compareAsOneText([line], [added[index]]));
  return { removed: pairs.map((pair) => pair.removed[0]), added: pairs.map((pair) => pair.added[0]) };
}

function compareAsOneText(removed: readonly string[], added: readonly string[]): ChangedWords {
  const split = (line: string): string[] => line.match(WORD) ?? [];
  const [oldLines, newLines] = [removed.map(split), added.map(split)];
  const [oldWords, newWords] = [oldLines.flat(), newLines.flat()];
  const matches = matchSequences(oldWords, newWords, MOST_EDITS);
  const kept = visibleLength(matches.map(([oldIndex]) => oldWords[oldIndex]));
  if (kept < LEAST_SHARE_KEPT * Math.min(visibleLength(oldWords), visibleLength(newWords))) {
    return { removed: removed.map(() => []), added: added.map(() => []) };
  }
  return {
    removed: spansOfUnmatched(oldLines, new Set(matches.map(([oldIndex]) => oldIndex))),
    added: spansOfUnmatched(newLines, new Set(matches.map(([, newIndex]) => newIndex))),
  };
}

function visibleLength(words: readonly string[]): number {
  return words.reduce((sum, word) => sum + word.trim().length, 0);
}

function spansOfUnmatched(lines: readonly (readonly string[])[], matched: ReadonlySet<number>): Span[][] {
  let wordIndex = 0;
  return lines.map((words) => {
    const spans: { start: number; end: number }[] = [];
    let start = 0;
    for (const word of words) {
      const end = start + word.length;
      if (!matched.has(wordIndex++)) {
        const last = spans.at(-1);
        if (last?.end === start) last.end = end;
        else spans.push({ start, end });
      }
      start = end;
    }
    return spans;
  });
}
