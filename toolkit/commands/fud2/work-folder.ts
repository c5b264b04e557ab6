import { mkdirSync } from "node:fs";
import { resolve, sep } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { removeFolder } from "../../host/files/temporary-folder.js";
import type { Request } from "./job.js";

const KEPT_FOLDER = ".fud2";

/**
 * Calls `work` with the folder that `--dir` or `--keep` asks for, if either does. Only a folder that this run made
 * is ever removed.
 */
export async function inWorkFolder<T>(
  request: Request,
  cwd: string,
  work: (folder?: string) => Promise<T>,
): Promise<T> {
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
    if (made !== undefined && !keep && !holdsOutput) removeFolder(made);
  }
}
