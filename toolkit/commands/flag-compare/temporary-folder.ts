import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Environment } from "../../host/command/io.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import type { Settings } from "./settings.js";

/** A command that is killed, or crashes a hundred times over, leaves files behind: under `env` they go with the folder. */
export async function inTemporaryFolder<T>(
  { cwd, env }: Settings,
  work: (folder: string, env: Environment) => Promise<T>,
): Promise<T> {
  const parent = resolve(cwd, env.TMPDIR || tmpdir());
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(parent, "flag-compare-"));
    return await work(folder, { ...env, TMPDIR: folder });
  } catch (problem) {
    if (!(problem instanceof Error && "syscall" in problem)) throw problem;
    return fail(`cannot work in ${parent}: ${describeFileError(problem)}`);
  } finally {
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
