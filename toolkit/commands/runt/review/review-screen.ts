import { DiffPane, PANE_KEYS } from "../../../terminal/screen/diff-pane.js";
import { addStyle, type Line, STYLES, toWidth } from "../../../terminal/screen/styled-text.js";
import type { Size, View } from "../../../terminal/screen/terminal.js";
import { compareResult } from "../print/result-diff.js";
import type { Result } from "../results.js";

export interface Decision {
  readonly choice: "accepted" | "rejected" | "skipped";
  /** Why an output that was accepted has not been written. */
  readonly problem?: string;
}

/** Writes a result's golden file, or returns why not. */
export type Accept = (result: Result) => string | undefined;

const KEYS: readonly (readonly [string, string])[] = [
  ["a", "accept: write the output to the golden file"],
  ["r", "reject: keep the golden file"],
  ["s", "skip: decide later"],
  ["A", "accept this and all the rest"],
  ["p", "go back to the last test that was skipped"],
  ["q", "quit"],
];
const FOOTER = " a accept  r reject  s skip  A accept all the rest  q quit  ? keys";

/** The questions of a review, and the screen that asks the current one. */
export class ReviewScreen implements View {
  private readonly pane = new DiffPane();
  private index = 0;
  private heading: Line[] = [];
  private problem: string | undefined;
  private showsHelp = false;

  constructor(
    private readonly results: readonly Result[],
    private readonly decisions: Map<Result, Decision>,
    private readonly commandOf: (result: Result) => string | undefined,
    private readonly accept: Accept,
    private readonly quit: () => void,
  ) {
    this.moveTo(0);
  }

  key(key: string): void {
    if (key === "q" || key === "C-c") this.quit();
    else if (this.showsHelp || key === "?") this.showsHelp = !this.showsHelp;
    else if (key === "a") this.acceptCurrent();
    else if (key === "r" || key === "s") this.decide({ choice: key === "r" ? "rejected" : "skipped" });
    else if (key === "A") this.acceptRest();
    else if (key === "p") this.goBack();
    else this.pane.handle(key);
  }

  click(_column: number, row: number): void {
    if (row >= this.heading.length) this.pane.click(row - this.heading.length);
  }

  render({ width, height }: Size, hasTints: boolean): Line[] {
    const problem = this.problem ? [[{ text: ` not written: ${this.problem}`, style: STYLES.red }]] : [];
    const room = Math.max(1, height - this.heading.length - problem.length - 1);
    this.pane.size = { width, height: room };
    const help = [...KEYS, ...PANE_KEYS].map(([keys, meaning]) => [{ text: ` ${keys.padEnd(12)}${meaning}` }]);
    const body = this.showsHelp
      ? Array.from({ length: room }, (_, row) => toWidth(help[row] ?? [], width))
      : this.pane.render(hasTints);
    const pad = (line: Line): Line => toWidth(line, width);
    const footer = addStyle(pad([{ text: `${FOOTER}  ${this.pane.position}` }]), STYLES.inverse);
    return [...this.heading.map(pad), ...body, ...problem.map(pad), footer];
  }

  private isOpen(index: number): boolean {
    return (this.decisions.get(this.results[index])?.choice ?? "skipped") === "skipped";
  }

  private acceptCurrent(): void {
    this.problem = this.accept(this.results[this.index]);
    if (!this.problem) this.decide({ choice: "accepted" });
  }

  private acceptRest(): void {
    for (const result of this.results
      .slice(this.index)
      .filter((each, offset) => offset === 0 || !this.decisions.has(each))) {
      const problem = this.accept(result);
      this.decisions.set(result, { choice: problem ? "skipped" : "accepted", problem });
    }
    this.quit();
  }

  private decide(decision: Decision): void {
    this.decisions.set(this.results[this.index], decision);
    let next = this.index + 1;
    while (next < this.results.length && !this.isOpen(next)) next++;
    if (next < this.results.length) this.moveTo(next);
    else this.quit();
  }

  private goBack(): void {
    const index = this.results.findLastIndex((_, each) => each < this.index && this.isOpen(each));
    if (index >= 0) this.moveTo(index);
  }

  private moveTo(index: number): void {
    [this.index, this.problem] = [index, undefined];
    const result = this.results[index];
    const { test, verdict } = result;
    const { notes, lines } = compareResult(verdict);
    const state =
      verdict.kind === "missing" ? `is missing${lines.length === 0 ? "; the output is empty" : ""}` : "differs";
    this.heading = [
      [{ text: ` ${index + 1}/${this.results.length} ${test.name}`, style: STYLES.bold }],
      [{ text: ` $ ${this.commandOf(result) ?? ""}`, style: STYLES.grey }],
      ...[`${test.goldenPath} ${state}`, ...notes].map((note) => [{ text: ` ${note}`, style: STYLES.yellow }]),
    ];
    const holds = (pattern: RegExp): boolean => lines.some(({ text }) => pattern.test(text));
    this.pane.show({ lines, language: holds(/^endmodule/) ? "verilog" : holds(/^component /) ? "calyx" : "text" });
  }
}
