import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { packageRoot } from "../../../host/files/package-root.js";
import type { Settings } from "../settings.js";
import type { Sighting } from "./tasks.js";

export type Task =
  | { readonly kind: "check"; readonly seed: number }
  | ({ readonly kind: "explain"; readonly folder: string } & Sighting);

export interface Reply<Value> {
  readonly value?: Value;
  readonly trouble?: string;
}

/** Threads that each take the next task. On Ctrl-C they are asked to stop, since only they can end their simulators. */
export class Pool {
  private readonly workers = new Set<Worker>();
  private readonly stop = (): void => {
    for (const worker of this.workers) worker.postMessage("stop");
  };

  constructor(
    private readonly size: number,
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener("abort", this.stop);
  }

  async run<Value>(tasks: Iterator<Task>, onReply: (task: Task, reply: Reply<Value>) => void): Promise<void> {
    const idle = [...this.workers];
    const work = async (): Promise<void> => {
      let worker = idle.pop();
      for (let next = tasks.next(); !next.done && !this.signal.aborted; next = tasks.next()) {
        if (!worker || !this.workers.has(worker)) worker = this.start();
        onReply(next.value, await this.ask<Value>(worker, next.value));
      }
    };
    await Promise.all(Array.from({ length: this.size }, work));
  }

  async close(): Promise<void> {
    this.signal.removeEventListener("abort", this.stop);
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
  }

  private start(): Worker {
    const worker = new Worker(join(packageRoot(), "dist", "workers", "flag-compare.js"), {
      workerData: { ...this.settings, env: { ...this.settings.env } },
      stdout: true,
    });
    // What a plugin prints would land in the middle of the report.
    worker.stdout.resume();
    // A thread that fails also exits, which is what its task hears of.
    worker.on("error", () => {}).on("exit", () => this.workers.delete(worker));
    this.workers.add(worker);
    return worker;
  }

  private ask<Value>(worker: Worker, task: Task): Promise<Reply<Value>> {
    return new Promise((resolve) => {
      let cause = "it exited";
      const onError = (problem: Error): void => {
        cause = problem.message;
      };
      const onExit = (): void => settle({ trouble: `the compiler's thread stopped: ${cause}` });
      const settle = (reply: Reply<Value>): void => {
        worker.off("message", settle).off("error", onError).off("exit", onExit);
        resolve(reply);
      };
      worker.on("message", settle).on("error", onError).on("exit", onExit).postMessage(task);
    });
  }
}
