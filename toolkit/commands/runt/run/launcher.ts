import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import type { Io } from "../../../host/command/io.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { type Job, SIGNALLED } from "./executor.js";
import { PipeReader } from "./named-pipes.js";
import { signalGroup, superviseGroup } from "./process-group.js";
import { spawnShell } from "./spawn-shell.js";

interface Answer {
  readonly status: number;
  /** What the launcher itself printed first, such as "Killed". */
  readonly remark: string;
}

/** A command that takes longer than this may be waiting for room in its pipe. */
const QUICK_MILLISECONDS = 10;
/** A shell remarks on a child's death by any signal but SIGINT and SIGPIPE, so these may be signals or statuses. */
const AMBIGUOUS_STATUSES = [130, 141];
const CANNOT_EXECUTE_STATUSES = [126, 127];
/** Prints the launcher's own id if `sh -c PROGRAM` becomes the program, as some shells do, and does not wait for it. */
const PROBE = `exec 2>&1; /bin/sh -c '/bin/sh -c "echo \\$PPID"'`;

/**
 * A long-lived shell that starts commands, since forking it and not Node cuts the time of a quick test to a third. No
 * command is evaluated in it: that would change the shell's error messages, and let one test affect the next.
 */
export class Launcher {
  /** False once it has ended or been told to. */
  isUsable = true;
  private readonly child: ChildProcess;
  private readonly stdout: PipeReader;
  private readonly stderr: PipeReader;
  private readonly redirections: string;
  private readonly ended: Promise<void>;
  private failure: Error | undefined;
  private heard = "";
  private hear: ((answer: Answer) => void) | undefined;
  private shellBecomesProgram: boolean | undefined;

  constructor(
    private readonly cwd: string,
    readonly env: Io["env"],
    [stdout, stderr]: readonly string[],
  ) {
    [this.stdout, this.stderr] = [new PipeReader(stdout), new PipeReader(stderr)];
    this.redirections = `</dev/null >${shellLine([stdout])} 2>${shellLine([stderr])}`;
    this.child = spawnShell([], cwd, env, ["pipe", "pipe", "ignore"]);
    this.child.stdin?.on("error", () => {});
    this.child.stdout?.setEncoding("latin1").on("data", (text: string) => this.listen(text));
    this.ended = once(this.child, "exit")
      .catch((error) => {
        this.failure = error;
      })
      .then(() => {
        this.isUsable = false;
        this.hear?.({ status: SIGNALLED, remark: "" });
      });
  }

  /** Does what `sh -c command` does. If that is only to start a program, `words` saves a shell, and half the time. */
  async run(command: string, words: readonly string[] | undefined, job: Job): Promise<number> {
    this.shellBecomesProgram ??= Number((await this.ask(PROBE)).remark) === this.child.pid;
    const isDirect = words !== undefined && !this.shellBecomesProgram;
    const start = `${shellLine(words ?? ["/bin/sh", "-c", command, "sh"])} ${this.redirections}`;
    const { status, remark } = await this.collect(this.child, this.ask(isDirect ? start : `(exec ${start})`), job);
    if (this.failure) throw this.failure;
    if (job.stop.aborted) return SIGNALLED;
    if (words && CANNOT_EXECUTE_STATUSES.includes(status) && job.output.bytes("stderr").indexOf("sh: ") === 0) {
      // The program never started, and the message has the launcher's line number in it.
      job.output.clear();
      return this.run(command, undefined, job);
    }
    if (isDirect) return status;
    if (AMBIGUOUS_STATUSES.includes(status)) return this.runAsOwnChild(command, job);
    return status > 128 && remark !== "" ? SIGNALLED : status;
  }

  /** Also ends whatever its tests left running. */
  async close(): Promise<void> {
    signalGroup(this.child.pid, "SIGKILL");
    for (const each of [this.stdout, this.stderr]) each.close();
    await this.ended;
    for (const stream of [this.child.stdin, this.child.stdout]) stream?.destroy();
  }

  /** Only a parent can tell a signal from a status. */
  private async runAsOwnChild(command: string, job: Job): Promise<number> {
    job.output.clear();
    const writers = [this.stdout, this.stderr].map(({ path }) => openSync(path, "w"));
    const child = spawnShell(["-c", command], this.cwd, this.env, ["ignore", ...writers]);
    for (const writer of writers) closeSync(writer);
    const [status] = await this.collect(child, once(child, "exit"), job);
    signalGroup(child.pid, "SIGKILL");
    return status ?? SIGNALLED;
  }

  private async collect<T>({ pid }: ChildProcess, ending: Promise<T>, { output, stop }: Job): Promise<T> {
    const takeOut = (chunk: Buffer): void => output.add("stdout", chunk);
    const takeError = (chunk: Buffer): void => output.add("stderr", chunk);
    const timer = setTimeout(() => {
      try {
        this.stdout.follow(takeOut);
        this.stderr.follow(takeError);
      } catch (error) {
        this.failure = error as Error;
        signalGroup(pid, "SIGKILL");
      }
    }, QUICK_MILLISECONDS);
    const work = async (): Promise<T> => {
      const result = await ending.finally(() => clearTimeout(timer));
      await Promise.all([this.stdout.finish(takeOut), this.stderr.finish(takeError)]);
      return result;
    };
    try {
      return await superviseGroup(pid, stop, work(), () => {
        for (const each of [this.stdout, this.stderr]) each.abandon();
      });
    } finally {
      if (stop.aborted) this.isUsable = false;
    }
  }

  private ask(line: string): Promise<Answer> {
    return new Promise((resolve) => {
      this.hear = resolve;
      if (this.isUsable) this.child.stdin?.write(`${line}; echo "=$?"\n`);
      else resolve({ status: SIGNALLED, remark: "" });
    });
  }

  private listen(text: string): void {
    this.heard += text;
    const end = /(?:^|\n)=(\d+)\n$/.exec(this.heard);
    if (!end) return;
    const remark = this.heard.slice(0, end.index);
    this.heard = "";
    this.hear?.({ status: Number(end[1]), remark });
  }
}
