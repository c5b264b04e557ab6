import { addStyle, type Line, STYLES, toWidth } from "../../../terminal/screen/styled-text.js";
import type { Size } from "../../../terminal/screen/terminal.js";
import { isChanging, type Session } from "../session.js";

const LOOKS = {
  applied: { symbol: "✓", style: STYLES.green },
  skipped: { symbol: "-", style: STYLES.grey },
  incoming: { symbol: ">", style: `1;${STYLES.yellow}` },
  upcoming: { symbol: "·", style: STYLES.purple },
} as const;

/** At most four characters. */
function short(count: number): string {
  return count < 1000
    ? String(count)
    : count < 999_500
      ? `${Math.round(count / 1000)}k`
      : `${Math.round(count / 1e6)}M`;
}

function duration(milliseconds: number): string {
  return milliseconds < 999.5
    ? `${Math.round(milliseconds)}ms`
    : `${(milliseconds / 1000).toFixed(milliseconds < 9950 ? 1 : 0)}s`;
}

function row(session: Session, index: number, width: number): Line {
  const { pipeline } = session;
  const { label, isSkipped, isBreakpoint } = pipeline.entries[index];
  const state =
    index < pipeline.position
      ? isSkipped
        ? "skipped"
        : "applied"
      : index === pipeline.position
        ? "incoming"
        : "upcoming";
  const { symbol, style } = LOOKS[state];
  const summary = session.knownSummary(index);
  const isIdle = summary !== undefined && summary.failure === undefined && !isChanging(summary);
  let figures: Line = [];
  if (summary?.failure !== undefined) figures = [{ text: " fails", style: `1;${STYLES.red}` }];
  else if (summary) {
    const lines = isIdle
      ? []
      : [
          { text: ` +${short(summary.added)}`, style: STYLES.green },
          { text: ` -${short(summary.removed)}`, style: STYLES.red },
        ];
    figures = [...lines, { text: duration(summary.milliseconds).padStart(6), style: STYLES.grey }];
  }
  const room = width - 3 - figures.reduce((sum, { text }) => sum + text.length, 0);
  // The end of a label tells occurrences apart, so a long one loses its middle.
  const name = label.length > room && room > 6 ? `${label.slice(0, room - 4)}…${label.slice(-3)}` : label;
  const mark = session.altersResults(index) ? "≠" : isBreakpoint ? "●" : " ";
  const title = toWidth(
    [{ text: name, style: isIdle && state !== "incoming" ? STYLES.grey : style }],
    Math.max(0, room),
  );
  return toWidth(
    [{ text: mark, style: `1;${STYLES.red}` }, { text: `${symbol} `, style }, ...title, ...figures],
    width,
  );
}

/** The first entry on show, when the list is to keep `centre` in view. */
export function firstVisible(session: Session, centre: number, height: number): number {
  return Math.max(0, Math.min(centre - Math.floor(height / 3), session.pipeline.entries.length - height));
}

export function renderPassList(session: Session, { width, height }: Size, selected: number | undefined): Line[] {
  const first = firstVisible(session, selected ?? session.pipeline.position, height);
  return Array.from({ length: height }, (_, offset) => {
    const line =
      first + offset < session.pipeline.entries.length ? row(session, first + offset, width) : toWidth([], width);
    return first + offset === selected ? addStyle(line, STYLES.inverse) : line;
  });
}
