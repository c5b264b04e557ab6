import { createContext, Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import { failRun } from "../../simulators/simulator.js";

const QUICK_SECONDS = 1;

/** Ends synchronous code that runs too long, which nothing but `node:vm` can do within a thread. */
export class TimeLimit {
  private readonly script = new Script("work()");
  private readonly context = createContext({});

  /** Undefined if time ran out. `work` must be pure, as it may be started twice. */
  run<T>(seconds: number, work: () => T): T | undefined {
    // Listening for Ctrl-C unhooks the process's own handler for a moment, so it is kept for the rare slow run.
    const result = this.attempt(Math.min(seconds, QUICK_SECONDS), false, work);
    return result ?? (seconds > QUICK_SECONDS ? this.attempt(seconds, isMainThread, work) : undefined);
  }

  private attempt<T>(seconds: number, breakOnSigint: boolean, work: () => T): T | undefined {
    this.context.work = work;
    try {
      return this.script.runInContext(this.context, { timeout: Math.ceil(seconds * 1000), breakOnSigint });
    } catch (problem) {
      const { code } = problem as NodeJS.ErrnoException;
      if (code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
      if (code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") failRun("interrupted", "interrupted");
      throw problem;
    }
  }
}
