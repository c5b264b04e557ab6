import picocolors from "picocolors";
import type { DiffLine, Hunk } from "./diff-texts.js";
import { visibleText } from "./visible-text.js";

export interface RenderOptions {
  readonly color: boolean;
  /** Lines past this many are counted rather than shown. */
  readonly mostLines?: number;
  /** A longer line is cut to about this many characters, around its first change. */
  readonly mostColumns?: number;
}

type Colors = ReturnType<typeof picocolors.createColors>;

const SIGNS = { same: " ", removed: "-", added: "+" } as const;

/** Draws hunks for a terminal or a log: old and new line numbers, a sign, then the line with changed words inverted. */
export function renderAnsi(hunks: readonly Hunk[], options: RenderOptions): string {
  const { color, mostLines = Infinity, mostColumns = Infinity } = options;
  const colors = picocolors.createColors(color);
  const lines = hunks.flat();
  const shown = lines.slice(0, mostLines);
  const width = String(
    shown.reduce((most, line) => Math.max(most, line.oldNumber ?? 0, line.newNumber ?? 0), 0),
  ).length;
  const gutter = (oldNumber?: number, newNumber?: number, bar = "│"): string =>
    colors.dim(`  ${String(oldNumber ?? "").padStart(width)} ${String(newNumber ?? "").padStart(width)} ${bar}`);
  const afterGap = new Set(hunks.slice(1).map((hunk) => hunk[0]));
  const rows: string[] = [];
  for (const line of shown) {
    if (afterGap.has(line)) rows.push(gutter(undefined, undefined, "┆"));
    const fitted = shorten(color ? line : withVisibleBlanks(line), mostColumns);
    rows.push(gutter(line.oldNumber, line.newNumber) + renderLine(fitted, colors));
    if (line.lacksNewline && line.kind !== "same") rows.push(gutter() + colors.dim("\\ no newline at the end"));
  }
  if (shown.length < lines.length) rows.push(gutter() + colors.dim(`… ${lines.length - shown.length} more not shown`));
  return rows.map((row) => `${row}\n`).join("");
}

/** Without colour, nothing else would show that a line changed in its tabs or its trailing spaces. */
function withVisibleBlanks(line: DiffLine): DiffLine {
  if (line.kind === "same") return line;
  const text = line.text.replace(/(?<![ \t])[ \t]+(?=\r?$)/, (blanks) => blanks.replaceAll(" ", "·"));
  return { ...line, text: text.replaceAll("\t", "→") };
}

function shorten(line: DiffLine, mostColumns: number): DiffLine {
  const { text, changed } = line;
  if (text.length <= mostColumns) return line;
  const from = Math.max(0, (changed[0]?.start ?? 0) - Math.floor(mostColumns / 4));
  const to = from + mostColumns;
  const lead = from > 0 ? "…" : "";
  const shift = lead.length - from;
  return {
    ...line,
    text: lead + text.slice(from, to) + (to < text.length ? "…" : ""),
    changed: changed
      .filter(({ start }) => start < to)
      .map(({ start, end }) => ({ start: start + shift, end: Math.min(end, to) + shift })),
  };
}

function renderLine({ kind, text, changed }: DiffLine, colors: Colors): string {
  let row: string = SIGNS[kind];
  let position = 0;
  for (const { start, end } of changed) {
    row += visibleText(text.slice(position, start)) + colors.inverse(visibleText(text.slice(start, end)));
    position = end;
  }
  row += visibleText(text.slice(position));
  return kind === "same" ? row : colors[kind === "added" ? "green" : "red"](row);
}
