import type { Output } from "../../../host/command/io.js";

const TERMINAL_MILLISECONDS = 100;
const LOG_MILLISECONDS = 2000;

/** News of long work: one line that rewrites itself on a terminal, and a line now and then in a log. */
export class ProgressLine {
  private shownAt = Number.NEGATIVE_INFINITY;
  private isOnScreen = false;

  constructor(private readonly output: Output) {}

  show(text: string): void {
    const { isTerminal, columns } = this.output;
    const now = performance.now();
    if (now - this.shownAt < (isTerminal ? TERMINAL_MILLISECONDS : LOG_MILLISECONDS)) return;
    this.shownAt = now;
    this.isOnScreen = isTerminal;
    this.output.write(isTerminal ? `\r${text.slice(0, (columns || 80) - 1)}\x1b[K` : `${text}\n`);
  }

  clear(): void {
    if (this.isOnScreen) this.output.write("\r\x1b[K");
    this.isOnScreen = false;
  }
}
