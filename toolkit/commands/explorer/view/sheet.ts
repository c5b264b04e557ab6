import { styledContent } from "../../../terminal/screen/diff-pane.js";
import type { PaneContent } from "../../../terminal/screen/line-painter.js";
import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import type { Change } from "../engine/engine.js";

/** What fills the pane. */
export interface Sheet extends PaneContent {
  /** Rows that stay above it as it scrolls. */
  readonly heading?: readonly Line[];
  /** The row to show first. */
  readonly opensAt?: number;
}

/** A sheet for a pane of any width. */
export type Drawing = (width: number) => Sheet;

export function prose(text: string): Sheet {
  const styleOf = (line: string): string | undefined =>
    line.startsWith("error") ? `1;${STYLES.red}` : line.startsWith("warning") ? STYLES.yellow : undefined;
  return styledContent(
    text
      .trimEnd()
      .split("\n")
      .map((line) => [{ text: ` ${line}`, style: styleOf(line) }]),
  );
}

/** The end of a name tells it from its like, so a long one loses its middle. */
export function shortened(name: string, room: number): string {
  if (name.length <= room) return name;
  const tail = Math.floor(room / 4);
  return `${name.slice(0, Math.max(0, room - tail - 1))}…${name.slice(name.length - tail)}`;
}

/** The count itself below `exactBelow`, and otherwise at most four characters. */
export function short(count: number, exactBelow = 1000): string {
  if (count < exactBelow) return String(count);
  const [unit, suffix] = count < 999_500 ? [1e3, "k"] : count < 999.5e6 ? [1e6, "M"] : [1e9, "G"];
  return `${(count / unit).toFixed(count < 9.95 * unit ? 1 : 0)}${suffix}`;
}

export function changeFigures({ added, removed }: Change): Line {
  return [
    { text: ` +${short(added)}`, style: STYLES.green },
    { text: ` -${short(removed)}`, style: STYLES.red },
  ];
}
