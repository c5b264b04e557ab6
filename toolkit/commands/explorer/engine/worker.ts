/** The far side of thread-engine.ts. */
import { parentPort, workerData } from "node:worker_threads";
import { LocalEngine } from "./local-engine.js";
import type { Reply, Request } from "./thread-engine.js";

const engine = new LocalEngine(workerData);

parentPort?.on("message", async ({ id, method, parameters }: Request) => {
  let reply: Reply;
  try {
    reply = { id, value: await (engine[method] as (...all: unknown[]) => Promise<unknown>)(...parameters) };
  } catch (problem) {
    reply = { id, failure: problem instanceof Error ? problem.message : String(problem) };
  }
  parentPort?.postMessage(reply);
});
