import type { DiffLine } from "../../../terminal/diff/diff-texts.js";
import { layOut, lineOfRow, nextChange, nextMatch, type Row, rowOfLine } from "../../../terminal/screen/diff-rows.js";
import { type Language, matchesOf, runsOf, tokensOf } from "../../../terminal/screen/highlight.js";
import { button, element } from "./dom.js";

/** Rows are made a block at a time, as they come near the window, so that the length of a program costs nothing. */
const BLOCK_ROWS = 100;
const SIGNS = { same: " ", removed: "-", added: "+" } as const;

export interface CodeLook {
  readonly isSideBySide: boolean;
  readonly isFolded: boolean;
  readonly query: string;
}

/** A diff or a plain text, with a line cursor. */
export class CodeView {
  readonly root = element("div", "code");
  private readonly isSplit: boolean;
  private rows: Row[];
  private query: string;
  private cursor?: number;
  private observer?: IntersectionObserver;

  constructor(
    private readonly lines: readonly DiffLine[],
    private readonly language: Language,
    private readonly scroller: HTMLElement,
    { isSideBySide, isFolded, query }: CodeLook,
  ) {
    const hasChanges = lines.some(({ kind }) => kind !== "same");
    this.isSplit = isSideBySide && hasChanges;
    this.query = query;
    this.rows = layOut(lines, { isSideBySide: this.isSplit, isFolded });
    this.root.classList.add(this.isSplit ? "split" : hasChanges ? "unified" : "plain");
    this.root.style.setProperty("--digits", String(String(lines.length).length));
    this.draw();
  }

  get cursorLine(): DiffLine | undefined {
    const row = this.rows[this.cursor ?? -1];
    return row && !row.folded ? this.lines[lineOfRow(row)] : undefined;
  }

  close(): void {
    this.observer?.disconnect();
  }

  private draw(): void {
    this.close();
    const blocks = Array.from({ length: Math.ceil(this.rows.length / BLOCK_ROWS) }, (_, index) => {
      const block = element("div", "block");
      block.style.setProperty("--rows", String(Math.min(BLOCK_ROWS, this.rows.length - index * BLOCK_ROWS)));
      return block;
    });
    this.root.replaceChildren(...blocks);
    const onSight = (entries: IntersectionObserverEntry[]): void => {
      for (const { isIntersecting, target } of entries)
        if (isIntersecting) this.block(blocks.indexOf(target as HTMLDivElement));
    };
    this.observer = new IntersectionObserver(onSight, { root: this.scroller, rootMargin: "100%" });
    for (const block of blocks) this.observer.observe(block);
    if (blocks.length > 0) this.block(0);
  }

  private block(index: number): Element {
    const block = this.root.children[index];
    const first = index * BLOCK_ROWS;
    if (block.childElementCount === 0)
      block.append(
        ...this.rows.slice(first, first + BLOCK_ROWS).map((row, offset) => this.makeRow(row, first + offset)),
      );
    return block;
  }

  private rowElement(row: number): Element {
    return this.block(Math.floor(row / BLOCK_ROWS)).children[row % BLOCK_ROWS];
  }

  private text(index: number | undefined): HTMLElement {
    if (index === undefined) return element("span", "text absent");
    const { text, kind, changed } = this.lines[index];
    const classes: string[] = tokensOf(text, this.language).map((token) => token ?? "");
    const mark = (name: string, start: number, end: number): void => {
      for (let at = start; at < end; at++) classes[at] += ` ${name}`;
    };
    for (const { start, end } of changed) mark("word", start, end);
    for (const start of matchesOf(this.query, text)) mark("found", start, start + this.query.length);
    const parts = runsOf(text, classes).map((run) => (run.style ? element("span", run.style, run.text) : run.text));
    const cell = element("span", { class: `text ${kind}`, "data-sign": SIGNS[kind] }, parts);
    cell.style.setProperty("--hang", String(Math.min(24, text.search(/[^ ]|$/) + 4)));
    return cell;
  }

  private makeRow({ left, right, folded }: Row, index: number): HTMLElement {
    const name = index === this.cursor ? "row cursor" : "row";
    if (folded) return button(`${name} fold`, `${folded.count} unchanged lines`, () => this.unfoldInPlace(index));
    // The numbers are drawn by the style sheet, so that copying some lines copies only their text.
    const number = (line: number | undefined, side: "oldNumber" | "newNumber"): HTMLElement =>
      element("span", { class: `line-number ${side}`, "data-number": this.lines[line ?? -1]?.[side] });
    const cells = this.isSplit
      ? [number(left, "oldNumber"), this.text(left), number(right, "newNumber"), this.text(right)]
      : [number(left, "oldNumber"), number(left, "newNumber"), this.text(left)];
    const row = element("div", name, cells);
    row.addEventListener("click", () => this.setCursor(index));
    return row;
  }

  private unfold(row: number): void {
    const { start = 0, count = 0 } = this.rows[row].folded ?? {};
    const shown = Array.from({ length: count }, (_, offset) => ({
      left: start + offset,
      right: this.isSplit ? start + offset : undefined,
    }));
    this.rows = this.rows.slice(0, row).concat(shown, this.rows.slice(row + 1));
    this.cursor = undefined;
    this.draw();
  }

  private unfoldInPlace(row: number): void {
    const top = (): number => this.rowElement(row).getBoundingClientRect().top;
    const before = top();
    this.unfold(row);
    this.scroller.scrollTop += top() - before;
    this.scroller.focus();
  }

  private setCursor(row: number): Element {
    this.root.querySelector(".cursor")?.classList.remove("cursor");
    this.cursor = row;
    const made = this.rowElement(row);
    made.classList.add("cursor");
    return made;
  }

  moveCursor(step: 1 | -1): void {
    const row = Math.max(0, Math.min(this.rows.length - 1, (this.cursor ?? -step) + step));
    if (this.rows.length > 0) this.setCursor(row).scrollIntoView({ block: "nearest" });
  }

  jumpToChange(direction: 1 | -1): void {
    const row = nextChange(this.lines, this.rows, this.cursor ?? -1, direction);
    if (row !== undefined) this.setCursor(row).scrollIntoView({ block: "center" });
  }

  /** Moves to a match and unfolds it; with the same query as before, to the next. Returns which it is of how many lines. */
  search(query: string, direction: 1 | -1): string {
    const isAgain = query === this.query && this.cursor !== undefined;
    if (query !== this.query) {
      this.query = query;
      this.draw();
    }
    const isMatch = (text: string): boolean => matchesOf(query, text).length > 0;
    const line = nextMatch(this.lines, this.rows[this.cursor ?? 0], direction, isAgain, isMatch);
    if (line === undefined) return query === "" ? "" : "No match.";
    if (this.rows[rowOfLine(this.rows, line)].folded) this.unfold(rowOfLine(this.rows, line));
    const row = this.setCursor(rowOfLine(this.rows, line));
    (row.querySelector(".found") ?? row).scrollIntoView({ block: "center" });
    const matches = this.lines.filter(({ text }) => isMatch(text));
    return `Match ${matches.indexOf(this.lines[line]) + 1} of ${matches.length}.`;
  }
}
