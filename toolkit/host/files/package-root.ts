import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let found: string | undefined;

/** The folder that holds package.json and primitives/, whether this code runs from source or from dist/. */
export function packageRoot(): string {
  found ??= findRoot();
  return found;
}

function findRoot(): string {
  // Node has import.meta.dirname from 20.11, and the CommonJS bundles always do.
  let folder = import.meta.dirname ?? dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}
