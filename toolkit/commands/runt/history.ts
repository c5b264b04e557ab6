import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Io } from "../../host/command/io.js";
import { cacheFolder } from "../../host/files/cache-folder.js";
import { writeAtomically } from "../../host/files/write-atomically.js";
import { realPath } from "./pick/paths.js";
import type { Test } from "./pick/pick-tests.js";
import { isFailure, type Result } from "./results.js";
import { RuntError } from "./runt-error.js";
import { textHash } from "./text-hash.js";

interface Entry {
  readonly failed: boolean;
  readonly milliseconds: number;
}

/** Quicker tests gain nothing from an early start, so a passing one needs no entry. */
const SLOW_MILLISECONDS = 50;
const KEPT_MILLISECONDS = 30 * 24 * 3600 * 1000;

/** Which tests of a folder last failed or were slow. It lives in the user's cache, and a run works without it. */
export class History {
  private readonly file: string | undefined;
  private readonly earlier: ReadonlyMap<string, Entry> | undefined;
  /** Undefined for an entry that is no longer needed. */
  private readonly changes = new Map<string, Entry | undefined>();

  constructor(folder: string, env: Io["env"]) {
    const cache = cacheFolder(env);
    const path = realPath(folder);
    const key = `${textHash(path)}-${textHash([...path].reverse().join(""))}`;
    this.file = cache && join(cache, "runt", `${key}.json`);
    this.earlier = this.read();
  }

  lastFailures(tests: readonly Test[]): Test[] {
    const { earlier } = this;
    if (earlier) return tests.filter(({ name }) => earlier.get(name)?.failed);
    const advice = "run once without it. The record is kept under $XDG_CACHE_HOME or ~/.cache, which must be writable";
    throw new RuntError(`--failed finds no record of a run in this folder; ${advice}`);
  }

  /** A slow test that starts last leaves the other cores idle. */
  slowestFirst(tests: readonly Test[]): readonly Test[] {
    const time = ({ name }: Test): number => this.earlier?.get(name)?.milliseconds ?? 0;
    const slow = tests.filter((test) => time(test) >= SLOW_MILLISECONDS).sort((a, b) => time(b) - time(a));
    return slow.concat(tests.filter((test) => time(test) < SLOW_MILLISECONDS));
  }

  record(result: Result): void {
    const { name } = result.test;
    const failed = isFailure(result) && result.saving?.kind !== "saved";
    const milliseconds = Math.round(result.milliseconds);
    if (failed || milliseconds >= SLOW_MILLISECONDS) this.changes.set(name, { failed, milliseconds });
    else if (this.earlier?.has(name) || this.changes.has(name)) this.changes.set(name, undefined);
  }

  write(): void {
    if (!this.file) return;
    // Read again, as other shards may have finished meanwhile.
    const entries = [...new Map([...(this.read() ?? []), ...this.changes])].filter(([, entry]) => entry);
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      const isNew = !existsSync(this.file);
      writeAtomically(this.file, JSON.stringify(entries));
      if (isNew) removeOldRecords(dirname(this.file));
    } catch {
      // A read-only home, as in many CI containers, is no reason to fail the tests.
    }
  }

  private read(): Map<string, Entry> | undefined {
    try {
      return this.file ? new Map(JSON.parse(readFileSync(this.file, "utf8"))) : undefined;
    } catch {
      return undefined;
    }
  }
}

function removeOldRecords(folder: string): void {
  for (const file of readdirSync(folder).map((name) => join(folder, name)))
    if (Date.now() - statSync(file).mtimeMs > KEPT_MILLISECONDS) rmSync(file);
}
