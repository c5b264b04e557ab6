import type { DiffLine } from "../diff/diff-texts.js";
import { layOut, type Row } from "./diff-rows.js";
import { type Language, syntaxStyles } from "./highlight.js";
import { type Line, type Segment, STYLES, toWidth } from "./styled-text.js";
import type { Size } from "./terminal.js";

/** A diff, or with no changed line, a plain text. */
export interface PaneContent {
  readonly lines: readonly DiffLine[];
  readonly language: Language;
}

export function plainContent(text: string, language: Language): PaneContent {
  const line = (each: string, index: number): DiffLine => ({
    kind: "same",
    text: each,
    oldNumber: index + 1,
    newNumber: index + 1,
    changed: [],
    lacksNewline: false,
  });
  return { lines: text.replace(/\n$/, "").split("\n").map(line), language };
}

const SIGNS = { same: " ", removed: "-", added: "+" } as const;
const COLORS = { same: undefined, removed: STYLES.red, added: STYLES.green } as const;
const TINTS = { same: [], removed: ["48;5;52", "48;5;124"], added: ["48;5;22", "48;5;28"] } as const;
const ON_TINT = "97";
const FOUND = `7;${STYLES.yellow}`;
const SIDEWAYS_STEP = 8;

/** The keys that `DiffPane.handle` takes, for a tool's help. */
export const PANE_KEYS: readonly (readonly [string, string])[] = [
  ["↑ ↓ wheel", "scroll"],
  ["f b", "page forward, back (also PgDn, PgUp; Home, End)"],
  ["← →", "scroll sideways"],
  ["j k click", "move the line cursor"],
  ["] [", "next, previous change"],
  ["v", "unified or side by side"],
  ["z", "fold or unfold unchanged lines"],
];

/** A scrolling view of a diff. It only ever works on the rows that are visible. */
export class DiffPane {
  size: Size = { width: 80, height: 24 };
  private content: PaneContent = { lines: [], language: "text" };
  private rows: Row[] = [];
  private isSideBySide = false;
  private isFolded = true;
  private hasChanges = false;
  private top = 0;
  private cursor = 0;
  private column = 0;
  private query = "";

  /** With `keepsPlace`, as after a reload, the scroll position stays. */
  show(content: PaneContent, keepsPlace = false): void {
    if (content === this.content) return;
    this.content = content;
    this.hasChanges = content.lines.some(({ kind }) => kind !== "same");
    if (!keepsPlace) [this.top, this.cursor, this.column] = [0, 0, 0];
    this.arrange();
  }

  private get isSplit(): boolean {
    return this.isSideBySide && this.hasChanges;
  }

  /** Lays the rows out again, and if a line is given, puts the cursor on it. */
  private arrange(line?: number): void {
    this.rows = layOut(this.content.lines, { isSideBySide: this.isSplit, isFolded: this.isFolded });
    const holds = ({ left, right, folded }: Row): boolean =>
      left === line || right === line || (folded !== undefined && (line ?? 0) < folded.start + folded.count);
    if (line !== undefined) this.jumpTo(Math.max(0, this.rows.findIndex(holds)));
  }

  private get cursorIndex(): number {
    const row = this.rows[this.cursor] ?? {};
    return row.right ?? row.left ?? row.folded?.start ?? 0;
  }

  /** The line under the cursor; side by side, the new one. */
  get cursorLine(): DiffLine | undefined {
    return this.rows[this.cursor]?.folded ? undefined : this.content.lines[this.cursorIndex];
  }

  /** Which rows are visible, such as `1-20/134`. */
  get position(): string {
    return `${Math.min(this.top + 1, this.rows.length)}-${Math.min(this.top + this.size.height, this.rows.length)}/${this.rows.length}`;
  }

  private scrollTo(top: number): void {
    const { height } = this.size;
    this.top = Math.max(0, Math.min(top, this.rows.length - height));
    this.cursor = Math.max(0, Math.min(Math.max(this.cursor, this.top), this.top + height - 1, this.rows.length - 1));
  }

  private moveTo(row: number): void {
    this.cursor = Math.max(0, Math.min(row, this.rows.length - 1));
    this.scrollTo(Math.min(this.cursor, Math.max(this.top, this.cursor - this.size.height + 1)));
  }

  private jumpTo(row: number): void {
    this.cursor = row;
    this.scrollTo(row - Math.min(3, this.size.height - 1));
  }

  private jumpToChange(direction: 1 | -1): void {
    const isChange = (index: number): boolean => {
      const { left, right } = this.rows[index] ?? {};
      return (this.content.lines[left ?? right ?? -1]?.kind ?? "same") !== "same";
    };
    let row = this.cursor + direction;
    while (row >= 0 && row < this.rows.length && !(isChange(row) && !isChange(row - 1))) row += direction;
    if (isChange(row)) this.jumpTo(row);
  }

  click(row: number): void {
    this.moveTo(this.top + row);
  }

  /** A query in lower case matches either case. */
  private searchable(text: string): string {
    return this.query === this.query.toLowerCase() ? text.toLowerCase() : text;
  }

  /** Moves to the next match, round the end if need be, and unfolds it. Without a query, repeats the last. */
  search(direction: 1 | -1, query?: string): boolean {
    const { lines } = this.content;
    this.query = query ?? this.query;
    if (this.query === "" || lines.length === 0) return false;
    for (let step = query === undefined ? 1 : 0; step <= lines.length; step++) {
      const index = (this.cursorIndex + direction * step + lines.length) % lines.length;
      const found = this.searchable(lines[index].text).indexOf(this.query);
      const row = this.rows[this.cursor];
      if (found < 0 || (query === undefined && step < lines.length && row?.left === index)) continue;
      if (this.rows.some(({ folded }) => folded && index >= folded.start && index < folded.start + folded.count))
        this.isFolded = false;
      const room = (this.isSplit ? this.size.width / 2 : this.size.width) - 16;
      this.column = found + this.query.length < room ? 0 : Math.max(0, found - SIDEWAYS_STEP);
      this.arrange(index);
      return true;
    }
    return false;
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
      home: -Infinity,
      end: Infinity,
    };
    const line = this.cursorIndex;
    if (Object.hasOwn(scrolls, key)) this.scrollTo(this.top + scrolls[key]);
    else if (key === "j" || key === "k") this.moveTo(this.cursor + (key === "j" ? 1 : -1));
    else if (key === "]" || key === "[") this.jumpToChange(key === "]" ? 1 : -1);
    else if (key === "right" || key === "left")
      this.column = Math.max(0, this.column + (key === "right" ? SIDEWAYS_STEP : -SIDEWAYS_STEP));
    else if (key === "v") this.isSideBySide = !this.isSideBySide;
    else if (key === "z") this.isFolded = !this.isFolded;
    if (key === "v" || key === "z") this.arrange(line);
  }

  private styledText(line: DiffLine, width: number, hasTints: boolean): Line {
    // Wide characters only make the visible part shorter than this.
    const text = line.text.slice(0, 2 * (this.column + width));
    const [tint, markedTint] = hasTints ? TINTS[line.kind] : [];
    const styles = syntaxStyles(text, this.content.language).map((style) =>
      tint ? `${style && style !== STYLES.grey ? `9${style[1]}` : ON_TINT};${tint}` : (COLORS[line.kind] ?? style),
    );
    for (const { start, end } of line.changed)
      styles.fill(markedTint ? `1;${ON_TINT};${markedTint}` : `7;${COLORS[line.kind]}`, start, end);
    const searchable = this.searchable(text);
    let found = this.query ? searchable.indexOf(this.query) : -1;
    for (; found >= 0; found = searchable.indexOf(this.query, found + 1))
      styles.fill(FOUND, found, found + this.query.length);
    const segments: Segment[] = [];
    for (let start = 0, end = 0; start < text.length; start = end) {
      while (end < text.length && styles[end] === styles[start]) end++;
      segments.push({ text: text.slice(start, end), style: styles[start] });
    }
    if (line.lacksNewline) segments.push({ text: " (no newline at the end)", style: STYLES.grey });
    return toWidth(segments, width, this.column, tint);
  }

  private cell(
    index: number | undefined,
    number: "oldNumber" | "newNumber",
    width: number,
    isCursor: boolean,
    hasTints: boolean,
  ): Line {
    const line = this.content.lines[index ?? -1];
    if (!line) return toWidth([], width);
    const digits = String(this.content.lines.length).length;
    const label = String(line[number] ?? line.oldNumber ?? line.newNumber).padStart(digits);
    const gutter = [
      { text: label, style: isCursor ? STYLES.inverse : STYLES.grey },
      { text: ` ${SIGNS[line.kind]}`, style: COLORS[line.kind] },
    ];
    return width <= digits + 2
      ? toWidth(gutter, width)
      : [...gutter, ...this.styledText(line, width - digits - 2, hasTints)];
  }

  render(hasTints: boolean): Line[] {
    const { width, height } = this.size;
    const half = Math.floor((width - 1) / 2);
    this.scrollTo(this.top);
    return Array.from({ length: height }, (_, offset): Line => {
      const row = this.rows[this.top + offset];
      const isCursor = this.top + offset === this.cursor;
      if (row?.folded) {
        const style = isCursor ? `7;${STYLES.blue}` : STYLES.blue;
        return toWidth([{ text: `··· ${row.folded.count} unchanged lines ···`, style }], width);
      }
      if (!row || !this.isSplit) return this.cell(row?.left, "newNumber", width, isCursor, hasTints);
      return [
        ...this.cell(row.left, "oldNumber", half, isCursor, hasTints),
        { text: "│", style: STYLES.grey },
        ...this.cell(row.right, "newNumber", width - half - 1, isCursor, hasTints),
      ];
    });
  }
}
