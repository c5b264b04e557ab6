import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { styledContent } from "../../../terminal/screen/diff-pane.js";
import { type Line, type Segment, STYLES, toWidth, wrapLine } from "../../../terminal/screen/styled-text.js";
import type { Size } from "../../../terminal/screen/terminal.js";
import type { PlacedRemark } from "../engine/engine.js";
import { prose, type Sheet } from "./sheet.js";

const MARKS: Readonly<Record<PlacedRemark["kind"], Segment>> = {
  applied: { text: " ✓ ", style: STYLES.green },
  missed: { text: " ✗ ", style: `1;${STYLES.red}` },
};

function messageLine(message: string): Line {
  return message.split(/(`[^`]*`)/).map((text, index) => ({ text, style: index % 2 ? STYLES.cyan : undefined }));
}

/** Every remark, each over its line of the source. */
export function remarksSheet(remarks: readonly PlacedRemark[]): Sheet {
  if (remarks.length === 0) return prose("This pass makes no remarks on these components.");
  const lines = remarks.flatMap(({ kind, message, place }): Line[] => [
    [MARKS[kind], ...messageLine(message)],
    ...(place ? [[{ text: `     ${place.file}:${place.line}  ${place.text}`, style: STYLES.grey }]] : []),
  ]);
  return styledContent(lines, 5);
}

/** As many remarks as fit beside the diff. */
export function remarksPanel(remarks: readonly PlacedRemark[], { width, height }: Size, mainFile: string): Line[] {
  const rows: Line[] = [];
  let shown = 0;
  for (const { kind, message, place } of remarks) {
    const where = place
      ? `${place.file === mainFile ? "line " : `${place.file.replace(/.*\//, "")}:`}${place.line} `
      : "";
    const wrapped = wrapLine([MARKS[kind], { text: where, style: STYLES.grey }, ...messageLine(message)], width, 3);
    if (shown > 0 && rows.length + wrapped.length >= height) break;
    rows.push(...wrapped);
    shown++;
  }
  const count = `${shown < remarks.length ? `${shown} of ` : ""}${countOf(remarks.length, "remark")}`;
  const title = [{ text: `── ${count} ── R lists all, m hides `.padEnd(width, "─"), style: STYLES.grey }];
  return [title, ...rows].slice(0, height).map((row) => toWidth(row, width));
}
