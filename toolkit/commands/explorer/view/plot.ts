/** The whole pipeline as rows of bars: what the design costs after each pass. */
import { styledContent } from "../../../terminal/screen/diff-pane.js";
import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import { type Figures, figuresDiffer, movesFigures, plottedFigures } from "../figures.js";
import { foldQuiet } from "../quiet-runs.js";
import type { Session } from "../session.js";
import type { Track } from "../track.js";
import { type Sheet, short, shortened } from "./sheet.js";

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const DIGITS = 6;

function bar(share: number, width: number): string {
  const eighths = Math.max(Number(share > 0), Math.round(share * width * 8)) || 0;
  return ("█".repeat(eighths >> 3) + EIGHTHS[eighths % 8]).padEnd(width);
}

function figuresAfter(track: Track, index: number): Figures {
  const path = track.pathTo(index + 1);
  return { ...track.knownHardware(path), cycles: track.knownOutcome(path)?.cycles };
}

export function drawPlot(session: Session, width: number, foldsQuiet: boolean): Sheet {
  const { entries, position } = session.pipeline;
  const columns = plottedFigures(session.settings.hasData);
  /** For each pipeline, the source and then each entry. */
  const stages = session.tracks.map((track) => [-1, ...entries.keys()].map((index) => figuresAfter(track, index)));
  const most = columns.map(([name]) => Math.max(...stages.flat().map((each) => each[name] ?? 0)));
  const nameWidth = Math.min(32, Math.floor(width * 0.3));
  const columnWidth = Math.max(DIGITS + 2, Math.min(32, Math.floor((width - nameWidth) / columns.length)));
  const row = (label: string, style: string | undefined, figures: Figures, before: Figures): Line => [
    { text: shortened(label, nameWidth).padEnd(nameWidth), style },
    ...columns.flatMap(([name], column) => {
      const [value, old = value] = [figures[name], before[name]];
      const color = value === undefined || value === old ? undefined : value < (old ?? 0) ? STYLES.green : STYLES.red;
      return [
        {
          text: (value === undefined ? "·" : short(value, 1e5)).padStart(DIGITS),
          style: color ? `1;${color}` : STYLES.grey,
        },
        { text: ` ${bar((value ?? 0) / most[column], columnWidth - DIGITS - 1)}`, style: color ?? STYLES.grey },
      ];
    }),
  ];
  const [first, second] = stages;
  const isQuiet = (index: number): boolean =>
    foldsQuiet && index !== position && session.isQuiet(index) && !movesFigures(stages, index);
  const lines = [row("  source", undefined, first[0], {})];
  let opensAt = 0;
  for (const { first: index, count } of foldQuiet(entries.length, isQuiet)) {
    const { label, isSkipped } = entries[index];
    if (index <= position) opensAt = lines.length;
    if (count > 1) {
      lines.push([{ text: `  ⋯ ${count} quiet passes`, style: STYLES.grey }]);
      continue;
    }
    const [symbol, style] = index === position ? [">", `1;${STYLES.yellow}`] : isSkipped ? ["-", STYLES.grey] : [" "];
    lines.push(row(`${symbol} ${label}`, style, first[index + 1], first[index]));
    if (
      second &&
      (movesFigures(stages, index) || index === entries.length - 1) &&
      figuresDiffer(first[index + 1], second[index + 1])
    )
      lines.push(row("    against", STYLES.cyan, second[index + 1], second[index]));
  }
  const titles = columns
    .map(([, title]) => (title.length + 2 > columnWidth ? title.replace("register", "reg.") : title))
    .map((title) =>
      title
        .padStart(DIGITS)
        .slice(0, columnWidth - 1)
        .padEnd(columnWidth),
    )
    .join("");
  const heading = [[{ text: `${"  after".padEnd(nameWidth)}${titles}`, style: STYLES.bold }]];
  return { ...styledContent(lines), isChart: true, heading, opensAt };
}
