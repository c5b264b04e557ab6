/** Text with styles, cut and padded by the columns that it takes on a terminal. */
import blessed from "blessed";
import { visibleText } from "../diff/visible-text.js";

export interface Segment {
  readonly text: string;
  /** Parameters of an SGR escape sequence, such as `1;31`. */
  readonly style?: string;
}

export type Line = readonly Segment[];

export const STYLES = {
  bold: "1",
  inverse: "7",
  red: "31",
  green: "32",
  yellow: "33",
  blue: "34",
  purple: "35",
  cyan: "36",
  grey: "90",
} as const;

const { unicode } = blessed as unknown as { unicode: { charWidth(codePoint: number): number } };

function columnsOf(character: string): number {
  const code = character.codePointAt(0) ?? 0;
  return code < 0x300 ? 1 : unicode.charWidth(code);
}

/** Such a text takes one column for each character. Nearly all text is, and need not be measured. */
export function isPlainAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

/** Exactly `width` columns of a line, from column `from`. Control characters are spelt out, so text never acts on the terminal. */
export function toWidth(line: Line, width: number, from = 0, padding?: string): Line {
  const segments: Segment[] = [];
  let column = 0;
  let used = 0;
  for (const { text, style } of line) {
    const isPlain = isPlainAscii(text);
    let kept = "";
    if (isPlain) {
      kept = text.slice(Math.max(0, from - column), from + width - column);
      used += kept.length;
      column += text.length;
    }
    for (const character of isPlain ? "" : visibleText(text).replaceAll("\t", "    ")) {
      const next = column + columnsOf(character);
      if (next > from + width) {
        column = next;
        break;
      }
      // Half of a wide character cannot be shown.
      if (next > from) kept += column < from ? " " : character;
      if (next > from) used = next - from;
      column = next;
    }
    if (kept !== "") segments.push({ text: kept, style });
    if (column > from + width) break;
  }
  return used < width ? [...segments, { text: " ".repeat(width - used), style: padding }] : segments;
}

export function addStyle(line: Line, style: string): Line {
  return line.map((segment) => ({ text: segment.text, style: segment.style ? `${segment.style};${style}` : style }));
}

/** Without colour, bold and inverse remain. */
export function toAnsi(line: Line, hasColor: boolean): string {
  const codes = (style = ""): string =>
    hasColor ? style : (style.replace(/[34]8;5;\d+/g, "").match(/\b[17]\b/g) ?? []).join(";");
  return line.map(({ text, style }) => (codes(style) ? `\x1b[${codes(style)}m${text}\x1b[0m` : text)).join("");
}

export function plainText(line: Line): string {
  return line.map(({ text }) => text).join("");
}

/** Breaks a line into rows of at most `width` columns, after a space if one is near. Later rows start with `hang` blanks. */
export function wrapLine(line: Line, width: number, hang = 0): Line[] {
  const segments = line.map(({ text, style }) => ({ text: visibleText(text).replaceAll("\t", "    "), style }));
  const whole = plainText(segments);
  const indent = Math.min(hang, Math.floor(width / 2));
  const ends: number[] = [];
  for (let start = 0; start < whole.length || ends.length === 0; start = ends[ends.length - 1]) {
    const room = start === 0 ? width : width - indent;
    let [end, used, afterSpace] = [start, 0, 0];
    while (end < whole.length) {
      const character = String.fromCodePoint(whole.codePointAt(end) ?? 0);
      used += columnsOf(character);
      if (used > room && end > start) break;
      end += character.length;
      if (character === " " && used > room / 2) afterSpace = end;
    }
    ends.push(end < whole.length && afterSpace > 0 ? afterSpace : end);
  }
  const rows = ends.map((_, index): Segment[] => (index > 0 && indent > 0 ? [{ text: " ".repeat(indent) }] : []));
  let [row, offset] = [0, 0];
  for (const { text, style } of segments) {
    for (let from = 0; from < text.length; ) {
      if (offset + from === ends[row]) row++;
      const to = Math.min(text.length, ends[row] - offset);
      rows[row].push({ text: text.slice(from, to), style });
      from = to;
    }
    offset += text.length;
  }
  return rows;
}
