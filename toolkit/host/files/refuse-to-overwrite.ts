import { statSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";

/** The same for every name of one regular file, and undefined for anything else. */
function identity(path: string | undefined, cwd: string): string | undefined {
  try {
    const file = path === undefined ? undefined : statSync(resolve(cwd, path), { bigint: true });
    return file?.isFile() ? `${file.dev}:${file.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function shortName(path: string, cwd: string): string {
  return isAbsolute(path) && path.startsWith(`${cwd}/`) ? relative(cwd, path) : path;
}

/** Fails if `output` is one of the files that a command reads. */
export function refuseToOverwrite(
  output: string | undefined,
  inputs: readonly (string | undefined)[],
  cwd: string,
  flag = "-o",
): void {
  const target = identity(output, cwd);
  const input = target && inputs.find((path) => identity(path, cwd) === target);
  if (!input) return;
  const name = /^\/(?:dev|proc)\//.test(input) ? output : shortName(input, cwd);
  fail(`the output would overwrite ${name}, which this run reads`, undefined, { help: `give ${flag} another file` });
}
