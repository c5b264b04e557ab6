import { spawnSync } from "node:child_process";
import { constants } from "node:os";

/** A failure whose message tells the user all there is to know, so it is shown without a stack trace. */
export class SetupError extends Error {}

/**
 * Runs a program to its end, on this process's streams unless told otherwise, and returns its status as a shell would.
 * @param {string} program
 * @param {readonly string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {number}
 */
export function runProgram(program, args, options = {}) {
  const { status, signal, error } = spawnSync(program, args, { stdio: "inherit", ...options });
  if (error) throw new SetupError(`cannot run ${program}: ${error.message}`);
  return signal ? 128 + constants.signals[signal] : (status ?? 1);
}

/**
 * Makes `steps` the whole of this process.
 * @param {() => Promise<number>} steps
 * @returns {Promise<void>}
 */
export async function runScript(steps) {
  try {
    process.exitCode = await steps();
  } catch (error) {
    const isSystemError = error instanceof Error && "syscall" in error;
    if (!(error instanceof SetupError || isSystemError)) throw error;
    process.stderr.write(`error: ${error.message}\n`);
    process.exitCode = 1;
  }
}
