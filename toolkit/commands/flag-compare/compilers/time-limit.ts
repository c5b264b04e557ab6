import { setTimeout as sleep } from "node:timers/promises";
import { createContext, Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import { failRun } from "../../../host/processes/run-failure.js";

/** Up to this long, Ctrl-C can wait. Listening for it unhooks the process's own handler for a moment. */
export const QUICK_SECONDS = 1;

const DELIVERY_MILLISECONDS = 20;

/** Ends synchronous code that runs too long, which nothing but `node:vm` can do within a thread. */
export class TimeLimit {
  private readonly script = new Script("work()");
  private readonly context = createContext({});

  /** Returns whether `work` ended in time. Each call starts a watchdog thread, so calls should be few. */
  async run(seconds: number, work: () => void): Promise<boolean> {
    this.context.work = work;
    try {
      const breakOnSigint = isMainThread && seconds > QUICK_SECONDS;
      this.script.runInContext(this.context, { timeout: Math.ceil(seconds * 1000), breakOnSigint });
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
}
