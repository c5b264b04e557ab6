import { addStyle, type Line, STYLES, toWidth } from "../../../terminal/screen/styled-text.js";
import type { Size } from "../../../terminal/screen/terminal.js";
import { shortened } from "./sheet.js";

export interface Menu {
  readonly title: string;
  /** Each possible answer, with what to show beside it. */
  readonly choices: ReadonlyMap<string, Line>;
  readonly current?: string;
}

/** A question on the bottom row. With a `menu`, the answer must be one of its choices, and typing narrows them. */
export class Prompt {
  private selected: number;

  constructor(
    private readonly question: string,
    private readonly onAnswer: (answer: string) => void,
    readonly menu?: Menu,
    private text = "",
  ) {
    this.selected = Math.max(0, this.matches.indexOf(menu?.current ?? ""));
  }

  private get matches(): string[] {
    const rank = (choice: string): number => (choice === this.text ? 0 : choice.startsWith(this.text) ? 1 : 2);
    const choices = [...(this.menu?.choices.keys() ?? [])];
    return choices.filter((choice) => choice.includes(this.text)).sort((a, b) => rank(a) - rank(b));
  }

  /** Returns whether the prompt is still open. */
  handle(key: string): boolean {
    const { matches } = this;
    const answer = this.menu ? matches[this.selected] : this.text;
    if (key === "escape") return false;
    if (key === "enter" && answer !== undefined) {
      this.onAnswer(answer);
      return false;
    }
    if (key === "up" || key === "down") {
      this.selected = (this.selected + (key === "down" ? 1 : matches.length - 1)) % Math.max(1, matches.length);
      return true;
    }
    if (key === "tab") this.text = answer ?? this.text;
    else if (key === "backspace") this.text = [...this.text].slice(0, -1).join("");
    else if (key === "C-u") this.text = "";
    else if ([...key].length === 1) this.text += key;
    this.selected = 0;
    return true;
  }

  get line(): Line {
    const isStuck = this.menu !== undefined && this.matches.length === 0;
    return [
      { text: this.question, style: STYLES.bold },
      { text: this.text },
      { text: " ", style: STYLES.inverse },
      { text: isStuck ? "  nothing matches" : "", style: STYLES.red },
    ];
  }

  /** The choices that match, for the rows above the question. */
  menuRows({ width, height }: Size): Line[] {
    const { matches, menu } = this;
    if (!menu || height < 2) return [];
    const first = Math.max(0, this.selected - height + 2);
    const shown = matches.slice(first, first + height - 1);
    const room = Math.min(Math.floor(width * 0.6), Math.max(0, ...shown.map(({ length }) => length)));
    const rows = shown.map((choice, index) => {
      const line = [{ text: ` ${shortened(choice, room).padEnd(room)} `, style: STYLES.cyan }];
      return [
        ...(first + index === this.selected ? addStyle(line, STYLES.inverse) : line),
        ...(menu.choices.get(choice) ?? []),
      ];
    });
    const more = shown.length < matches.length ? ` (${shown.length} of ${matches.length})` : "";
    const title = [{ text: `── ${menu.title}${more} `.padEnd(width, "─"), style: STYLES.grey }];
    return [title, ...rows].map((row) => toWidth(row, width));
  }
}
