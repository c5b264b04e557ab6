import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { cacheFolder } from "../../host/files/cache-folder.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { writeAtomically } from "../../host/files/write-atomically.js";
import { refuse } from "../errors.js";

const MOST_BYTES = 256 * 2 ** 20;
const ENTRY = /^[0-9a-f]{64}\.design$/;

export function fingerprint(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

/** Gives the entry under `key`, and first makes it if there is none. */
type Cache = (key: string, make: () => Promise<string>) => Promise<string>;

/** Compiled designs by a hash of all that went into them. Entries appear whole, so any number of runs can share it. */
export function openCache(choice: string | false | undefined, cwd: string): Cache {
  const base = choice === undefined && cacheFolder(process.env);
  const folder = choice ? resolve(cwd, choice) : base && join(base, "testbench");
  return async (key, make) => {
    if (!folder) return make();
    const path = join(folder, `${key}.design`);
    const kept = readEntry(path);
    if (kept !== undefined) return kept;
    const made = await make();
    try {
      mkdirSync(folder, { recursive: true });
      writeAtomically(path, `${fingerprint(made)}\n${made}`);
      prune(folder);
    } catch (problem) {
      // Only a folder that the user chose is worth an error.
      if (choice) refuse(`cannot write to the cache ${folder}: ${describeFileError(problem)}`);
    }
    return made;
  };
}

/** An entry that is missing or damaged is made again. */
function readEntry(path: string): string | undefined {
  try {
    const text = readFileSync(path, "utf8");
    const content = text.slice(text.indexOf("\n") + 1);
    utimesSync(path, new Date(), new Date());
    return text.startsWith(fingerprint(content)) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** Drops the entries that were used longest ago. */
function prune(folder: string): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const status = ENTRY.test(name) && statSync(join(folder, name), { throwIfNoEntry: false });
    return status ? [{ name, size: status.size, used: status.mtimeMs }] : [];
  });
  let total = 0;
  for (const { name, size } of entries.sort((a, b) => b.used - a.used)) {
    total += size;
    if (total > MOST_BYTES) rmSync(join(folder, name), { force: true });
  }
}
