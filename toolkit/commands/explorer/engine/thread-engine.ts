import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { packageRoot } from "../../../host/files/package-root.js";
import { type Engine, type EngineSettings, ExplorerError } from "./engine.js";

export interface Request {
  readonly id: number;
  readonly method: keyof Engine;
  readonly parameters: readonly unknown[];
}

export interface Reply {
  readonly id: number;
  readonly value?: unknown;
  readonly failure?: string;
}

/** An engine in a thread of its own, so that no pass, diff or simulation holds up a key. */
export function threadEngine(settings: EngineSettings): Engine {
  // What a plugin prints would land in the middle of the screen.
  const worker = new Worker(join(packageRoot(), "dist", "workers", "explorer.js"), {
    workerData: { ...settings, env: { ...settings.env } },
    stdout: true,
    stderr: true,
  });
  worker.stdout.resume();
  worker.stderr.resume();
  const waiting = new Map<number, (reply: Reply) => void>();
  let nextId = 0;
  let failure: string | undefined;
  const giveUp = (why: string): void => {
    failure ??= `error: the compiler stopped: ${why}\n`;
    for (const [id, settle] of waiting) settle({ id, failure });
  };
  worker.on("message", (reply: Reply) => waiting.get(reply.id)?.(reply));
  worker.on("error", (problem) => giveUp(problem.message));
  worker.on("exit", (status) => giveUp(`it exited with status ${status}`));
  const remote =
    <Method extends keyof Engine>(method: Method) =>
    (...parameters: Parameters<Engine[Method]>): ReturnType<Engine[Method]> =>
      new Promise<unknown>((resolve, reject) => {
        const id = nextId++;
        const settle = (reply: Reply): void => {
          waiting.delete(id);
          if (reply.failure === undefined) resolve(reply.value);
          else reject(new ExplorerError(reply.failure));
        };
        waiting.set(id, settle);
        if (failure === undefined) worker.postMessage({ id, method, parameters } satisfies Request);
        else settle({ id, failure });
      }) as ReturnType<Engine[Method]>;
  return {
    open: remote("open"),
    components: remote("components"),
    summary: remote("summary"),
    diff: remote("diff"),
    touches: remote("touches"),
    text: remote("text"),
    verilog: remote("verilog"),
    blame: remote("blame"),
    outcome: remote("outcome"),
    saveTest: remote("saveTest"),
    close: async () => void (await worker.terminate()),
  };
}
