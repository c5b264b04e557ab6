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

/** Exactly `width` columns of a line, from column `from`. Control characters are spelt out, so text never acts on the terminal. */
export function toWidth(line: Line, width: number, from = 0, padding?: string): Line {
  const segments: Segment[] = [];
  let column = 0;
  let used = 0;
  for (const { text, style } of line) {
    let kept = "";
    for (const character of visibleText(text).replaceAll("\t", "    ")) {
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
