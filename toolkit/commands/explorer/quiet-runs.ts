/** A row of a list of passes: one pass, or several quiet ones that are folded together. */
export interface ListRow {
  readonly first: number;
  readonly count: number;
}

export function foldQuiet(length: number, isQuiet: (index: number) => boolean): ListRow[] {
  const rows: ListRow[] = [];
  for (let first = 0, end = 0; first < length; first = end) {
    while (end < length && isQuiet(end)) end++;
    if (end === first) end++;
    rows.push({ first, count: end - first });
  }
  return rows;
}

export function rowHolding(rows: readonly ListRow[], index: number): number {
  return Math.max(
    0,
    rows.findLastIndex(({ first }) => first <= index),
  );
}
