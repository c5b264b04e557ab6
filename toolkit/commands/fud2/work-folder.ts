import { mkdirSync } from "node:fs";
import { resolve, sep } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { inTemporaryFolder, removeFolder, temporaryRoot, workIn } from "../../host/files/temporary-folder.js";
import type { Step } from "./operation.js";

const KEPT_FOLDER = ".fud2";

/**
 * Calls `work` with the folder that `--dir` or `--keep` asks for, if either does. Only a folder that this run made
 * is ever removed.
 */
export async function inChosenFolder<T>(step: Step, work: (folder?: string) => Promise<T>): Promise<T> {
  const { request, operation } = step;
  const { cwd } = step.io;
  const { keep, output, dir = keep ? KEPT_FOLDER : undefined } = request;
  if (dir === undefined) return work();
  const folder = resolve(cwd, dir);
  let made: string | undefined;
  try {
    made = mkdirSync(folder, { recursive: true });
  } catch (problem) {
    fail(`cannot make the folder ${dir}: ${describeFileError(problem)}`);
  }
  try {
    return await work(folder);
  } finally {
    const holdsOutput = output !== undefined && resolve(cwd, output).startsWith(`${made}${sep}`);
    if (made !== undefined && !keep && !holdsOutput && !operation.leavesFiles) removeFolder(made);
  }
}

/** Calls `work` with the folder that the user chose, or else with a temporary one. Ctrl-C then aborts, and cleans up. */
export function inWorkFolder<T>(step: Step, work: (folder: string) => Promise<T>): Promise<T> {
  const { io } = step;
  io.interruption();
  return inChosenFolder(step, (folder) =>
    folder === undefined ? inTemporaryFolder("fud2", temporaryRoot(io.env, io.cwd), work) : workIn(folder, work),
  );
}
