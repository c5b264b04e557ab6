/** A running simulator: what is sent to it, what comes back, and each way in which it can end. */
import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, readSync, writeSync } from "node:fs";
import { clearInterval, clearTimeout, setInterval, setTimeout } from "node:timers";
import { quoteOutput } from "../../host/processes/run-tool.js";
import { describeError, MARK, readError } from "../../simulation/simulators/marks.js";
import { type MemoryTask, memoryTaskFailure, readMemoryTask } from "../../simulation/simulators/memory-tasks.js";
import { type Exchange, type History, isSamePause } from "./history.js";
import { onExit } from "./on-exit.js";
import { listen, openPipes } from "./pipes.js";
import { REPORT } from "./protocol.js";

const POLL_SECONDS = 0.1;
const GRACE_MILLISECONDS = 2000;
/** With these, vvp loads a large design about a tenth sooner. Any C library but GNU's ignores the variable. */
const HUGE_PAGES = { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" };
/** The simulator's remarks about our own doings: the waveform's draft, and the end of the run. */
const CHATTER = /^(?:VCD info: dumpfile |\S+:\d+: \$finish called at ).*\n/gm;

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

export interface ProcessOptions {
  readonly command: readonly string[];
  readonly cwd: string;
  /** Where to make the pipes. */
  readonly folder: string;
  /** What to say again, silently, to bring the simulation to where another process had it. */
  readonly replay?: History;
  readonly hangSeconds: number;
  onOutput(text: string): void;
}

export class SimulatorProcess {
  isPaused = false;
  hasClosed = false;
  /** What is said is added to this, if it is set. */
  history?: History;
  /** The replay got other replies than the first time. */
  readonly hasDiverged: boolean = false;
  private readonly pipes: ReturnType<typeof openPipes>;
  private lastCommands = "";
  private firstError?: string;
  /** The latest report, which tells what the text after it is. */
  private lastLetter = "";
  private memoryTask?: MemoryTask;
  private lastPrinted = "";
  private hasCalledFinish = false;
  private readonly child: ChildProcess;
  private readonly closed: Promise<Ending>;
  private readonly buffer = Buffer.allocUnsafe(1 << 16);
  private ending?: Ending;
  private lastTicks?: bigint;
  private deliver?: (report: Pause | Ending) => void;
  private unread = "";
  private errorOutput = "";
  private counters: number[] = [];
  // Time is counted in polls and not by the clock, so that a suspended job is not taken for a hung one.
  private silentSeconds = Number.NEGATIVE_INFINITY;
  private workingSeconds = 0;
  private killer?: NodeJS.Timeout;

  constructor(private readonly options: ProcessOptions) {
    const { command, cwd, replay } = options;
    this.pipes = openPipes(options.folder);
    const { commands, answers, reports } = this.pipes;
    this.child = spawn(command[0], command.slice(1), {
      cwd,
      env: { ...HUGE_PAGES, ...process.env },
      stdio: [commands.reader, reports.writer, replay ? reports.writer : "pipe", answers.writer],
    });
    closeSync(commands.reader);
    closeSync(answers.writer);
    closeSync(reports.writer);
    if (replay) [this.hasDiverged, this.isPaused] = [!replay.exchanges.every((each) => this.repeat(each)), true];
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

  /** From now on the process must make progress, once it has had this long to load. */
  expectProgress(loadSeconds: number): void {
    this.silentSeconds = -loadSeconds;
  }

  /** Sends commands that end in the run flag, or none at the start, and waits for the next pause. */
  resume(commands: string): Promise<Pause | Ending> {
    if (this.hasClosed) return this.closed;
    this.isPaused = false;
    this.lastCommands = commands;
    this.send(commands);
    return new Promise((resolve) => {
      this.deliver = resolve;
    });
  }

  /** Sends commands that end in a query. Blocking is safe, as no part of the design runs meanwhile. Undefined if the process is gone. */
  ask(commands: string): string | undefined {
    if (!this.send(commands)) return undefined;
    let answer = "";
    while (!answer.endsWith("\n")) {
      const length = readSync(this.pipes.answers.reader, this.buffer);
      if (length === 0) return undefined;
      answer += this.buffer.toString("latin1", 0, length);
    }
    this.history?.addQuery(commands, answer.trim());
    return answer.trim();
  }

  /** Ends the process with no further word from the design, as another has taken over. */
  discard(): Promise<Ending> {
    this.child.kill("SIGKILL");
    return this.stop();
  }

  /** Ends the simulation in good order if it can, so that the waveform is whole, and waits until the process is gone. */
  stop(reason: Ending = { kind: "stopped" }): Promise<Ending> {
    if (this.hasClosed || this.killer) return this.closed;
    this.ending ??= reason;
    // The end of its input finishes a paused simulator, and an interrupt finishes a running one.
    closeSync(this.pipes.commands.writer);
    if (!this.isPaused) this.child.kill("SIGINT");
    this.isPaused = false;
    this.killer = setTimeout(() => this.child.kill("SIGKILL"), GRACE_MILLISECONDS);
    return this.closed;
  }

  /** False if the reply is another than before. */
  private repeat({ commands, isQuery, reply }: Exchange): boolean {
    if (isQuery) return this.ask(commands) === reply;
    const mark = MARK + REPORT.pause;
    this.send(commands);
    for (let text = ""; ; ) {
      const length = readSync(this.pipes.reports.reader, this.buffer);
      if (length === 0) return false;
      text += this.buffer.toString("latin1", 0, length);
      const start = text.indexOf(mark);
      if (start >= 0 && text.endsWith("\n")) return isSamePause(text.slice(start + mark.length, -1), reply);
      if (start < 0) text = text.slice(-mark.length);
    }
  }

  private send(text: string): boolean {
    if (this.hasClosed || this.killer) return false;
    try {
      for (let sent = 0; sent < text.length; )
        sent += writeSync(this.pipes.commands.writer, text.slice(sent), null, "latin1");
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
    this.options.onOutput(text.replace(CHATTER, ""));
    this.lastPrinted = text;
    // After a marked error, the simulator ends by itself.
    if (this.lastLetter === REPORT.error) this.firstError ??= describeError(text);
    const failure = this.memoryTask && memoryTaskFailure(this.memoryTask, this.options.cwd);
    if (!failure) return;
    this.firstError ??= [readError(text).place, failure].filter(Boolean).join(": ");
    void this.stop({ kind: "fatal" });
  }

  private handleReport(letter: string, text: string): void {
    this.workingSeconds += Math.max(0, this.silentSeconds);
    this.silentSeconds = 0;
    if (this.lastLetter === REPORT.error) this.firstError ??= "$error or $fatal";
    if (letter !== REPORT.end) this.lastPrinted = "";
    this.lastLetter = letter;
    this.memoryTask = letter === REPORT.memoryTask ? readMemoryTask(text) : undefined;
    if (this.memoryTask) this.history?.addMemoryTask(this.memoryTask, this.options.cwd);
    if (letter === REPORT.counter) this.counters.push(Number(text));
    else if (letter === REPORT.error) this.ending ??= { kind: "fatal" };
    else if (letter === REPORT.finish) this.hasCalledFinish = true;
    else if (letter === REPORT.starved) this.ending ??= { kind: "starved" };
    else if (letter === REPORT.unsettled) this.ending ??= { kind: "hang" };
    else if (letter === REPORT.pause && this.ending) void this.stop();
    else if (letter === REPORT.end) this.lastTicks = BigInt(text);
    else if (letter === REPORT.pause) {
      const [ticks, phase, first, ...prefetched] = text.split(" ");
      const { counters } = this;
      if (first !== "-1") counters.push(Number(first));
      this.counters = [];
      this.history?.addPause(this.lastCommands, text);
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
    if (!this.killer) closeSync(this.pipes.commands.writer);
    closeSync(this.pipes.answers.reader);
    const isOrderly = this.lastTicks !== undefined && cause === "status 0";
    // An error in the design's last time step counts, though the test had ended by then.
    if (this.firstError !== undefined) this.ending = { kind: "fatal", detail: this.firstError };
    const finish: Ending = { kind: "finish", detail: this.hasCalledFinish ? undefined : quoteOutput(this.lastPrinted) };
    const ending = this.ending ?? (isOrderly ? finish : { kind: "crash", detail: cause + quoteOutput(lastOutput) });
    const report = { ...ending, ticks: this.lastTicks };
    this.deliver?.(report);
    return report;
  }
}
