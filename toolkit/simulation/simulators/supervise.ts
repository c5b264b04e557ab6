/** Runs a built simulation, and turns each way in which it can go wrong into a failure that names the cause. */
import { statSync } from "node:fs";
import { join } from "node:path";
import { failRun } from "../../host/processes/run-failure.js";
import { quoteOutput, runTool } from "../../host/processes/run-tool.js";
import { BENCH_MODULE, FILES } from "./bench.js";
import { SimulationLog } from "./simulation-log.js";
import type { SimulationOptions } from "./simulator.js";

const POLL_SECONDS = 0.1;
const BENCH_SCOPE = new RegExp(`\\b(?:TOP\\.)?${BENCH_MODULE.replace("$", "\\$")}\\.`, "g");
const LOOP_ADVICE = "look for a combinational loop, such as a go that depends on its own done; cider names its ports";

export interface Supervision extends SimulationOptions {
  readonly folder: string;
  readonly hangSeconds: number;
}

/** Returns the cycles that the design took. */
export async function supervise(simulator: string, command: readonly string[], options: Supervision): Promise<number> {
  const { folder, hangSeconds } = options;
  const log = new SimulationLog(join(folder, FILES.log));
  // Aborts once the run has reported an error, which vvp would go on after, or has stopped advancing.
  const controller = new AbortController();
  let progress: number | undefined;
  // Counted in polls and not by the clock, so that a suspended job is not taken for a hung one.
  let idlePolls = 0;
  const timer = setInterval(() => {
    log.catchUp();
    const size = statSync(join(folder, FILES.progress), { throwIfNoEntry: false })?.size;
    idlePolls = size === progress ? idlePolls + 1 : 0;
    progress = size;
    if (log.error || idlePolls * POLL_SECONDS >= hangSeconds) controller.abort();
  }, POLL_SECONDS * 1000);
  const result = await runTool(command, {
    ...options,
    cwd: folder,
    log: FILES.log,
    stop: controller.signal,
    isSingleProcess: true,
  }).finally(() => {
    clearInterval(timer);
    log.close();
  });
  const { error, verdict, output } = log;
  const hasCrashed = !result.succeeded && !error && !controller.signal.aborted;
  if (hasCrashed) failRun("crash", `the ${simulator} simulation ended with ${result.ending}${quoteOutput(output)}`);
  if (output !== "") options.onOutput?.(output);
  if (error?.kind === "hang") failRun("hang", "the simulation hangs: its signals never settle", { help: LOOP_ADVICE });
  if (error)
    failRun(error.kind, `the simulation stopped: ${error.message.replace(BENCH_SCOPE, "") || "$error or $fatal"}`);
  if (!result.succeeded) {
    const message = `the simulation hangs: simulated time has not advanced for ${Math.ceil(hangSeconds)} s`;
    failRun("hang", message, { help: `${LOOP_ADVICE}. If the design is only slow, raise sim.hang_seconds` });
  }
  if (!verdict && !log.hasCalledFinish)
    failRun("assertion", `${simulator} ended the simulation before the design raised done${quoteOutput(output)}`);
  if (!verdict) return failRun("assertion", "the design ended the simulation before it raised done");
  if (verdict.ending === "limit") {
    const help = "look for a loop or a group that never ends, or raise sim.cycle_limit";
    failRun("cycle-limit", `the design did not finish within the cycle limit of ${verdict.cycles}`, { help });
  }
  if (verdict.ending === "undefined") {
    const help = "look for a condition or a done signal that comes from a memory word that was never written";
    failRun("undefined", `the design's done port is undefined from cycle ${verdict.cycles} on`, { help });
  }
  return verdict.cycles;
}
