/** The whole terminal, through blessed. Tools hand it finished rows, since blessed rescans all that it is given. */
import { createRequire } from "node:module";
import blessed from "blessed";
import { type Io, wantsColor } from "../../host/command/io.js";
import { type Line, toAnsi } from "./styled-text.js";

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface TerminalListener {
  /** A typed character, or a name such as `up`, `enter`, `escape`, `C-r`, `wheelup`. */
  key(key: string): void;
  click?(column: number, row: number): void;
  resize(): void;
}

export interface Terminal extends Size {
  /** Whether lines can have a dark tint behind them. */
  readonly hasTints: boolean;
  draw(rows: readonly Line[]): void;
  close(): void;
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

/** The caller must `close` it, whatever happens; blessed restores the terminal too if the process dies. */
export function openTerminal(io: Io, listener: TerminalListener): Terminal {
  useBundledTerminfo();
  const screen = blessed.screen({ terminal: "xterm-256color", fullUnicode: true, forceUnicode: true, smartCSR: false });
  // Lines and dots then go out as themselves, and not through the old alternate character set.
  Object.assign(screen.tput, { brokenACS: true });
  const box = blessed.box({ parent: screen, width: "100%", height: "100%", tags: false, wrap: false });
  const hasColor = wantsColor(io, io.stdout);
  screen.on("keypress", (character, key) => {
    const name = keyName(character, key);
    if (name !== undefined) listener.key(name);
  });
  screen.on("mouse", ({ action, x, y }) => {
    if (action === "mousedown") listener.click?.(x, y);
    else if (action.startsWith("wheel")) listener.key(action);
  });
  screen.on("resize", () => listener.resize());
  let isOpen = true;
  return {
    get width() {
      return Number(screen.width);
    },
    get height() {
      return Number(screen.height);
    },
    hasTints: hasColor && /256|direct|kitty|alacritty/.test(io.env.TERM ?? ""),
    draw(rows) {
      if (!isOpen) return;
      box.setContent(rows.map((row) => toAnsi(row, hasColor)).join("\n"));
      screen.render();
    },
    close() {
      if (isOpen) screen.destroy();
      isOpen = false;
    },
  };
}
