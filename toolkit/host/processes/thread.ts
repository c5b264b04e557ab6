/** Calls the methods of an object that lives in another thread. Arguments and results must be plain data. */
import { join } from "node:path";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Environment } from "../command/io.js";
import { packageRoot } from "../files/package-root.js";

type Method = (...parameters: never[]) => Promise<unknown>;

interface Request<Name> {
  readonly id: number;
  readonly method: Name;
  readonly parameters: never[];
}

type Reply = { readonly id: number } & ({ readonly value: unknown } | { readonly failure: string });

export interface ThreadOptions {
  /** The file in dist/workers/ that calls `serve`. */
  readonly script: string;
  /** What it hands to `serve`'s argument. */
  readonly settings: { readonly env: Environment };
  /** The streams to discard, since what a plugin prints would land in the middle of a screen or a report. */
  readonly silenced: readonly ("stdout" | "stderr")[];
  /** The message with which every call fails once the thread has stopped. */
  stopped(cause: string): string;
}

export class Thread<Service extends Record<keyof Service, Method>> {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private nextId = 0;
  private failure: string | undefined;

  constructor({ script, settings, silenced, stopped }: ThreadOptions) {
    this.worker = new Worker(join(packageRoot(), "dist", "workers", script), {
      workerData: { ...settings, env: { ...settings.env } },
      stdout: silenced.includes("stdout"),
      stderr: silenced.includes("stderr"),
    });
    for (const stream of silenced) this.worker[stream].resume();
    const giveUp = (cause: string): void => {
      this.failure ??= stopped(cause);
      for (const [id, settle] of this.waiting) settle({ id, failure: this.failure });
    };
    this.worker
      .on("message", (reply: Reply) => this.waiting.get(reply.id)?.(reply))
      .on("error", (problem) => giveUp(problem.message))
      .on("exit", (status) => giveUp(`it exited with status ${status}`));
  }

  get isRunning(): boolean {
    return this.failure === undefined;
  }

  /** Rejects with an Error that has only the message of the one that the method threw. */
  async call<Name extends keyof Service>(
    method: Name,
    ...parameters: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    if (!this.isRunning) throw new Error(this.failure);
    const id = this.nextId++;
    this.worker.postMessage({ id, method, parameters });
    const reply = await new Promise<Reply>((settle) => this.waiting.set(id, settle));
    this.waiting.delete(id);
    if ("failure" in reply) throw new Error(reply.failure);
    return reply.value as Awaited<ReturnType<Service[Name]>>;
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}

/** The far side of a Thread: answers its calls with the object that `open` makes of the settings. */
export function serve<Settings, Service extends Record<keyof Service, Method>>(
  open: (settings: Settings) => Service,
): void {
  const service = open(workerData);
  parentPort?.on("message", async ({ id, method, parameters }: Request<keyof Service>) => {
    let reply: Reply;
    try {
      reply = { id, value: await service[method](...parameters) };
    } catch (problem) {
      reply = { id, failure: problem instanceof Error ? problem.message : String(problem) };
    }
    parentPort?.postMessage(reply);
  });
}
