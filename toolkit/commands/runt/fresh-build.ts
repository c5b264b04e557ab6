import type { Io } from "../../host/command/io.js";
import { buildCheckout, type Checkout } from "../../host/files/checkout.js";
import type { Test } from "./pick/pick-tests.js";
import { plainWords } from "./run/plain-words.js";
import { RuntError } from "./runt-error.js";
import { isBuiltIntoWorker } from "./warm-worker/protocol.js";

/** The part of a checkout's build that is the warm workers' script. */
export const WORKER_PARTS = ["worker"];

/** Whether the tests run wholly in that script. One that gets a process after all has it rebuild what it needs. */
export function needOnlyWorkers(tests: readonly Test[]): boolean {
  const suites = [...new Set(tests.map(({ suite }) => suite))];
  return suites.every(({ command }) => isBuiltIntoWorker(plainWords(command, "test", [])?.[0] ?? ""));
}

/** Sees to it that no test runs code that is older than the checkout's sources. */
export async function requireFreshBuild(checkout: Checkout, tests: readonly Test[], io: Io): Promise<void> {
  // The build itself runs runt, to save its bytecode.
  if (io.env.CALYX_SAVE_BYTECODE || !checkout.isStale(needOnlyWorkers(tests) ? WORKER_PARTS : undefined)) return;
  const { succeeded, messages } = await buildCheckout(io.env);
  if (succeeded) return;
  io.stderr.write(messages);
  throw new RuntError(`no test has run, as the build in ${checkout.root} is older than its sources`);
}
