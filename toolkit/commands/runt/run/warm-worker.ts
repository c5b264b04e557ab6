import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import type { Call, Reply } from "../warm-worker/protocol.js";
import { type Job, SIGNALLED } from "./executor.js";
import { signalGroup, superviseGroup } from "./process-group.js";

/**
 * Runs this package's commands one at a time. It is a process and not a thread, so that it can be stopped in any
 * state along with the tools it started, and so that running out of memory ends nothing else.
 */
export class WarmWorker {
  /** False once it has ended, been told to, or done something that it cannot answer for. */
  isUsable = true;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private hear: ((reply: Reply) => void) | undefined;

  /** `strayFile` takes whatever is printed around the commands' own streams. */
  constructor(
    readonly node: string,
    cwd: string,
    private env: Io["env"],
    strayFile: string,
  ) {
    const stray = openSync(strayFile, "w");
    const script = join(packageRoot(), "dist", "workers", "warm.cjs");
    this.child = spawn(node, [script], { cwd, env, detached: true, stdio: ["ignore", stray, stray, "ipc"] });
    closeSync(stray);
    this.child.on("message", (reply: Reply) => this.hear?.(reply));
    const end = (): void => {
      this.isUsable = false;
      this.hear?.({ kind: "tainted" });
    };
    this.ended = once(this.child, "exit").then(end, end);
  }

  /** The command's status, or undefined if only a process of its own can tell what it does. */
  async run(name: string, argv: readonly string[], env: Io["env"], { output, stop }: Job): Promise<number | undefined> {
    const call: Call = { name, argv, env: env === this.env ? undefined : env, mostBytes: output.mostBytes };
    this.env = env;
    const answered = new Promise<Reply>((resolve) => {
      this.hear = resolve;
      // A failure to send means that it has ended, which is heard anyway.
      this.child.send?.(call, () => {});
    });
    const reply = await superviseGroup(this.child.pid, stop, answered);
    if (reply.kind === "overflow") output.overflow();
    if (stop.aborted || reply.kind !== "done") {
      this.isUsable = false;
      return stop.aborted ? SIGNALLED : undefined;
    }
    for (const stream of ["stdout", "stderr"] as const) output.add(stream, Buffer.from(reply[stream], "base64"));
    return reply.status;
  }

  async close(): Promise<void> {
    signalGroup(this.child.pid, "SIGKILL");
    await this.ended;
  }
}
