import type { DiffLine } from "../diff/diff-texts.js";
import { type Language, matchesOf, runsOf, type Token, tokensOf } from "./highlight.js";
import { isPlainAscii, type Line, type Segment, STYLES, toWidth, wrapLine } from "./styled-text.js";

/** A diff, or with no changed line, a plain text. */
export interface PaneContent {
  readonly lines: readonly DiffLine[];
  readonly language: Language;
  /** Each line as it is to look, for what is no program. Such lines have no numbers. */
  readonly styled?: readonly Line[];
  /** How far to indent the rest of a line that wraps. */
  readonly hang?: number;
  /** Its lines are cut and never wrapped, since their columns mean something. */
  readonly isChart?: boolean;
}

export interface Look {
  readonly query: string;
  readonly hasTints: boolean;
  readonly wraps: boolean;
  /** How far the lines are scrolled sideways, when they do not wrap. */
  readonly column: number;
}

const SIGNS = { same: " ", removed: "-", added: "+" } as const;
const COLORS = { same: undefined, removed: STYLES.red, added: STYLES.green } as const;
const TINTS = { same: [], removed: ["48;5;52", "48;5;124"], added: ["48;5;22", "48;5;28"] } as const;
const TOKEN_STYLES: Readonly<Record<Token, string>> = {
  comment: STYLES.grey,
  attribute: STYLES.yellow,
  number: STYLES.cyan,
  keyword: STYLES.purple,
};
const ON_TINT = "97";
const FOUND = `7;${STYLES.yellow}`;
const HANG = 4;

/** Turns the lines of one content into rows of the screen, and remembers those that it had to wrap. */
export class LinePainter {
  private readonly wrapped = new Map<string, Line[]>();
  private readonly digits: number;
  private readonly gutterWidth: number;

  constructor(
    private readonly content: PaneContent,
    readonly look: Look,
  ) {
    this.digits = String(content.lines.length).length;
    this.gutterWidth = content.styled ? 0 : this.digits + 2;
  }

  private tintsOf({ kind }: DiffLine): readonly (string | undefined)[] {
    return this.look.hasTints ? TINTS[kind] : [];
  }

  private styled(index: number, length: number): Segment[] {
    const { lines, language, styled } = this.content;
    const { query } = this.look;
    const line = lines[index];
    const text = line.text.slice(0, length);
    const [tint, markedTint] = this.tintsOf(line);
    const styles =
      styled?.[index].flatMap((segment) => new Array<string | undefined>(segment.text.length).fill(segment.style)) ??
      tokensOf(text, language).map((token) => {
        const style = token && TOKEN_STYLES[token];
        return tint
          ? `${style && token !== "comment" ? `9${style[1]}` : ON_TINT};${tint}`
          : (COLORS[line.kind] ?? style);
      });
    for (const { start, end } of line.changed)
      styles.fill(markedTint ? `1;${ON_TINT};${markedTint}` : `7;${COLORS[line.kind]}`, start, end);
    for (const start of matchesOf(query, text)) styles.fill(FOUND, start, start + query.length);
    const segments = runsOf(text, styles);
    return line.lacksNewline ? [...segments, { text: " (no newline at the end)", style: STYLES.grey }] : segments;
  }

  /** Undefined for a line that takes one row as it is. */
  private wrappedRows(index: number, width: number): Line[] | undefined {
    const { text, lacksNewline } = this.content.lines[index];
    const room = width - this.gutterWidth;
    if (
      !this.look.wraps ||
      this.content.isChart ||
      room < 2 ||
      (text.length <= room && !lacksNewline && isPlainAscii(text))
    )
      return undefined;
    const key = `${index} ${width}`;
    const hang = this.content.hang ?? text.search(/[^ ]|$/) + (this.content.language === "text" ? 0 : HANG);
    const rows = this.wrapped.get(key) ?? wrapLine(this.styled(index, text.length), room, hang);
    this.wrapped.set(key, rows);
    return rows;
  }

  height(index: number | undefined, width: number): number {
    return index === undefined ? 1 : (this.wrappedRows(index, width)?.length ?? 1);
  }

  /** One of the rows that a line takes, exactly `width` columns wide. It is blank if there is no such row. */
  row(
    index: number | undefined,
    part: number,
    width: number,
    number: "oldNumber" | "newNumber",
    isCursor: boolean,
  ): Line {
    if (index === undefined || part >= this.height(index, width)) return toWidth([], width);
    const line = this.content.lines[index];
    const room = width - this.gutterWidth;
    const label = part > 0 ? "" : String(line[number] ?? line.oldNumber ?? line.newNumber);
    const gutter = this.content.styled
      ? []
      : [
          { text: label.padStart(this.digits), style: isCursor ? STYLES.inverse : STYLES.grey },
          { text: ` ${SIGNS[line.kind]}`, style: COLORS[line.kind] },
        ];
    if (room <= 0) return toWidth(gutter, width);
    const [tint] = this.tintsOf(line);
    const { column } = this.look;
    // Wide characters only make the visible part shorter than this.
    const text = this.wrappedRows(index, width)?.[part] ?? this.styled(index, 2 * (column + room));
    const tinted = tint ? text.map((segment) => ({ text: segment.text, style: segment.style ?? tint })) : text;
    return [...gutter, ...toWidth(tinted, room, column, tint)];
  }
}
