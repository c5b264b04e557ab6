import { basename } from "node:path";
import { DiffPane } from "../../../terminal/screen/diff-pane.js";
import { type Line, STYLES, toWidth, wrapLine } from "../../../terminal/screen/styled-text.js";
import type { Size } from "../../../terminal/screen/terminal.js";
import { isChanging, OWN_COMPONENTS } from "../engine/engine.js";
import type { ListRow } from "../quiet-runs.js";
import type { Session } from "../session.js";
import { Contents, type LoadedView } from "./contents.js";
import { HELP, HINTS, type Keys, keyLine } from "./keys.js";
import { PassList } from "./pass-list.js";
import { drawPlot } from "./plot.js";
import type { Prompt } from "./prompt.js";
import { remarksPanel } from "./remarks.js";
import { prose, type Sheet } from "./sheet.js";
import { statusLine } from "./status.js";

export type ViewKind = LoadedView | "plot" | "help" | "problem";

/** From this width the list fits beside a pane that shows most lines whole. */
const LIST_FITS = 110;
/** From this width of the pane, the remarks stand at its side and not under it. */
const REMARKS_FIT = 140;
const REMARKS_WIDTH = 52;
const MOST_NOTICE_ROWS = 5;
export const RELOADING = "Reloading… This is the old state.";
const WAITING = prose("working…");
const BORDER = { text: "│", style: STYLES.grey };

/** Where everything goes on the screen. */
export class Layout {
  readonly pane = new DiffPane();
  readonly list: PassList;
  readonly contents: Contents;
  view: ViewKind;
  prompt?: Prompt;
  message = "";
  /** Why the last reload failed, until one succeeds. */
  problem?: Sheet;
  /** While passes go by, their diffs are not fetched. The source stays in view until the first stop. */
  motion?: "opening" | "running";
  hasRemarks = true;
  /** Undefined until the user says, and then the width decides. */
  private wantsList?: boolean;
  private shownKey = "";
  private isPaneOld = false;
  private size: Size = { width: 80, height: 24 };
  private paneTop = 1;

  constructor(
    private readonly session: Session,
    redraw: () => void,
  ) {
    this.list = new PassList(session);
    this.contents = new Contents(session, redraw);
    this.view = this.homeView;
  }

  /** The view that Esc returns to. */
  get homeView(): ViewKind {
    return this.session.tracks.length > 1 ? "against" : "diff";
  }

  private get listWidth(): number {
    const { width } = this.size;
    const isShown = this.list.selected !== undefined || (this.wantsList ?? width >= LIST_FITS);
    return isShown ? Math.min(46, width - 1, Math.max(38, Math.floor(width * 0.4))) : 0;
  }

  toggleList(): void {
    this.wantsList = this.listWidth === 0;
  }

  /** Moves the pane's cursor, or returns the row of the list that was hit. */
  click(column: number, row: number): ListRow | undefined {
    if (column < this.listWidth) return this.list.visibleRows(this.size.height - 3)[row - 1];
    if (row >= this.paneTop && row < this.paneTop + this.pane.size.height) this.pane.click(row - this.paneTop);
    return undefined;
  }

  private subject(): string {
    const { session } = this;
    const { position, incoming, entries } = session.pipeline;
    const summary = session.knownSummary(position);
    const effect =
      summary?.failure !== undefined ? " fails" : summary && !isChanging(summary) ? " changes nothing" : "";
    const distance = session.knownDistance(position);
    const step = incoming ? `${position + 1}/${entries.length} ${incoming.label}` : "the end";
    const side = session.tracks.length > 1 ? ` (${session.trackAt(position).side === 0 ? "first" : "second"})` : "";
    const [before, after] = (incoming ? ["before", "after"] : ["at", "at"]).map((word) => `${word} ${step}${side}`);
    return {
      diff: step + side + effect,
      against: `${step}${effect === " fails" ? side + effect : distance && !isChanging(distance) ? ": no difference" : ": - first, + second"}`,
      program: `the program ${before}`,
      verilog: `the Verilog${side}, if the rest is accepted`,
      results: `the results ${after}`,
      schedule: `the schedule ${after}`,
      remarks: `the remarks of ${step}${side}`,
      plot: "the whole design after each pass",
      help: "keys",
      problem: "the reload failed",
    }[this.view];
  }

  private header(): Line {
    const { focus, tracks, settings } = this.session;
    const place = ` ${this.pane.position} `.slice(0, this.size.width);
    const room = Math.max(0, this.size.width - place.length);
    const rest = `${focus === OWN_COMPONENTS ? "" : ` ${focus}`}${settings.against === undefined ? "" : ` against ${settings.against || "no flags"}`}`;
    const { file } = tracks[0].settings;
    const [whole, brief] = [file, basename(file)].map((name) => ` ${this.subject()} │ ${name}${rest}`);
    return [
      ...toWidth([{ text: whole.length <= room ? whole : brief, style: "1;7" }], room, 0, STYLES.inverse),
      { text: place, style: STYLES.inverse },
    ];
  }

  private hints(): Keys {
    const { position, incoming } = this.session.pipeline;
    if (this.prompt) return this.prompt.menu ? HINTS.menu : HINTS.question;
    if (this.list.selected !== undefined) return HINTS.list;
    if (this.view === "help" || this.view === "problem") return HINTS.reading;
    const fails = this.session.knownSummary(position)?.failure !== undefined;
    const keys: Keys = incoming ? (fails ? HINTS.failure : HINTS.pass) : HINTS.end;
    const isHome = this.view === this.homeView;
    const other: Keys = !isHome ? [["esc", "back"]] : this.view === "against" ? [["d", "this pass's diff"]] : [];
    return [...keys.slice(0, 5), ...other, ...keys.slice(5)];
  }

  private notice(): Line {
    if (this.prompt) return this.prompt.line;
    const message = this.isPaneOld ? RELOADING : this.message;
    if (message) return [{ text: ` ${message}`, style: `1;${STYLES.yellow}` }];
    if (!this.problem) return statusLine(this.session, this.view === "against");
    const advice = this.view === "problem" ? "Saving again reloads." : "This is the old state. E shows why.";
    return [{ text: ` The reload failed. ${advice}`, style: `1;${STYLES.red}` }];
  }

  /** The sheet for the pane, if it is ready, and a key that stays the same while the place in it should. */
  private sheet(width: number): readonly [string, Sheet | undefined] {
    const { view, session, contents } = this;
    if (view === "help") return [view, HELP];
    if (view === "problem") return [view, this.problem];
    if (view === "plot") return [view, drawPlot(session, width, this.list.foldsQuiet)];
    if (this.motion === "running") return ["", undefined];
    const [kind, position] = this.motion ? (["program", 0] as const) : [view, session.pipeline.position];
    const sheet = contents.get(kind, position, width);
    if (sheet && position > 0 && kind === "diff") contents.get(kind, position - 1, width);
    return [contents.key(kind, position), sheet];
  }

  private paneRows({ width, height }: Size, hasTints: boolean): Line[] {
    const [key, sheet] = this.sheet(width);
    const heading = height > 1 ? (sheet?.heading ?? []) : [];
    const isSame = key === this.shownKey;
    this.paneTop += heading.length;
    this.pane.size = { width, height: height - heading.length };
    // After a reload the old text stays until the new is ready, and then so does the place in it.
    this.isPaneOld = !sheet && isSame && key !== "";
    if (!this.isPaneOld) this.pane.show(sheet ?? WAITING, isSame);
    if (!isSame && sheet?.opensAt !== undefined && sheet.opensAt >= this.pane.size.height)
      this.pane.jumpTo(sheet.opensAt);
    this.shownKey = sheet || isSame ? key : "";
    return [...heading.map((line) => toWidth(line, width)), ...this.pane.render(hasTints)];
  }

  private paneWithRemarks({ width, height }: Size, hasTints: boolean): Line[] {
    const { position } = this.session.pipeline;
    const isWanted = this.hasRemarks && this.view === "diff" && !this.motion && height >= 8;
    const remarks = isWanted ? this.contents.remarks(position) : [];
    if (remarks.length === 0) return this.paneRows({ width, height }, hasTints);
    const { file } = this.session.tracks[0].settings;
    if (width >= REMARKS_FIT) {
      const panel = remarksPanel(remarks, { width: REMARKS_WIDTH, height }, file);
      const rows = this.paneRows({ width: width - REMARKS_WIDTH - 1, height }, hasTints);
      return rows.map((row, index) => [...row, BORDER, ...(panel[index] ?? toWidth([], REMARKS_WIDTH))]);
    }
    const summary = this.session.knownSummary(position);
    // Where there is no diff to see, the remarks are the news.
    const share = summary && isChanging(summary) ? 0.3 : 0.7;
    const panel = remarksPanel(remarks, { width, height: Math.floor(height * share) }, file);
    return [...this.paneRows({ width, height: height - panel.length }, hasTints), ...panel];
  }

  render(size: Size, hasTints: boolean): Line[] {
    this.size = size;
    const { listWidth } = this;
    const height = Math.max(1, size.height - 3);
    const width = size.width - (listWidth && listWidth + 1);
    const hasStrip = listWidth === 0 && height > 4 && !["help", "problem", "plot"].includes(this.view);
    const strip = hasStrip ? [this.list.strip(width)] : [];
    this.paneTop = 1 + strip.length;
    const main = [...strip, ...this.paneWithRemarks({ width, height: height - strip.length }, hasTints)];
    const list = listWidth > 0 ? this.list.column({ width: listWidth, height }) : undefined;
    const body = list ? main.map((row, index) => [...list[index], BORDER, ...row]) : main;
    const notice = wrapLine(this.notice(), size.width, 1).slice(0, Math.min(MOST_NOTICE_ROWS, height));
    const menu = this.prompt?.menuRows({ width: size.width, height: height - notice.length + 1 }) ?? [];
    const overlay = [...menu, ...notice.map((row) => toWidth(row, size.width))];
    return [
      this.header(),
      ...body.slice(0, height + 1 - overlay.length),
      ...overlay,
      toWidth(keyLine(this.hints(), size.width), size.width),
    ];
  }
}
