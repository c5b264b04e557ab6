import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Io } from "../../../host/command/io.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { type Job, SIGNALLED } from "./executor.js";
import { PipeReader } from "./named-pipes.js";
import { signalGroup, superviseGroup } from "./process-group.js";
import { spawnShell } from "./spawn-shell.js";
import type { Stream } from "./test-output.js";

interface Answer {
  readonly status: number;
  /** What the launcher itself printed first, such as "Killed". */
  readonly remark: string;
}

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
  private readonly readers: PipeReader[] = [];
  private readonly ended: Promise<void>;
  private failure: Error | undefined;
  private heard = "";
  private hear: ((answer: Answer) => void) | undefined;
  private shellBecomesProgram: boolean | undefined;

  constructor(
    private readonly cwd: string,
    readonly env: Io["env"],
    private readonly pipes: Readonly<Record<Stream, string>>,
  ) {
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
    const redirections = `</dev/null >${shellLine([this.pipes.stdout])} 2>${shellLine([this.pipes.stderr])}`;
    const start = `${shellLine(words ?? ["/bin/sh", "-c", command, "sh"])} ${redirections}`;
    this.readPipes(job);
    const { status, remark } = await this.collect(this.child, this.ask(isDirect ? start : `(exec ${start})`), job);
    if (this.failure) throw this.failure;
    if (job.stop.aborted) return SIGNALLED;
    if (words && CANNOT_EXECUTE_STATUSES.includes(status) && job.output.bytes("stderr").indexOf("sh: ") === 0) {
      // The program never started, and the message has the launcher's line number in it.
      return this.run(command, undefined, job);
    }
    if (isDirect) return status;
    if (AMBIGUOUS_STATUSES.includes(status)) return this.runAsOwnChild(command, job);
    return status > 128 && remark !== "" ? SIGNALLED : status;
  }

  /** Also ends whatever its tests left running. */
  async close(): Promise<void> {
    signalGroup(this.child.pid, "SIGKILL");
    for (const reader of this.readers) reader.abandon();
    await this.ended;
    for (const stream of [this.child.stdin, this.child.stdout]) stream?.destroy();
  }

  /** Only a parent can tell a signal from a status. */
  private async runAsOwnChild(command: string, job: Job): Promise<number> {
    this.readPipes(job);
    const writers = this.readers.map(({ writer }) => writer);
    const child = spawnShell(["-c", command], this.cwd, this.env, ["ignore", ...writers]);
    const [status] = await this.collect(child, once(child, "exit"), job);
    signalGroup(child.pid, "SIGKILL");
    return status ?? SIGNALLED;
  }

  /** Starts the job's output afresh. */
  private readPipes({ output }: Job): void {
    output.clear();
    this.readers.length = 0;
    for (const stream of ["stdout", "stderr"] as const)
      this.readers.push(new PipeReader(this.pipes[stream], (chunk) => output.add(stream, chunk)));
  }

  private async collect<T>({ pid }: ChildProcess, ending: Promise<T>, { stop }: Job): Promise<T> {
    const work = ending.finally(() => Promise.all(this.readers.map((reader) => reader.finish())));
    const result = await superviseGroup(pid, stop, work, () => {
      for (const reader of this.readers) reader.abandon();
    });
    if (stop.aborted) this.isUsable = false;
    return result;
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
