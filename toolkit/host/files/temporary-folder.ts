import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Environment } from "../command/io.js";
import { failRun } from "../processes/run-failure.js";
import { describeFileError } from "./describe-file-error.js";

/** Where temporary folders go, as a whole path, since tools run in other folders. */
export function temporaryRoot(env: Environment, cwd = "."): string {
  return resolve(cwd, env.TMPDIR || tmpdir());
}

/** A new, empty folder for the caller to remove. Throws the file system's error. */
export function makeTemporaryFolder(name: string, parent: string): string {
  return mkdtempSync(join(parent, `${name}-`));
}

/** It tries again, since a tool that has just been killed may still add a file. */
export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/** Turns an error of the file system during `work` into a failure that names the place. */
export async function workIn<T>(folder: string, work: (folder: string) => T | Promise<T>): Promise<T> {
  try {
    return await work(folder);
  } catch (problem) {
    if (!(problem instanceof Error && "syscall" in problem)) throw problem;
    // The path of a folder that could not be made is only a pattern.
    const place = "path" in problem && problem.syscall !== "mkdtemp" ? problem.path : folder;
    return failRun("crash", `cannot work in ${place}: ${describeFileError(problem)}`);
  }
}

/** Calls `work` with a new folder under `parent`, which is removed however the work ends. */
export async function inTemporaryFolder<T>(
  name: string,
  parent: string,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = await workIn(parent, () => makeTemporaryFolder(name, parent));
  try {
    return await workIn(folder, work);
  } finally {
    removeFolder(folder);
  }
}
