/** The whole terminal. blessed sets it up and reads its keys; the rows, which tools hand over finished, are written here. */
import { once } from "node:events";
import { createRequire } from "node:module";
import blessed from "blessed";
import { type Io, wantsColor } from "../../host/command/io.js";
import { type Line, toAnsi } from "./styled-text.js";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** What fills the screen. It is drawn again after each key and click. */
export interface View {
  /** A typed character, or a name such as `up`, `enter`, `escape`, `C-r`, `wheelup`. */
  key(key: string): void;
  click(column: number, row: number): void;
  /** `hasTints` says whether lines can have a dark tint behind them. */
  render(size: Size, hasTints: boolean): readonly Line[];
}

export interface ViewHost {
  /** Something on the screen is out of date. */
  redraw(): void;
  quit(): void;
  /** Gives the terminal back as it was while `work` runs, as for another program. */
  suspend<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** blessed misreads newer terminfo files, so it gets its own, and we keep to what every terminal of the xterm kind does. */
function useBundledTerminfo(): void {
  const path = createRequire(import.meta.url).resolve("blessed/usr/xterm-256color");
  (blessed as unknown as { Tput: { prototype: { _prefix(): string } } }).Tput.prototype._prefix = () => path;
}

function keyName(
  character: string | undefined,
  key: { full?: string; ctrl?: boolean; meta?: boolean },
): string | undefined {
  if (character && !key.ctrl && !key.meta && /^\P{Cc}+$/u.test(character)) return character;
  // blessed reports a carriage return as both `enter` and `return`.
  return key.full === "return" ? undefined : key.full;
}

interface Display {
  readonly screen: blessed.Widgets.Screen;
  /** The rows that are on it. */
  shown: readonly string[];
}

/** Writes the rows that have changed. blessed's own drawing would first take them apart into cells, which triples a frame's time. */
function paint(display: Display, rows: readonly string[]): void {
  const changes = rows.map((row, index) => {
    if (row === display.shown[index]) return "";
    const trimmed = row.trimEnd();
    return `\x1b[${index + 1};1H${trimmed}${trimmed === row ? "" : "\x1b[K"}`;
  });
  display.shown = rows;
  // Wrapping is off meanwhile, in case the terminal takes some character to be wider than we do.
  if (changes.some(Boolean)) display.screen.program.write(`\x1b[?7l${changes.join("")}\x1b[?7h`);
}

/** Takes over the terminal. `onChange` is called after each event, which the view has had by then. */
function openDisplay(view: Pick<View, "key" | "click">, onChange: () => void): Display {
  const screen = blessed.screen({ terminal: "xterm-256color", fullUnicode: true, forceUnicode: true, smartCSR: false });
  const display: Display = { screen, shown: [] };
  const press = (key: string | undefined): void => {
    if (key !== undefined) view.key(key);
    onChange();
  };
  screen.on("keypress", (character, key) => press(keyName(character, key)));
  screen.on("mouse", ({ action, x, y }) => {
    if (action.startsWith("wheel")) press(action);
    if (action !== "mousedown") return;
    view.click(x, y);
    onChange();
  });
  screen.on("resize", () => {
    display.shown = [];
    onChange();
  });
  return display;
}

/** Shows the view until it quits or a signal arrives. blessed restores the terminal too if the process dies. */
export async function showView(io: Io, open: (host: ViewHost) => View): Promise<void> {
  if (io.interruption().aborted) return;
  useBundledTerminfo();
  const hasColor = wantsColor(io, io.stdout);
  const hasTints = hasColor && /256|direct|kitty|alacritty/.test(io.env.TERM ?? "");
  const closer = new AbortController();
  const quit = (): void => closer.abort();
  let display: Display | undefined;
  let isDrawDue = false;
  const redraw = (): void => {
    if (!isDrawDue) setImmediate(draw);
    isDrawDue = true;
  };
  const draw = (): void => {
    isDrawDue = false;
    if (closer.signal.aborted || !display) return;
    const { screen } = display;
    const rows = view.render({ width: Number(screen.width), height: Number(screen.height) }, hasTints);
    paint(
      display,
      rows.slice(0, Number(screen.height)).map((row) => toAnsi(row, hasColor)),
    );
  };
  const attach = (): void => {
    if (closer.signal.aborted) return;
    const key = (name: string): void => (closer.signal.aborted ? undefined : view.key(name));
    display = openDisplay({ key, click: (column, row) => view.click(column, row) }, redraw);
    redraw();
  };
  const detach = (): void => {
    display?.screen.destroy();
    display = undefined;
  };
  const suspend: ViewHost["suspend"] = (work) => {
    detach();
    return work().finally(attach);
  };
  const view = open({ redraw, quit, suspend });
  io.interruption().addEventListener("abort", quit);
  try {
    attach();
    if (!closer.signal.aborted) await once(closer.signal, "abort");
  } finally {
    detach();
  }
}
