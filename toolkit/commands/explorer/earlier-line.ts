import type { DiffLine } from "../../terminal/diff/diff-texts.js";

/** The number that a line had before a pass, also if the pass moved or indented it; undefined if the pass wrote it. */
export function earlierLine(diff: readonly DiffLine[], number: number): number | undefined {
  const line = diff.find(({ newNumber }) => newNumber === number);
  if (!line) return number;
  const distance = (other: DiffLine): number => Math.abs((other.oldNumber ?? 0) - number);
  const twins = diff.filter(({ kind, text }) => kind === "removed" && text.trim() === line.text.trim());
  return line.oldNumber ?? twins.sort((a, b) => distance(a) - distance(b))[0]?.oldNumber;
}
