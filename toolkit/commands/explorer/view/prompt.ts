import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";

/** A question on the bottom row. With `choices`, the answer must be one of them, and typing narrows them. */
export class Prompt {
  private selected = 0;

  constructor(
    private readonly question: string,
    private readonly onAnswer: (answer: string) => void,
    private readonly choices?: readonly string[],
    private text = "",
  ) {}

  private get matches(): string[] {
    const rank = (choice: string): number => (choice === this.text ? 0 : choice.startsWith(this.text) ? 1 : 2);
    return (this.choices ?? []).filter((choice) => choice.includes(this.text)).sort((a, b) => rank(a) - rank(b));
  }

  /** Returns whether the prompt is still open. */
  handle(key: string): boolean {
    const { matches } = this;
    const answer = this.choices ? matches[this.selected] : this.text;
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
    const isStuck = this.choices !== undefined && this.matches.length === 0;
    return [
      { text: this.question, style: STYLES.bold },
      { text: this.text },
      { text: " ", style: STYLES.inverse },
      { text: isStuck ? "  nothing matches" : "", style: STYLES.red },
    ];
  }

  /** The choices that match, for the rows above the question. */
  menu(most: number): Line[] {
    const first = Math.max(0, this.selected - most + 1);
    return this.matches
      .slice(first, first + most)
      .map((text, index) => [
        { text: ` ${text} `, style: first + index === this.selected ? STYLES.inverse : STYLES.cyan },
      ]);
  }
}
