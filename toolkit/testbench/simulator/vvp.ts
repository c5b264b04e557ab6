/** A running vvp: what is sent to it, what comes back, and each way in which it can end. */
import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, readSync, writeSync } from "node:fs";
import { clearInterval, clearTimeout, setInterval, setTimeout } from "node:timers";
import { quoteOutput } from "../../host/processes/run-tool.js";
import { onExit } from "./on-exit.js";
import { listen, type Pipe } from "./pipes.js";
import { MARK, REPORT } from "./protocol.js";

const POLL_SECONDS = 0.1;
const GRACE_MILLISECONDS = 2000;
const DESIGN_ERROR = /^(?:ERROR|FATAL): (.+:\d+:.*)\n(?:(?:.*\n){0,20}? +Time: (\d+) +Scope: (.*))?/m;

export interface Pause {
  readonly kind: "pause";
  readonly ticks: bigint;
  readonly isReadWrite: boolean;
  /** The counters that ran out. */
  readonly counters: readonly number[];
  readonly prefetched: readonly string[];
}

export interface Ending {
  readonly kind: "finish" | "fatal" | "crash" | "hang" | "starved" | "stopped";
  readonly ticks?: bigint;
  readonly detail?: string;
}

export interface VvpOptions {
  readonly command: readonly string[];
  readonly cwd: string;
  readonly commands: Pipe;
  readonly answers: Pipe;
  readonly reports: Pipe;
  readonly hangSeconds: number;
  /** Extra time to allow for loading. */
  readonly loadSeconds: number;
  onOutput(text: string): void;
}

export class Vvp {
  isPaused = false;
  private readonly child: ChildProcess;
  private readonly closed: Promise<Ending>;
  private readonly buffer = Buffer.allocUnsafe(1 << 16);
  private ending?: Ending;
  private lastTicks?: bigint;
  private hasClosed = false;
  private deliver?: (report: Pause | Ending) => void;
  private unread = "";
  private errorOutput = "";
  private counters: number[] = [];
  // Time is counted in polls and not by the clock, so that a suspended job is not taken for a hung one.
  private silentSeconds: number;
  private workingSeconds = 0;
  private killer?: NodeJS.Timeout;

  constructor(private readonly options: VvpOptions) {
    const { command, cwd, commands, answers, reports } = options;
    this.silentSeconds = -options.loadSeconds;
    this.child = spawn(command[0], command.slice(1), {
      cwd,
      stdio: [commands.reader, reports.writer, "pipe", answers.writer],
    });
    closeSync(commands.reader);
    closeSync(answers.writer);
    closeSync(reports.writer);
    const reportsClosed = listen(reports, (text) => this.receive(text));
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.errorOutput = (this.errorOutput + text).slice(-2000);
      options.onOutput(text);
    });
    this.child.on("error", (problem) => {
      this.errorOutput += problem.message;
    });
    const forget = onExit(() => this.child.kill("SIGKILL"));
    const watchdog = setInterval(() => this.poll(), POLL_SECONDS * 1000);
    this.closed = new Promise((resolve) => {
      this.child.on("close", async (status, signal) => {
        await reportsClosed;
        forget();
        clearInterval(watchdog);
        clearTimeout(this.killer);
        resolve(this.conclude(signal ?? `status ${status}`));
      });
    });
  }

  /** Sends commands that end in the run flag, or none at the start, and waits for the next pause. */
  resume(commands: string): Promise<Pause | Ending> {
    if (this.hasClosed) return this.closed;
    this.isPaused = false;
    this.send(commands);
    return new Promise((resolve) => {
      this.deliver = resolve;
    });
  }

  /** Sends commands that end in a query. Blocking is safe, as no part of the design runs meanwhile. Undefined if vvp is gone. */
  ask(commands: string): string | undefined {
    if (!this.send(commands)) return undefined;
    let answer = "";
    while (!answer.endsWith("\n")) {
      const length = readSync(this.options.answers.reader, this.buffer);
      if (length === 0) return undefined;
      answer += this.buffer.toString("latin1", 0, length);
    }
    return answer.trimEnd();
  }

  /** Ends the simulation in good order if it can, so that the waveform is whole, and waits until the process is gone. */
  stop(reason: Ending = { kind: "stopped" }): Promise<Ending> {
    if (this.hasClosed || this.killer) return this.closed;
    this.ending ??= reason;
    // The end of its input finishes a paused vvp, and with -n an interrupt finishes a running one.
    closeSync(this.options.commands.writer);
    if (!this.isPaused) this.child.kill("SIGINT");
    this.isPaused = false;
    this.killer = setTimeout(() => this.child.kill("SIGKILL"), GRACE_MILLISECONDS);
    return this.closed;
  }

  private send(text: string): boolean {
    if (this.hasClosed || this.killer) return false;
    try {
      for (let sent = 0; sent < text.length; )
        sent += writeSync(this.options.commands.writer, text.slice(sent), null, "latin1");
      return true;
    } catch (problem) {
      if ((problem as NodeJS.ErrnoException).code === "EPIPE") return false;
      throw problem;
    }
  }

  private receive(text: string): void {
    this.unread += text;
    for (;;) {
      const start = this.unread.indexOf(MARK);
      const end = start < 0 ? -1 : this.unread.indexOf("\n", start);
      if (end < 0) break;
      const [printed, line] = [this.unread.slice(0, start), this.unread.slice(start + MARK.length, end)];
      this.unread = this.unread.slice(end + 1);
      if (printed) this.print(printed);
      this.handleReport(line[0], line.slice(1));
    }
    // A design that prints without end must not fill the memory. The tail stays, as an error takes several lines.
    const cut = this.unread.length > 1 << 20 ? this.unread.lastIndexOf("\n", this.unread.length - 4096) + 1 : 0;
    if (cut > 0) this.print(this.unread.slice(0, cut));
    this.unread = this.unread.slice(cut);
  }

  private print(text: string): void {
    const [, message, ticks, scope] = DESIGN_ERROR.exec(text) ?? [];
    this.options.onOutput(text.replace(/^VCD info: dumpfile .*\n/m, ""));
    if (message === undefined) return;
    const detail = `${message.trimEnd()}${scope ? ` (in ${scope})` : ""}`;
    // vvp goes on after $error.
    void this.stop({ kind: "fatal", detail, ticks: ticks === undefined ? undefined : BigInt(ticks) });
  }

  private handleReport(letter: string, text: string): void {
    this.workingSeconds += Math.max(0, this.silentSeconds);
    this.silentSeconds = 0;
    if (letter === REPORT.counter) this.counters.push(Number(text));
    else if (letter === REPORT.starved) this.ending ??= { kind: "starved" };
    else if (letter === REPORT.end) this.lastTicks = BigInt(text);
    else if (letter === REPORT.pause && !this.ending) {
      const [ticks, phase, first, ...prefetched] = text.split(" ");
      const { counters } = this;
      if (first !== "-1") counters.push(Number(first));
      this.counters = [];
      this.isPaused = true;
      this.deliver?.({ kind: "pause", ticks: BigInt(ticks), isReadWrite: phase === "1", counters, prefetched });
    }
  }

  private poll(): void {
    if (this.isPaused) return;
    this.silentSeconds += POLL_SECONDS;
    // The harness's heartbeats grow apart as the run goes on.
    const isHung = this.silentSeconds > this.options.hangSeconds + this.workingSeconds / 4;
    if (isHung) void this.stop({ kind: "hang" });
  }

  private conclude(cause: string): Ending {
    this.hasClosed = true;
    const lastOutput = this.errorOutput || this.unread;
    if (this.unread) this.print(this.unread);
    if (!this.killer) closeSync(this.options.commands.writer);
    closeSync(this.options.answers.reader);
    const isOrderly = this.lastTicks !== undefined && cause === "status 0";
    const ending =
      this.ending ?? (isOrderly ? { kind: "finish" } : { kind: "crash", detail: cause + quoteOutput(lastOutput) });
    const report = { ...ending, ticks: ending.ticks ?? this.lastTicks };
    this.deliver?.(report);
    return report;
  }
}
