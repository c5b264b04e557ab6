import { changedWords, type Span } from "./changed-words.js";
import { matchSequences } from "./match-sequences.js";

export interface DiffLine {
  readonly kind: "same" | "removed" | "added";
  /** As in the input, less the newline. Pass it through `visibleText` before it goes to a terminal. */
  readonly text: string;
  /** Counted from 1. An added line has no old number, and a removed line no new one. */
  readonly oldNumber: number | undefined;
  readonly newNumber: number | undefined;
  /** The words to mark. Empty where the line has no likeness on the other side. */
  readonly changed: readonly Span[];
  /** True only of the last line of a text that does not end in a newline. */
  readonly lacksNewline: boolean;
}

/** Changes that lie close together, with the unchanged lines around them. */
export type Hunk = readonly DiffLine[];

/** Words are marked in this many characters of changed lines; nobody reads a longer diff word by word. */
const MOST_MARKED_CHARACTERS = 400_000;
const NO_SPANS: readonly Span[] = [];

/** The changes from one text to another, each with `context` unchanged lines around it. Equal texts give no hunks. */
export function diffTexts(before: string, after: string, context = 3): Hunk[] {
  return before === after ? [] : groupIntoHunks(alignLines(before, after), context);
}

/** Every line of both texts in reading order, for a view of the whole. */
export function alignLines(before: string, after: string): DiffLine[] {
  const [oldLines, newLines] = [splitLines(before), splitLines(after)];
  const lines: DiffLine[] = [];
  let allowance = MOST_MARKED_CHARACTERS;
  let [oldStart, newStart] = [0, 0];
  for (const [oldEnd, newEnd] of [...matchSequences(oldLines, newLines), [oldLines.length, newLines.length]]) {
    const [removed, added] = [oldLines.slice(oldStart, oldEnd), newLines.slice(newStart, newEnd)];
    const size = characterCount(removed) + characterCount(added);
    const marks = removed.length > 0 && added.length > 0 && size <= allowance;
    if (marks) allowance -= size;
    const words = marks ? changedWords(removed.map(withoutNewline), added.map(withoutNewline)) : undefined;
    for (const [index, line] of removed.entries()) {
      lines.push(diffLine("removed", line, oldStart + index + 1, undefined, words?.removed[index]));
    }
    for (const [index, line] of added.entries()) {
      lines.push(diffLine("added", line, undefined, newStart + index + 1, words?.added[index]));
    }
    if (oldEnd < oldLines.length) lines.push(diffLine("same", oldLines[oldEnd], oldEnd + 1, newEnd + 1));
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
  return lines;
}

export function groupIntoHunks(lines: readonly DiffLine[], context: number): Hunk[] {
  const ranges: { start: number; end: number }[] = [];
  for (const [index, line] of lines.entries()) {
    if (line.kind === "same") continue;
    const [start, end] = [Math.max(0, index - context), index + context + 1];
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = end;
    else ranges.push({ start, end });
  }
  return ranges.map(({ start, end }) => lines.slice(start, end));
}

/** Lines keep their newline, so that a missing last one is a difference. */
function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function withoutNewline(line: string): string {
  return line.endsWith("\n") ? line.slice(0, -1) : line;
}

function characterCount(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + line.length, 0);
}

function diffLine(
  kind: DiffLine["kind"],
  line: string,
  oldNumber: number | undefined,
  newNumber: number | undefined,
  changed: readonly Span[] = NO_SPANS,
): DiffLine {
  return { kind, text: withoutNewline(line), oldNumber, newNumber, changed, lacksNewline: !line.endsWith("\n") };
}
