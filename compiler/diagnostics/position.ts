import type { SourceFile, Span } from "./diagnostic.js";

const lineStarts = new WeakMap<SourceFile, readonly number[]>();

export function lineStartsOf(file: SourceFile): readonly number[] {
  const known = lineStarts.get(file);
  if (known) return known;
  const { text } = file;
  // A file that has any line feed is taken to end its lines with one.
  const lineEnd = text.includes("\n") ? "\n" : "\r";
  const starts = [0];
  for (let end = text.indexOf(lineEnd); end >= 0; end = text.indexOf(lineEnd, end + 1)) starts.push(end + 1);
  lineStarts.set(file, starts);
  return starts;
}

/** The line and column where a span starts, both from 1. */
export function positionOf({ file, start }: Span): { line: number; column: number } {
  const starts = lineStartsOf(file);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= start) low = middle;
    else high = middle;
  }
  return { line: low + 1, column: start - starts[low] + 1 };
}

export function inSourceOrder<Note extends { readonly span?: Span }>(notes: readonly Note[]): Note[] {
  const files = [...new Set(notes.map(({ span }) => span?.file))];
  return notes.toSorted(
    (a, b) => files.indexOf(a.span?.file) - files.indexOf(b.span?.file) || (a.span?.start ?? 0) - (b.span?.start ?? 0),
  );
}
