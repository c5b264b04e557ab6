import { alignLines, type DiffLine } from "./diff-texts.js";
import { decodeLosslessly } from "./visible-text.js";

/** How two byte strings differ, in a size that does not grow with theirs. */
export interface Comparison {
  /** What the lines alone would not make plain. */
  readonly notes: readonly string[];
  readonly lines: readonly DiffLine[];
}

/** Aligning lines takes many times their size in memory, so past this only an excerpt is aligned. */
const MOST_BYTES = 2 ** 19;
const EXCERPT_BYTES = 2 ** 16;
const LEAD_BYTES = 200;
const ROW_BYTES = 16;
const BINARY_ROWS = 8;
const NEWLINE = 10;

/** Each undoes one kind of difference that is hard to see. */
const INVISIBLE: readonly (readonly [string, (text: string) => string])[] = [
  ["line ends (CRLF and LF)", (text) => text.replaceAll("\r\n", "\n")],
  ["trailing spaces", (text) => text.replace(/(?<![ \t])[ \t]+(?=\r?\n|$)/g, "")],
  // In a golden file, standard output may end where a marker starts.
  ["the last newline", (text) => text.replace(/\r?\n(?=$|---(?:CODE|STDERR)---\r?\n)/g, "")],
];

export function compareBytes(before: Buffer, after: Buffer): Comparison {
  if (before.includes(0) || after.includes(0)) return compareBinary(before, after);
  const notes = invisibleDifference(before, after);
  if (Math.max(before.length, after.length) <= MOST_BYTES)
    return { notes, lines: alignLines(decodeLosslessly(before), decodeLosslessly(after)) };
  const sizes = `large output: ${before.length} bytes before, ${after.length} now`;
  return { notes: [...notes, `${sizes}; only the first differences are shown`], lines: alignExcerpts(before, after) };
}

function invisibleDifference(before: Buffer, after: Buffer): string[] {
  // If the first difference is between two visible characters, there is no need to read the rest.
  const offset = firstDifference(before, after);
  if (before.length === 0 || (before[offset] > 32 && after[offset] > 32)) return [];
  const texts = [before, after].map((bytes) => bytes.toString("latin1"));
  const explain = (kinds: typeof INVISIBLE): boolean => {
    const [left, right] = texts.map((text) => kinds.reduce((each, [, undo]) => undo(each), text));
    return left === right;
  };
  if (!explain(INVISIBLE)) return [];
  let needed = INVISIBLE;
  for (const kind of INVISIBLE) {
    const others = needed.filter((other) => other !== kind);
    if (explain(others)) needed = others;
  }
  return needed.length > 0 ? [`differs only in ${needed.map(([name]) => name).join(" and ")}`] : [];
}

function firstDifference(before: Buffer, after: Buffer): number {
  const shorter = Math.min(before.length, after.length);
  const block = (bytes: Buffer, start: number): Buffer => bytes.subarray(start, start + EXCERPT_BYTES);
  let offset = 0;
  while (offset + EXCERPT_BYTES <= shorter && block(before, offset).equals(block(after, offset)))
    offset += EXCERPT_BYTES;
  while (offset < shorter && before[offset] === after[offset]) offset++;
  return offset;
}

function alignExcerpts(before: Buffer, after: Buffer): DiffLine[] {
  const offset = firstDifference(before, after);
  const lead = Math.max(0, offset - LEAD_BYTES);
  const start = lead === 0 ? 0 : lead + before.subarray(lead, offset).indexOf(NEWLINE) + 1;
  let skipped = 0;
  for (let position = 0; position < start; position++) if (before[position] === NEWLINE) skipped++;
  const end = start + EXCERPT_BYTES;
  const lines = alignLines(decodeLosslessly(before.subarray(start, end)), decodeLosslessly(after.subarray(start, end)));
  const isCut = end < Math.max(before.length, after.length);
  // Changes at the very end of an excerpt come from the cut, unless they are the only ones.
  const lastSame = lines.findLastIndex(({ kind }) => kind === "same");
  const kept =
    isCut && lines.findIndex(({ kind }) => kind !== "same") < lastSame ? lines.slice(0, lastSame + 1) : lines;
  return kept.map((line) => ({
    ...line,
    oldNumber: line.oldNumber && line.oldNumber + skipped,
    newNumber: line.newNumber && line.newNumber + skipped,
    lacksNewline: line.lacksNewline && !isCut,
  }));
}

function compareBinary(before: Buffer, after: Buffer): Comparison {
  const offset = firstDifference(before, after);
  const start = Math.max(0, offset - (offset % ROW_BYTES) - ROW_BYTES);
  const dump = (bytes: Buffer): string =>
    Array.from({ length: BINARY_ROWS }, (_, index) => start + index * ROW_BYTES)
      .filter((position) => position < bytes.length)
      .map((position) => {
        const row = bytes.subarray(position, position + ROW_BYTES);
        const hex = row.toString("hex").replace(/../g, "$& ");
        const text = row.toString("latin1").replace(/[^ -~]/g, ".");
        return `${position.toString(16).padStart(8, "0")}  ${hex.padEnd(3 * ROW_BYTES)} ${text}\n`;
      })
      .join("");
  const note = `binary output: ${before.length} bytes before, ${after.length} now; first difference at byte ${offset}`;
  return { notes: [note], lines: alignLines(dump(before), dump(after)) };
}
