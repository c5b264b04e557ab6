import type { DiffLine } from "../diff/diff-texts.js";

/** A row of a pane: indexes of the lines in it, or a run of unchanged lines that is folded away. */
export interface Row {
  /** Side by side, the old line; otherwise the only one. */
  readonly left?: number;
  readonly right?: number;
  readonly folded?: { readonly start: number; readonly count: number };
}

export interface Layout {
  readonly isSideBySide: boolean;
  readonly isFolded: boolean;
}

const CONTEXT = 3;

function* changedRows(lines: readonly DiffLine[], start: number, end: number): Generator<Row> {
  let middle = start;
  while (middle < end && lines[middle].kind === "removed") middle++;
  for (let offset = 0; start + offset < middle || middle + offset < end; offset++) {
    yield {
      left: start + offset < middle ? start + offset : undefined,
      right: middle + offset < end ? middle + offset : undefined,
    };
  }
}

export function layOut(lines: readonly DiffLine[], { isSideBySide, isFolded }: Layout): Row[] {
  const rows: Row[] = [];
  const show = (from: number, to: number): void => {
    for (let index = from; index < to; index++) rows.push({ left: index, right: isSideBySide ? index : undefined });
  };
  for (let start = 0, end = 0; start < lines.length; start = end) {
    const isSame = lines[start].kind === "same";
    while (end < lines.length && (lines[end].kind === "same") === isSame) end++;
    const [foldStart, foldEnd] = [start === 0 ? 0 : start + CONTEXT, end === lines.length ? end : end - CONTEXT];
    if (!isSame && isSideBySide) {
      for (const row of changedRows(lines, start, end)) rows.push(row);
    } else if (isSame && isFolded && foldEnd - foldStart > 1 && end - start < lines.length) {
      show(start, foldStart);
      rows.push({ folded: { start: foldStart, count: foldEnd - foldStart } });
      show(foldEnd, end);
    } else {
      show(start, end);
    }
  }
  return rows;
}

/** A text as the lines of a diff in which nothing changed. */
export function unchangedLines(texts: readonly string[]): DiffLine[] {
  return texts.map((text, index) => ({
    kind: "same",
    text,
    oldNumber: index + 1,
    newNumber: index + 1,
    changed: [],
    lacksNewline: false,
  }));
}

/** The index of the line that stands for a row: side by side the new one, and in a fold the first. */
export function lineOfRow({ left, right, folded }: Row = {}): number {
  return right ?? left ?? folded?.start ?? 0;
}

/** The row that shows a line, or hides it in a fold. */
export function rowOfLine(rows: readonly Row[], line: number): number {
  const holds = ({ left, right, folded }: Row): boolean =>
    left === line || right === line || (folded !== undefined && line < folded.start + folded.count);
  return Math.max(0, rows.findIndex(holds));
}

/** The first row of the next run of changed rows, if there is one. */
export function nextChange(
  lines: readonly DiffLine[],
  rows: readonly Row[],
  from: number,
  direction: 1 | -1,
): number | undefined {
  const isChange = (index: number): boolean => {
    const { left, right } = rows[index] ?? {};
    return (lines[left ?? right ?? -1]?.kind ?? "same") !== "same";
  };
  let row = from + direction;
  while (row >= 0 && row < rows.length && !(isChange(row) && !isChange(row - 1))) row += direction;
  return isChange(row) ? row : undefined;
}

/** The next line that passes a test, round the end if need be. A search that is `again` first leaves the row that it is on. */
export function nextMatch(
  lines: readonly DiffLine[],
  from: Row | undefined,
  direction: 1 | -1,
  again: boolean,
  isMatch: (text: string) => boolean,
): number | undefined {
  for (let step = again ? 1 : 0; step <= lines.length && lines.length > 0; step++) {
    const index = (lineOfRow(from) + direction * step + lines.length) % lines.length;
    if (isMatch(lines[index].text) && !(again && step < lines.length && from?.left === index)) return index;
  }
  return undefined;
}
