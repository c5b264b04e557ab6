import { setTimeout as sleep } from "node:timers/promises";
import { createContext, Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import { failRun } from "../../../host/processes/run-failure.js";

/** Up to this long, Ctrl-C can wait. Listening for it unhooks the process's own handler for a moment. */
export const QUICK_SECONDS = 1;

const DELIVERY_MILLISECONDS = 20;

const script = new Script("work()");
const context = createContext({});

/**
 * Returns whether `work` ended in time. Nothing but `node:vm` can end synchronous code within a thread. Each call starts
 * a watchdog thread, so calls should be few.
 */
export async function endsWithin(seconds: number, work: () => void): Promise<boolean> {
  context.work = work;
  try {
    const breakOnSigint = isMainThread && seconds > QUICK_SECONDS;
    script.runInContext(context, { timeout: Math.ceil(seconds * 1000), breakOnSigint });
    return true;
  } catch (problem) {
    const { code } = problem as NodeJS.ErrnoException;
    if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    if (code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw problem;
    // The watchdog took the signal, which the rest of the run must hear too.
    process.kill(process.pid, "SIGINT");
    await sleep(DELIVERY_MILLISECONDS);
    return failRun("interrupted", "interrupted");
  }
}
