/** The control tree with each statement's latency, and beside static code a chart of what is active when. */
import { styledContent } from "../../../terminal/screen/diff-pane.js";
import { type Line, type Segment, STYLES } from "../../../terminal/screen/styled-text.js";
import type { Schedule, Statement } from "../engine/engine.js";
import { latencyText, roundStep, type Timeline, timelinesOf } from "../schedule-chart.js";
import { type Drawing, shortened } from "./sheet.js";

const WIDEST_CYCLE = 3;
const FIGURES_WIDTH = 15;

/** How a chart of `length` cycles fits `columns`: several columns a cycle, or several cycles a column. */
function scaleOf(length: number, columns: number): { readonly wide: number; readonly cycles: number } {
  return {
    wide: Math.max(1, Math.min(WIDEST_CYCLE, Math.floor(columns / length))),
    cycles: Math.ceil(length / columns),
  };
}

function ruler(length: number, columns: number): Segment {
  const { wide, cycles } = scaleOf(length, columns);
  const step = roundStep(((String(length - 1).length + 1) * cycles) / wide);
  let text = "";
  for (let cycle = 0; cycle < length; cycle += step) {
    const longer = text.padEnd(Math.floor(cycle / cycles) * wide) + cycle;
    if (longer.length <= columns) text = longer;
  }
  return { text, style: STYLES.cyan };
}

function activity(
  { latency = 0, isLeaf }: Statement,
  { length, starts, isConditional }: Timeline,
  columns: number,
): Line {
  const { wide, cycles } = scaleOf(length, columns);
  return Array.from({ length: Math.ceil(length / cycles) }, (_, column) => {
    const [from, to] = [column * cycles, Math.min(length, (column + 1) * cycles)];
    const active = starts.reduce(
      (sum, start) => sum + Math.max(0, Math.min(to, start + latency) - Math.max(from, start)),
      0,
    );
    if (active === 0) return { text: "·".padEnd(wide), style: STYLES.grey };
    if (!isLeaf) return { text: "─".repeat(wide), style: STYLES.grey };
    const glyph = isConditional ? "▒" : active < to - from ? "▌" : "█";
    // A gap between cycles lets them be counted.
    return {
      text: glyph.repeat(wide === WIDEST_CYCLE ? wide - 1 : wide).padEnd(wide),
      style: isConditional ? STYLES.yellow : STYLES.green,
    };
  });
}

export function drawSchedules(schedules: readonly Schedule[]): Drawing {
  const all = schedules.flatMap(({ statements }) => statements);
  const widthAt = (step: number): number =>
    all.reduce((most, { depth, text }) => Math.max(most, 2 + step * depth + text.length), 12);
  return (width) => {
    const room = Math.floor(width * 0.5);
    const step = widthAt(2) <= room ? 2 : 1;
    const treeWidth = Math.min(widthAt(step), room);
    const columns = Math.max(1, width - treeWidth - FIGURES_WIDTH);
    const row = (statement: Statement, timeline: Timeline | undefined): Line => {
      const { depth, text, latency, isLeaf } = statement;
      const indent = Math.min(2 + step * depth, Math.floor(room * 0.7));
      const name = `${" ".repeat(indent)}${shortened(text, treeWidth - indent)}`.padEnd(treeWidth);
      const from = timeline && !timeline.isOutermost ? String(timeline.starts[0]) : "";
      const chart =
        timeline?.isOutermost && !isLeaf
          ? [ruler(timeline.length, columns)]
          : timeline
            ? activity(statement, timeline, columns)
            : [];
      return [
        { text: name, style: isLeaf ? undefined : STYLES.purple },
        { text: latencyText(statement).padStart(7), style: latency === undefined ? STYLES.grey : STYLES.bold },
        { text: `${from.padStart(6)}  `, style: STYLES.grey },
        ...chart,
      ];
    };
    const lines = schedules.flatMap(({ component, statements }): Line[] => {
      const timelines = timelinesOf(statements, columns);
      const note = statements.length === 0 ? " has no control program" : "";
      return [
        [
          { text: ` ${component}`, style: STYLES.bold },
          { text: note, style: STYLES.grey },
        ],
        ...statements.map((statement, index) => row(statement, timelines[index])),
      ];
    });
    const titles = `${" statement".padEnd(treeWidth)}${"cycles".padStart(7)}${"from".padStart(6)}  active in cycle`;
    return { ...styledContent(lines), isChart: true, heading: [[{ text: titles, style: STYLES.bold }]] };
  };
}
