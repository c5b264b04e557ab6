import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { type Line, plainText, STYLES, toWidth } from "../../../terminal/screen/styled-text.js";
import type { Size } from "../../../terminal/screen/terminal.js";
import { isChanging } from "../engine/engine.js";
import { foldQuiet, type ListRow, rowHolding } from "../quiet-runs.js";
import type { Session } from "../session.js";
import { changeFigures, shortened } from "./sheet.js";

const LOOKS = {
  applied: { symbol: "✓", style: STYLES.green },
  skipped: { symbol: "-", style: STYLES.grey },
  incoming: { symbol: ">", style: `1;${STYLES.yellow}` },
  upcoming: { symbol: "·", style: STYLES.purple },
} as const;

const ONLY = [" (first)", " (second)"];

function duration(milliseconds: number): string {
  return milliseconds < 999.5
    ? `${Math.round(milliseconds)}ms`
    : `${(milliseconds / 1000).toFixed(milliseconds < 9950 ? 1 : 0)}s`;
}

/** The passes, as a column beside the pane or, where that would take the pane's room, as a strip above it. */
export class PassList {
  foldsQuiet = true;
  /** The entry under the cursor, while the list has the keys. */
  selected?: number;

  constructor(private readonly session: Session) {}

  /** A pass that the user has done anything about stays in sight. */
  get rows(): ListRow[] {
    const { entries, position } = this.session.pipeline;
    return foldQuiet(entries.length, (index) => {
      const { isBreakpoint, isSkipped, isByHand, only } = entries[index];
      const isMarked = isBreakpoint || isSkipped || isByHand || only !== undefined || index === position;
      return this.foldsQuiet && !isMarked && this.session.isQuiet(index);
    });
  }

  get selectedRow(): ListRow | undefined {
    const { rows } = this;
    return this.selected === undefined ? undefined : rows[rowHolding(rows, this.selected)];
  }

  moveSelection(step: number): void {
    const { rows } = this;
    this.selected = rows[Math.max(0, Math.min(rows.length - 1, rowHolding(rows, this.selected ?? 0) + step))]?.first;
  }

  /** The rows on show, which keep the cursor or the incoming pass in view. */
  visibleRows(height: number): ListRow[] {
    const { rows } = this;
    const centre = rowHolding(rows, this.selected ?? this.session.pipeline.position);
    const first = Math.max(0, Math.min(centre - Math.floor(height / 3), rows.length - height));
    return rows.slice(first, first + height);
  }

  /** With two pipelines, which one runs a pass that the other does not. */
  private sideOf({ first }: ListRow): string {
    return ONLY[this.session.pipeline.entries[first].only ?? -1] ?? "";
  }

  private partsOf({ first: index, count }: ListRow): { lead: Line; name: string; style: string; figures: Line } {
    const { session } = this;
    const { position, entries } = session.pipeline;
    const { label: name, isSkipped, isBreakpoint } = entries[index];
    const state = index < position ? (isSkipped ? "skipped" : "applied") : index === position ? "incoming" : "upcoming";
    const { symbol, style } = LOOKS[state];
    const mark = session.altersResults(index) ? "≠" : isBreakpoint ? "●" : " ";
    const lead = [
      { text: mark, style: `1;${STYLES.red}` },
      { text: `${symbol} `, style },
    ];
    if (count > 1) return { lead, name: `${count} quiet passes`, style: STYLES.grey, figures: [] };
    const summary = session.knownSummary(index);
    if (!summary) return { lead, name, style, figures: [] };
    if (summary.failure !== undefined)
      return { lead, name, style, figures: [{ text: " fails", style: `1;${STYLES.red}` }] };
    if (isChanging(summary)) return { lead, name, style, figures: changeFigures(summary) };
    const figures = summary.remarks > 0 ? [{ text: ` ${countOf(summary.remarks, "remark")}`, style: STYLES.grey }] : [];
    return { lead, name, style: state === "incoming" ? style : STYLES.grey, figures };
  }

  column({ width, height }: Size): Line[] {
    const [rows, selected] = [this.visibleRows(height), this.selectedRow];
    return Array.from({ length: height }, (_, offset) => {
      const row = rows[offset];
      if (!row) return toWidth([], width);
      const { lead, name, style, figures } = this.partsOf(row);
      const summary = row.count === 1 ? this.session.knownSummary(row.first) : undefined;
      const time = summary && summary.failure === undefined ? duration(summary.milliseconds).padStart(6) : "";
      const room = Math.max(0, width - 3 - plainText(figures).length - time.length);
      const side = this.sideOf(row);
      const title = toWidth([{ text: shortened(name, room - side.length) + side, style }], room);
      const line = toWidth([...lead, ...title, ...figures, { text: time, style: STYLES.grey }], width);
      return row.first === selected?.first ? [{ text: plainText(line), style: STYLES.inverse }] : line;
    });
  }

  /** The incoming pass, the row before it if there is room, and as many after it as fit. */
  strip(width: number): Line {
    const { rows } = this;
    const { position, incoming } = this.session.pipeline;
    const current = incoming ? rowHolding(rows, position) : rows.length;
    const item = (row: ListRow): Line => {
      const { lead, name, style, figures } = this.partsOf(row);
      return [
        ...lead,
        { text: name + this.sideOf(row), style },
        ...(row.first === position ? figures : []),
        { text: " " },
      ];
    };
    const items = incoming ? [item(rows[current])] : [[{ text: " > the end", style: LOOKS.incoming.style }]];
    const fits = (more: Line): boolean => plainText([...items.flat(), ...more]).length <= width;
    if (current > 0 && fits(item(rows[current - 1]))) items.unshift(item(rows[current - 1]));
    for (let next = current + 1; next < rows.length && fits(item(rows[next])); next++) items.push(item(rows[next]));
    return toWidth(items.flat(), width);
  }
}
