import type { DiffLine } from "../diff/diff-texts.js";
import { layOut, lineOfRow, nextChange, nextMatch, type Row, rowOfLine, unchangedLines } from "./diff-rows.js";
import { type Language, matchesOf } from "./highlight.js";
import { LinePainter, type Look, type PaneContent } from "./line-painter.js";
import { type Line, plainText, STYLES, toWidth } from "./styled-text.js";
import type { Size } from "./terminal.js";

export function plainContent(text: string, language: Language): PaneContent {
  return { lines: unchangedLines(text.replace(/\n$/, "").split("\n")), language };
}

export function styledContent(styled: readonly Line[], hang?: number): PaneContent {
  return { lines: unchangedLines(styled.map(plainText)), language: "text", styled, hang };
}

const SIDEWAYS_STEP = 8;
/** The rows left above a line that is jumped to. */
const LEAD = 3;

/** The keys that `DiffPane.handle` takes, for a tool's help. */
export const PANE_KEYS: readonly (readonly [string, string])[] = [
  ["↑ ↓ wheel", "scroll"],
  ["f b", "page forward, back (also PgDn, PgUp; Home, End)"],
  ["W", "wrap long lines, or cut them"],
  ["← →", "cut long lines, and scroll sideways"],
  ["j k click", "move the line cursor"],
  ["] [", "next, previous change"],
  ["v", "unified or side by side"],
  ["z", "fold or unfold unchanged lines"],
];

/** A row of the screen: a row of the layout, and which of the parts that it wraps into. */
interface Place {
  readonly row: number;
  readonly part: number;
}

const START: Place = { row: 0, part: 0 };

function isAfter(a: Place, b: Place): boolean {
  return a.row > b.row || (a.row === b.row && a.part > b.part);
}

/** A scrolling view of a diff. It only ever works on the rows that are visible. */
export class DiffPane {
  size: Size = { width: 80, height: 24 };
  private content: PaneContent = { lines: [], language: "text" };
  private painter = new LinePainter(this.content, { query: "", hasTints: false, wraps: true, column: 0 });
  private rows: Row[] = [];
  private isSideBySide = false;
  private isFolded = true;
  private hasChanges = false;
  private top = START;
  private cursor = 0;

  /** With `keepsPlace`, as after a reload, the scroll position stays. */
  show(content: PaneContent, keepsPlace = false): void {
    if (content === this.content) return;
    this.content = content;
    this.hasChanges = content.lines.some(({ kind }) => kind !== "same");
    if (!keepsPlace) [this.top, this.cursor] = [START, 0];
    this.restyle(keepsPlace ? {} : { column: 0 });
    this.arrange();
  }

  private restyle(changes: Partial<Look>): void {
    this.painter = new LinePainter(this.content, { ...this.painter.look, ...changes });
  }

  private get isSplit(): boolean {
    return this.isSideBySide && this.hasChanges;
  }

  /** The widths of the left column and of the right, which only a split view has. */
  private get widths(): readonly [number, number] {
    const { width } = this.size;
    const half = Math.floor((width - 1) / 2);
    return this.isSplit ? [half, width - half - 1] : [width, 0];
  }

  private heightOf(row: number): number {
    const { left, right } = this.rows[row] ?? {};
    const [leftWidth, rightWidth] = this.widths;
    return Math.max(this.painter.height(left, leftWidth), this.painter.height(right, rightWidth));
  }

  /** The place `count` rows of the screen further down, or up if that is negative. It stops at either end. */
  private advance(from: Place, count: number): Place {
    let [row, part] = [from.row, from.part + count];
    while (part < 0 && row > 0) part += this.heightOf(--row);
    while (row < this.rows.length - 1 && part >= this.heightOf(row)) part -= this.heightOf(row++);
    return { row, part: Math.max(0, Math.min(part, this.heightOf(row) - 1)) };
  }

  /** The top at which a row ends on the last row of the pane. */
  private topToEndWith(row: number): Place {
    return this.advance({ row, part: this.heightOf(row) - 1 }, 1 - this.size.height);
  }

  private get lastVisibleRow(): number {
    return this.advance(this.top, this.size.height - 1).row;
  }

  /** Lays the rows out again, and if a line is given, puts the cursor on it. */
  private arrange(line?: number): void {
    this.rows = layOut(this.content.lines, { isSideBySide: this.isSplit, isFolded: this.isFolded });
    if (line !== undefined) this.jumpTo(rowOfLine(this.rows, line));
  }

  /** The line under the cursor; side by side, the new one. */
  get cursorLine(): DiffLine | undefined {
    return this.rows[this.cursor]?.folded ? undefined : this.content.lines[lineOfRow(this.rows[this.cursor])];
  }

  /** Which lines are visible, such as `1-20/134`. */
  get position(): string {
    const { length } = this.rows;
    return `${Math.min(this.top.row + 1, length)}-${Math.min(this.lastVisibleRow + 1, length)}/${length}`;
  }

  private scrollTo(place: Place): void {
    const lowest = this.topToEndWith(Math.max(0, this.rows.length - 1));
    this.top = isAfter(place, lowest) ? lowest : { ...place, part: Math.min(place.part, this.heightOf(place.row) - 1) };
    this.cursor = Math.min(Math.max(this.cursor, this.top.row), this.lastVisibleRow);
  }

  private moveTo(row: number): void {
    this.cursor = Math.max(0, Math.min(row, this.rows.length - 1));
    const [start, highest] = [{ row: this.cursor, part: 0 }, this.topToEndWith(this.cursor)];
    const top = isAfter(highest, this.top) ? highest : this.top;
    this.scrollTo(isAfter(top, start) ? start : top);
  }

  /** Puts the cursor on a row, and shows it near the top. */
  jumpTo(row: number, part = 0): void {
    this.cursor = row;
    this.scrollTo(this.advance({ row, part }, -Math.min(LEAD, this.size.height - 1)));
  }

  click(row: number): void {
    this.cursor = this.advance(this.top, row).row;
  }

  /** Moves to the next match, round the end if need be, and unfolds it. Without a query, repeats the last. */
  search(direction: 1 | -1, newQuery?: string): boolean {
    const { lines } = this.content;
    const query = newQuery ?? this.painter.look.query;
    this.restyle({ query });
    const isMatch = (text: string): boolean => matchesOf(query, text).length > 0;
    const index = nextMatch(lines, this.rows[this.cursor], direction, newQuery === undefined, isMatch);
    if (index === undefined) return false;
    if (this.rows[rowOfLine(this.rows, index)].folded) this.isFolded = false;
    const { text } = lines[index];
    const [found] = matchesOf(query, text);
    const isInView = this.painter.look.wraps || found + query.length < this.widths[0] - 16;
    this.restyle({ column: isInView ? 0 : Math.max(0, found - SIDEWAYS_STEP) });
    this.arrange(index);
    const parts = this.heightOf(this.cursor);
    if (parts > this.size.height - LEAD) this.jumpTo(this.cursor, Math.floor((parts * found) / text.length));
    return true;
  }

  /** Ignores a key that is not one of the pane's. */
  handle(key: string): void {
    const page = Math.max(1, this.size.height - 1);
    const scrolls: Record<string, number> = {
      up: -1,
      down: 1,
      wheelup: -3,
      wheeldown: 3,
      b: -page,
      pageup: -page,
      f: page,
      pagedown: page,
    };
    const line = lineOfRow(this.rows[this.cursor]);
    const { wraps, column } = this.painter.look;
    if (Object.hasOwn(scrolls, key)) this.scrollTo(this.advance(this.top, scrolls[key]));
    else if (key === "home" || key === "end") this.scrollTo({ row: key === "end" ? this.rows.length : 0, part: 0 });
    else if (key === "j" || key === "k") this.moveTo(this.cursor + (key === "j" ? 1 : -1));
    else if (key === "]" || key === "[") {
      const row = nextChange(this.content.lines, this.rows, this.cursor, key === "]" ? 1 : -1);
      if (row !== undefined) this.jumpTo(row);
    } else if (key === "right") this.restyle({ wraps: false, column: column + SIDEWAYS_STEP });
    else if (key === "left") this.restyle({ column: Math.max(0, column - SIDEWAYS_STEP) });
    else if (key === "W") this.restyle({ wraps: !wraps, column: 0 });
    else if (key === "v") this.isSideBySide = !this.isSideBySide;
    else if (key === "z") this.isFolded = !this.isFolded;
    if (key === "v" || key === "z") this.arrange(line);
  }

  private renderPlace({ row, part }: Place): Line {
    const { left, right, folded } = this.rows[row] ?? {};
    const [leftWidth, rightWidth] = this.widths;
    const isCursor = row === this.cursor;
    if (folded) {
      const style = isCursor ? `7;${STYLES.blue}` : STYLES.blue;
      return toWidth([{ text: `··· ${folded.count} unchanged lines ···`, style }], this.size.width);
    }
    if (row >= this.rows.length || !this.isSplit)
      return this.painter.row(left, part, this.size.width, "newNumber", isCursor);
    return [
      ...this.painter.row(left, part, leftWidth, "oldNumber", isCursor),
      { text: "│", style: STYLES.grey },
      ...this.painter.row(right, part, rightWidth, "newNumber", isCursor),
    ];
  }

  render(hasTints: boolean): Line[] {
    if (hasTints !== this.painter.look.hasTints) this.restyle({ hasTints });
    this.scrollTo(this.top);
    let { row, part } = this.top;
    return Array.from({ length: this.size.height }, () => {
      const line = this.renderPlace({ row, part });
      if (++part >= this.heightOf(row)) [row, part] = [row + 1, 0];
      return line;
    });
  }
}
