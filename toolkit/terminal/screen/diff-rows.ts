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
