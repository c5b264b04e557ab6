/** The short table that the profiler prints. */
import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { positionOf } from "../../../../compiler/diagnostics/position.js";
import type { SourceInfo } from "../../../../compiler/ir/source-info.js";
import { type Profile, type Row, WHOLE_CYCLE } from "../../../simulation/profiler/frames.js";
import { visibleText } from "../../../terminal/diff/visible-text.js";
import { frontEndLine } from "./stacks.js";

const MOST_ROWS = 12;

function placeOf({ label }: Row, info: SourceInfo): string {
  const made = frontEndLine(info, label);
  if (made) return `${made.path}:${made.line}`;
  return label.span ? `${label.span.file.name}:${positionOf(label.span).line}` : "";
}

export function summary({ cycles, overhead, rows, root }: Profile, info: SourceInfo): string {
  const share = (part: number): string => `${((100 * part) / Math.max(cycles, 1)).toFixed(1)}%`;
  const ranked = [...rows.values()]
    .filter((row) => row !== root.row && row.label.kind !== "primitive" && row.scaled > 0)
    .sort((a, b) => b.scaled - a.scaled);
  const cells = [
    ["cycles", "share", "runs", "kind", "name", "place"],
    ...ranked.slice(0, MOST_ROWS).map((row) => {
      const own = row.scaled / WHOLE_CYCLE;
      return [
        own.toFixed(1),
        share(own),
        `${row.active.runs}`,
        row.label.kind,
        row.name,
        visibleText(placeOf(row, info)),
      ];
    }),
  ];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  const table = cells.map((line) =>
    line
      .map((text, column) => (column < 3 ? text.padStart(widths[column]) : text.padEnd(widths[column])))
      .join("  ")
      .trimEnd(),
  );
  return [
    `${countOf(cycles, "cycle")}, of which ${overhead} (${share(overhead)}) went to control overhead`,
    ...(ranked.length > 0 ? ["", ...table] : []),
    ...(ranked.length > MOST_ROWS ? [`and ${ranked.length - MOST_ROWS} more`] : []),
    "",
  ].join("\n");
}
