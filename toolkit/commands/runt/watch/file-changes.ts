import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type FSWatcher, watch } from "chokidar";

/** An editor's save, or a `git checkout`, is several events in a row. */
const SETTLE_MILLISECONDS = 120;
/** Folders of tools, and the temporary files of editors and of atomic writes. */
const NOISE = /^(?:\.git|\.hg|\.jj|\.cache|node_modules|__pycache__|4913|\.#.*|#.*#|.*~|\..*\.(?:sw.|tmp))$/;

function fingerprint(path: string): string {
  try {
    return createHash("sha1").update(readFileSync(path)).digest("hex");
  } catch {
    return "";
  }
}

/** The files that the user changes, told apart from those that the tests write, which would rerun them for ever. */
export class FileChanges {
  readonly ready: Promise<void>;
  private readonly watcher: FSWatcher;
  private readonly pending = new Map<string, { readonly isNew: boolean }>();
  private readonly fingerprints = new Map<string, string>();
  private changedInLastRun: ReadonlySet<string> = new Set();
  private wake: (() => void) | undefined;

  constructor(roots: readonly string[], ignored: readonly string[], warn: (message: string) => void) {
    this.watcher = watch([...roots], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path, stats) =>
        !roots.includes(path) &&
        (NOISE.test(basename(path)) ||
          ignored.includes(path) ||
          // Build folders, such as Cargo's, mark themselves with this file.
          (stats?.isDirectory() === true && existsSync(join(path, "CACHEDIR.TAG"))) ||
          (stats !== undefined && (stats.isFIFO() || stats.isSocket()))),
    });
    this.watcher.on("error", (error) => warn(`some changes may be missed: ${(error as Error).message}`));
    this.watcher.on("all", (event, path) => {
      if (event.endsWith("Dir")) return;
      if (!this.pending.has(path)) this.pending.set(path, { isNew: event === "add" });
      this.wake?.();
    });
    this.ready = new Promise((resolve) => this.watcher.once("ready", () => resolve()));
  }

  /** Forgets the files that appeared during a run, or changed in this run and the last, except the user's inputs. */
  async endRun(isInput: (path: string) => boolean): Promise<void> {
    await sleep(SETTLE_MILLISECONDS);
    const changed = new Set(this.pending.keys());
    for (const [path, { isNew }] of this.pending)
      if (!isInput(path) && (isNew || this.changedInLastRun.has(path))) this.pending.delete(path);
    this.changedInLastRun = changed;
    // A test that rewrites its input with the same text must not run again either.
    for (const path of this.pending.keys()) {
      const now = fingerprint(path);
      if (this.fingerprints.get(path) === now) this.pending.delete(path);
    }
  }

  /** Waits for changes. There are none only if `signal` has aborted. */
  async next(signal: AbortSignal): Promise<string[]> {
    const onAbort = (): void => this.wake?.();
    signal.addEventListener("abort", onAbort);
    let files: string[] = [];
    while (files.length === 0 && !signal.aborted) {
      if (this.pending.size === 0)
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      await sleep(SETTLE_MILLISECONDS);
      files = [...this.pending].filter(([path, { isNew }]) => !isNew || existsSync(path)).map(([path]) => path);
      this.pending.clear();
    }
    signal.removeEventListener("abort", onAbort);
    for (const path of files) this.fingerprints.set(path, fingerprint(path));
    return signal.aborted ? [] : files.sort();
  }

  close(): Promise<void> {
    return this.watcher.close();
  }
}
