import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, fstatSync, ftruncateSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import type { Call, Reply, Request } from "../warm-worker/protocol.js";
import { signalGroup, superviseGroup } from "./process-group.js";
import { STREAMS, type Stream } from "./test-output.js";

/** How a command ended. If the worker died with it, that is how a process of its own would have died too. */
export type Ending = Reply | { readonly signal: NodeJS.Signals };

export type TakeOutput = (stream: Stream, chunk: Buffer) => void;

/** How often the output of a long command is passed on. */
const POLL_MILLISECONDS = 25;
const MOST_CHUNK_BYTES = 2 ** 24;
const MOST_KEPT_BYTES = 2 ** 20;

/** A file that a worker prints to. Unlike a pipe, it holds all of a command's output by the time that the command ends. */
class Spool {
  readonly descriptor: number;
  private position = 0;

  constructor(path: string) {
    this.descriptor = openSync(path, "a+");
  }

  /** Hands over what has been added since the last call. */
  drain(take: (chunk: Buffer) => void): void {
    for (const { size } = fstatSync(this.descriptor); this.position < size; ) {
      const chunk = Buffer.allocUnsafe(Math.min(size - this.position, MOST_CHUNK_BYTES));
      const count = readSync(this.descriptor, chunk, 0, chunk.length, this.position);
      if (count === 0) return;
      this.position += count;
      take(chunk.subarray(0, count));
    }
  }

  /** Only between commands. */
  shrink(): void {
    if (this.position < MOST_KEPT_BYTES) return;
    ftruncateSync(this.descriptor);
    this.position = 0;
  }
}

/**
 * Runs this package's commands one at a time. It is a process and not a thread, so that it can be stopped in any
 * state along with the tools it started, and so that running out of memory ends nothing else.
 */
export class WarmWorker {
  /** False once it has ended or been sent a signal, or may not be as a new process is. */
  isUsable = true;
  private readonly child: ChildProcess;
  private readonly spools: Readonly<Record<Stream, Spool>>;
  private readonly ended: Promise<Ending>;
  private readonly loaded = new Set<string>();
  private hear: ((ending: Ending) => void) | undefined;

  /** It serves the calls that would start Node as `startUp` says. Its files' names start with `stem`. */
  constructor(
    readonly startUp: string,
    node: string,
    cwd: string,
    private env: Environment,
    stem: string,
  ) {
    this.spools = { stdout: new Spool(`${stem}.out`), stderr: new Spool(`${stem}.err`) };
    const outputs = STREAMS.map((stream) => this.spools[stream].descriptor);
    const script = join(packageRoot(), "dist", "workers", "warm.cjs");
    this.child = spawn(node, [script], { cwd, env, detached: true, stdio: ["ignore", ...outputs, "ipc"] });
    this.child.on("message", (reply: Reply) => this.hear?.(reply));
    const end = ([status, signal]: unknown[]): Ending => {
      const ending = (signal ? { signal } : { status }) as Ending;
      this.isUsable = false;
      this.hear?.(ending);
      return ending;
    };
    this.ended = once(this.child, "exit").then(end, () => end([1]));
  }

  /** Gets a command ready, without running it. It is not ready if loading it printed anything, as each process would. */
  async load(name: string, stop: AbortSignal): Promise<boolean> {
    if (this.loaded.has(name)) return true;
    const reply = await superviseGroup(this.child.pid, stop, this.ask({ kind: "load", name }));
    this.drain(() => {
      this.isUsable = false;
    });
    if (stop.aborted) this.isUsable = false;
    if (this.isUsable && "status" in reply && reply.status === 0) this.loaded.add(name);
    return this.loaded.has(name);
  }

  /** Runs a command that has been loaded. */
  async run(call: Call, take: TakeOutput, stop: AbortSignal): Promise<Ending> {
    const answered = this.ask({ kind: "run", ...call, env: call.env === this.env ? undefined : call.env });
    this.env = call.env;
    const poll = setInterval(() => this.drain(take), POLL_MILLISECONDS);
    const ending = await superviseGroup(this.child.pid, stop, answered).finally(() => clearInterval(poll));
    this.drain(take);
    for (const stream of STREAMS) this.spools[stream].shrink();
    if (stop.aborted || ("status" in ending && ending.isSpent)) this.isUsable = false;
    return ending;
  }

  /** Signals the running command. The signal may come late, so the worker runs no other. */
  signal(name: NodeJS.Signals): void {
    this.isUsable = false;
    this.child.kill(name);
  }

  async close(): Promise<void> {
    signalGroup(this.child.pid, "SIGKILL");
    await this.ended;
    for (const stream of STREAMS) closeSync(this.spools[stream].descriptor);
  }

  private drain(take: TakeOutput): void {
    for (const stream of STREAMS) this.spools[stream].drain((chunk) => take(stream, chunk));
  }

  private ask(request: Request): Promise<Ending> {
    if (!this.isUsable) return this.ended;
    return new Promise((resolve) => {
      this.hear = resolve;
      // A failure to send means that it has ended, which is heard anyway.
      this.child.send?.(request, () => {});
    });
  }
}
