/** For tests, benchmarks and screenshots: a command on a real pseudo-terminal, and the screen that it draws. */
import pty from "@lydell/node-pty";
import xterm from "@xterm/headless";

export interface PseudoTerminalOptions {
  readonly cwd: string;
  readonly width?: number;
  readonly height?: number;
  readonly env?: Readonly<Record<string, string>>;
}

/** Only a hung test waits this long. */
const PATIENCE_MILLISECONDS = 30_000;
const RECHECK_MILLISECONDS = 50;

export class PseudoTerminal {
  readonly emulator: xterm.Terminal;
  /** The exit status, once all that the command wrote is on the screen. */
  readonly exited: Promise<number>;
  private readonly child: pty.IPty;

  constructor(command: readonly string[], { cwd, width = 80, height = 24, env }: PseudoTerminalOptions) {
    const size = { cols: width, rows: height };
    const environment = { PATH: process.env.PATH ?? "", TERM: "xterm-256color", LANG: "C.UTF-8", ...env };
    this.emulator = new xterm.Terminal({ ...size, allowProposedApi: true });
    this.child = pty.spawn(command[0], command.slice(1), { ...size, cwd, name: environment.TERM, env: environment });
    this.child.onData((data) => this.emulator.write(data));
    this.exited = new Promise((resolve) =>
      this.child.onExit(({ exitCode, signal }) =>
        this.emulator.write("", () => resolve(signal ? 128 + signal : exitCode)),
      ),
    );
  }

  get text(): string {
    const { active } = this.emulator.buffer;
    return Array.from(
      { length: this.emulator.rows },
      (_, row) => active.getLine(active.baseY + row)?.translateToString(true) ?? "",
    ).join("\n");
  }

  /** Whether the normal screen is back, and the mouse is no longer reported. */
  get isRestored(): boolean {
    return this.emulator.buffer.active.type === "normal" && this.emulator.modes.mouseTrackingMode === "none";
  }

  type(keys: string): void {
    this.child.write(keys);
  }

  resize(width: number, height: number): void {
    this.emulator.resize(width, height);
    this.child.resize(width, height);
  }

  kill(signal = "SIGKILL"): void {
    this.child.kill(signal);
  }

  /** It also resolves after a short while, since what is waited for need not be on the screen. */
  private nextChange(): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        listener.dispose();
        clearTimeout(timer);
        resolve();
      };
      const [listener, timer] = [this.emulator.onWriteParsed(finish), setTimeout(finish, RECHECK_MILLISECONDS)];
    });
  }

  /** Resolves with the screen once it shows what is wanted. */
  async waitFor(wanted: string | RegExp | ((screen: string) => boolean)): Promise<string> {
    const matches = (text: string): boolean =>
      typeof wanted === "function"
        ? wanted(text)
        : typeof wanted === "string"
          ? text.includes(wanted)
          : wanted.test(text);
    for (const start = Date.now(); !matches(this.text); await this.nextChange()) {
      if (Date.now() - start > PATIENCE_MILLISECONDS)
        throw new Error(`the screen never showed ${wanted}:\n${this.text}`);
    }
    return this.text;
  }
}
