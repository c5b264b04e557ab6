import { alignLines, type DiffLine, type Hunk } from "./diff-texts.js";

/** Lines of two versions of a text, counted from 1. */
export interface LineNumbers {
  readonly before: readonly number[];
  readonly after: readonly number[];
}

/** The changes from one text to another that fall on the chosen lines, with no unchanged lines around them. */
export function changesAmong(before: string, after: string, chosen: LineNumbers): Hunk[] {
  const [removed, added] = [new Set<number | undefined>(chosen.before), new Set<number | undefined>(chosen.after)];
  const hunks: DiffLine[][] = [];
  let isAdjacent = false;
  for (const line of alignLines(before, after)) {
    if (line.kind === "same") {
      isAdjacent = false;
    } else if (removed.has(line.oldNumber) || added.has(line.newNumber)) {
      if (!isAdjacent) hunks.push([]);
      hunks[hunks.length - 1].push(line);
      isAdjacent = true;
    }
  }
  return hunks;
}
