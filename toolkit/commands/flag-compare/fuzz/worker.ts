/** The far side of pool.ts. */
import { parentPort, workerData } from "node:worker_threads";
import { openSides } from "../sides.js";
import type { Reply, Task } from "./pool.js";
import { checkSeed, explainSeed } from "./tasks.js";

const interrupter = new AbortController();
const opening = openSides(workerData, interrupter.signal);
// Its failure is each task's reply.
opening.catch(() => {});

parentPort?.on("message", async (task: Task | "stop") => {
  if (task === "stop") return interrupter.abort();
  let reply: Reply<unknown>;
  try {
    const sides = await opening;
    reply = {
      value: await (task.kind === "check" ? checkSeed(sides, task.seed) : explainSeed(sides, task, task.folder)),
    };
  } catch (problem) {
    reply = { trouble: problem instanceof Error ? problem.message : String(problem) };
  }
  parentPort?.postMessage(reply);
});
