import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { deserialize, serialize } from "node:v8";
import { cacheFolder } from "../../host/files/cache-folder.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { writeAtomically } from "../../host/files/write-atomically.js";
import { refuse } from "../errors.js";

const MOST_BYTES = 256 * 2 ** 20;
const DIGEST_BYTES = 32;
const ENTRY = /^[0-9a-f]{64}\.design$/;

export function fingerprint(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

export interface Cache {
  find<Entry>(key: string): Entry | undefined;
  /** Gives back the entry, which must be plain data. */
  keep<Entry>(key: string, entry: Entry): Entry;
}

/** Compiled designs by a hash of all that went into them. Entries appear whole, so any number of runs can share it. */
export function openCache(choice: string | false | undefined, cwd: string): Cache {
  const base = choice === undefined && cacheFolder(process.env);
  const folder = choice ? resolve(cwd, choice) : base && join(base, "testbench");
  const pathOf = (key: string): string => join(folder || "", `${key}.design`);
  return {
    find: (key) => (folder ? readEntry(pathOf(key)) : undefined),
    keep(key, entry) {
      if (!folder) return entry;
      try {
        mkdirSync(folder, { recursive: true });
        const content = serialize(entry);
        writeAtomically(pathOf(key), Buffer.concat([digest(content), content]));
        prune(folder);
      } catch (problem) {
        // Only a folder that the user chose is worth an error.
        if (choice) refuse(`cannot write to the cache ${folder}: ${describeFileError(problem)}`);
      }
      return entry;
    },
  };
}

function digest(content: Uint8Array): Buffer {
  return createHash("sha256").update(content).digest();
}

/** An entry that is missing or damaged is made again. */
function readEntry<Entry>(path: string): Entry | undefined {
  try {
    const file = readFileSync(path);
    const content = file.subarray(DIGEST_BYTES);
    utimesSync(path, new Date(), new Date());
    return digest(content).equals(file.subarray(0, DIGEST_BYTES)) ? deserialize(content) : undefined;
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
