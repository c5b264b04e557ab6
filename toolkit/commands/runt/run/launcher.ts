import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Environment } from "../../../host/command/io.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { type Job, SIGNALLED } from "./executor.js";
import { PipeReader } from "./named-pipes.js";
import { hasMembers, signalGroup, superviseGroup } from "./process-group.js";
import { spawnShell, withInput } from "./spawn-shell.js";
import { STREAMS, type Stream } from "./test-output.js";

interface Answer {
  readonly status: number;
  /** What the launcher printed first. */
  readonly text: string;
}

/** What the system's `sh` can do. Each is found out once, by the first launcher that needs to know. */
export interface ShellTraits {
  /** `sh -c PROGRAM` waits for the program, where some shells become it. */
  waitsForProgram?: Promise<boolean>;
  /** `jobs` tells a signal from a status, and `env` can give a background job its signals back. */
  reportsJobs?: Promise<boolean>;
}

/** The launcher's `$0`, by which its own complaints are told from those of any shell that a test starts. */
const OWN_NAME = "/runt-launcher/sh";
const CANNOT_EXECUTE_STATUSES = [126, 127];
/** Those that a test might send to its whole group. */
const SIGNALS = ["HUP", "INT", "QUIT", "USR1", "USR2", "PIPE", "ALRM", "TERM"];

/**
 * `$?` is 130 both after `exit 130` and after SIGINT, and a golden file records the difference. Only `jobs` knows it, and
 * only of a background job.
 */
function asJob(command: string, redirections = ""): string {
  const start = shellLine(["/usr/bin/env", `--default-signal=${SIGNALS}`, "/bin/sh", "-c", command, "sh"]);
  return `trap '' ${SIGNALS.join(" ")}; ${start} ${redirections} & wait $!; jobs; trap - ${SIGNALS.join(" ")}`;
}

function statusOfJob({ text }: Answer): number {
  const done = /^\[\d+\][ +-]*Done(?:\((\d+)\))?/.exec(text);
  return done ? Number(done[1] ?? 0) : SIGNALLED;
}

/**
 * A long-lived shell that starts commands, since forking it and not Node cuts the time of a quick test to a third. No
 * command is evaluated in it: that would change the shell's error messages, and let one test affect the next.
 */
export class Launcher {
  /** False once it has ended or been told to. */
  isUsable = true;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private readers: PipeReader[] = [];
  /** The process groups in which tests have left something running. */
  private readonly groups: (number | undefined)[];
  private failure: Error | undefined;
  private heard = "";
  private hear: ((answer: Answer) => void) | undefined;

  constructor(
    private readonly cwd: string,
    readonly env: Environment,
    private readonly pipes: Readonly<Record<Stream, string>>,
    private readonly traits: ShellTraits,
  ) {
    this.child = spawnShell([], cwd, env, ["pipe", "pipe", "ignore"], OWN_NAME);
    this.groups = [this.child.pid];
    this.child.stdin?.on("error", () => {});
    this.child.stdout?.setEncoding("latin1").on("data", (text: string) => this.listen(text));
    this.ended = once(this.child, "exit")
      .catch((error) => {
        this.failure = error;
      })
      .then(() => {
        this.isUsable = false;
        this.hear?.({ status: SIGNALLED, text: "" });
      });
  }

  /** Does what `sh -c command` does. If that is only to start a program, `words` saves a shell, and half the time. */
  async run(command: string, words: readonly string[] | undefined, job: Job, input = "/dev/null"): Promise<number> {
    const redirections = `<${shellLine([input])} >${shellLine([this.pipes.stdout])} 2>${shellLine([this.pipes.stderr])}`;
    if (words && (await this.waitsForProgram())) {
      // A new shell would not remember where it last found the program.
      const status = await this.launch(`hash -r; ${shellLine(words)} ${redirections}`, (it) => it.status, job);
      const neverStarted =
        CANNOT_EXECUTE_STATUSES.includes(status) && job.output.bytes("stderr").indexOf(OWN_NAME) === 0;
      if (!neverStarted) return status;
      // The message must be that of `sh -c`.
      job.output.clear();
    }
    if (await this.reportsJobs()) return this.launch(asJob(command, redirections), statusOfJob, job);
    return this.runAsOwnChild(withInput(command, input), job);
  }

  /** Also ends whatever its tests left running. */
  async close(): Promise<void> {
    for (const group of this.groups) signalGroup(group, "SIGKILL");
    for (const reader of this.readers) reader.abandon();
    await this.ended;
    for (const stream of [this.child.stdin, this.child.stdout]) stream?.destroy();
  }

  private waitsForProgram(): Promise<boolean> {
    this.traits.waitsForProgram ??= this.ask(`/bin/sh -c '/bin/sh -c "echo \\$PPID"'`).then(
      ({ text }) => text !== "" && Number(text) !== this.child.pid,
    );
    return this.traits.waitsForProgram;
  }

  private reportsJobs(): Promise<boolean> {
    this.traits.reportsJobs ??= this.ask(`${asJob("exit 130")}; ${asJob("kill -s INT $$")}`).then(
      (answer) => statusOfJob(answer) === 130 && /\n.*Interrupt/.test(answer.text),
    );
    return this.traits.reportsJobs;
  }

  private async launch(line: string, statusOf: (answer: Answer) => number, job: Job): Promise<number> {
    if (job.stop.aborted) return SIGNALLED;
    this.readPipes(job);
    const status = await this.collect(this.child, this.ask(line).then(statusOf), job);
    if (this.failure) throw this.failure;
    return status;
  }

  /** The slow way to tell a signal from a status. */
  private async runAsOwnChild(command: string, job: Job): Promise<number> {
    this.readPipes(job);
    const writers = this.readers.map(({ writer }) => writer);
    const child = spawnShell(["-c", command], this.cwd, this.env, ["ignore", ...writers]);
    const ending = once(child, "exit").then(([status]) => status ?? SIGNALLED);
    const status = await this.collect(child, ending, job);
    if (hasMembers(child.pid)) this.groups.push(child.pid);
    return status;
  }

  private readPipes({ output }: Job): void {
    this.readers = STREAMS.map((stream) => new PipeReader(this.pipes[stream], (chunk) => output.add(stream, chunk)));
  }

  private async collect({ pid }: ChildProcess, ending: Promise<number>, job: Job): Promise<number> {
    const work = ending
      .then((status) => {
        job.onShellEnd?.(status);
        return status;
      })
      .finally(() => Promise.all(this.readers.map((reader) => reader.finish())));
    const status = await superviseGroup(pid, job.stop, work, () => {
      for (const reader of this.readers) reader.abandon();
    });
    if (job.stop.aborted) this.isUsable = false;
    return status;
  }

  private ask(line: string): Promise<Answer> {
    return new Promise((resolve) => {
      this.hear = resolve;
      if (this.isUsable) this.child.stdin?.write(`${line}; echo "=$?"\n`);
      else resolve({ status: SIGNALLED, text: "" });
    });
  }

  private listen(text: string): void {
    this.heard += text;
    const end = /(?:^|\n)=(\d+)\n$/.exec(this.heard);
    if (!end) return;
    const before = this.heard.slice(0, end.index);
    this.heard = "";
    this.hear?.({ status: Number(end[1]), text: before });
  }
}
