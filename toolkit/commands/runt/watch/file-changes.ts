import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type FSWatcher, watch } from "chokidar";
import { selfAndAncestors } from "../pick/paths.js";

/** An editor's save, or a `git checkout`, is several events in a row. One that comes later only costs another run. */
const SETTLE_MILLISECONDS = 10;
/** chokidar drops a file's events for 50 ms after each one, so after that the files themselves are read. */
const BLIND_MILLISECONDS = 60;
/** Something that writes without a pause must not hold up the tests for ever. */
const MOST_SETTLINGS = 20;
const MOST_COMPARED_BYTES = 2 ** 22;
/** Folders of tools, and the temporary files of editors and of atomic writes. */
const NOISE = /^(?:\.git|\.hg|\.jj|\.cache|node_modules|__pycache__|4913|\.#.*|#.*#|.*~|\..*\.(?:sw.|tmp))$/;

/** A file at one moment. `version` changes with every write. */
interface Snapshot {
  readonly version: string;
  readonly content: Buffer;
}

const ABSENT: Snapshot = { version: "", content: Buffer.alloc(0) };

function snapshot(path: string): Snapshot {
  try {
    const file = statSync(path, { bigint: true });
    const version = `${file.ino} ${file.size} ${file.ctimeNs}`;
    return {
      version,
      content: file.isFile() && file.size <= MOST_COMPARED_BYTES ? readFileSync(path) : Buffer.from(version),
    };
  } catch {
    return ABSENT;
  }
}

/**
 * The files that have changed since the last run began. Nothing tells an edit from a file that a test wrote, so both
 * count. The one exception is a file that the tests have been seen to write again with the same content.
 */
export class FileChanges {
  readonly ready: Promise<void>;
  /** Hears of each event. */
  onChange: (() => void) | undefined;
  private readonly watcher: FSWatcher;
  private readonly pending = new Set<string>();
  /** Every file that has had an event, as it was when the last run began. */
  private readonly before = new Map<string, Snapshot>();
  /** The files that started the run, and those that were seen with other content during it. */
  private starters: readonly string[] = [];
  private readonly strayed = new Set<string>();
  /** The files that a run has left as it found them, and the folders where it has made a file and removed it again. */
  private readonly rewritten = new Set<string>();
  private events = 0;

  constructor(
    private readonly roots: string[],
    ignored: readonly string[],
    warn: (message: string) => void,
  ) {
    this.watcher = watch([...roots], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      atomic: false,
      ignored: (path, stats) =>
        !roots.includes(path) &&
        (NOISE.test(basename(path)) ||
          ignored.includes(path) ||
          // Build folders, such as Cargo's, mark themselves with this file.
          (stats?.isDirectory() === true && existsSync(join(path, "CACHEDIR.TAG"))) ||
          (stats !== undefined && (stats.isFIFO() || stats.isSocket()))),
    });
    this.watcher.on("error", (error) => warn(`some changes may be missed: ${(error as Error).message}`));
    this.watcher.on("all", (event, path) => event.endsWith("Dir") || this.hear(path, event === "add"));
    this.ready = new Promise((resolve) => this.watcher.once("ready", () => resolve()));
  }

  /** Watches these too. */
  add(paths: readonly string[]): void {
    const fresh = paths.filter((path) => !this.roots.includes(path));
    this.roots.push(...fresh);
    if (fresh.length > 0) this.watcher.add(fresh);
  }

  hasAny(): boolean {
    return this.pending.size > 0;
  }

  watchedFiles(): string[] {
    return Object.entries(this.watcher.getWatched()).flatMap(([folder, names]) => names.map((it) => join(folder, it)));
  }

  /** The changes that no run has seen yet, once they have stopped coming, less those that `isIgnored`. */
  async settled(isIgnored: (path: string) => boolean): Promise<string[]> {
    await this.pause(SETTLE_MILLISECONDS);
    for (const path of this.pending) if (isIgnored(path)) this.pending.delete(path);
    return [...this.pending].sort();
  }

  /** Takes the changes, for a run that is about to read the files. */
  beginRun(): string[] {
    this.starters = [...this.pending].sort();
    for (const path of this.starters) this.before.set(path, snapshot(path));
    this.pending.clear();
    this.strayed.clear();
    return [...this.starters];
  }

  /** Keeps those of the run's events that could have made its verdict untrue. */
  async endRun(): Promise<void> {
    await this.pause(BLIND_MILLISECONDS);
    const rewritten: string[] = [];
    for (const path of new Set([...this.starters, ...this.pending])) {
      const [was, now] = [this.before.get(path), snapshot(path)];
      const isBack = was?.content.equals(now.content) && !was.version === !now.version && !this.strayed.has(path);
      // A temporary file has a new name each time, so it is known by its folder.
      const name = now.version ? path : (selfAndAncestors(path).find((each) => existsSync(each)) as string);
      const isUntouched = was?.version === now.version && (now.version !== "" || !this.pending.has(path));
      if (isUntouched || (isBack && this.rewritten.has(name))) {
        this.pending.delete(path);
        if (now.version) this.before.set(path, now);
        else this.before.delete(path);
      } else {
        this.pending.add(path);
        if (isBack) rewritten.push(name);
      }
    }
    for (const name of rewritten) this.rewritten.add(name);
  }

  close(): Promise<void> {
    return this.watcher.close();
  }

  private hear(path: string, isNew: boolean): void {
    this.events++;
    if (isNew && !this.before.has(path) && !this.pending.has(path)) this.before.set(path, ABSENT);
    this.pending.add(path);
    const was = this.before.get(path);
    if (was?.version && !this.strayed.has(path)) {
      // A file that is being written again with the same content only ever holds the start of it.
      const { content } = snapshot(path);
      if (!was.content.subarray(0, content.length).equals(content)) this.strayed.add(path);
    }
    this.onChange?.();
  }

  private async pause(milliseconds: number): Promise<void> {
    for (let count = 0, seen = -1; count < MOST_SETTLINGS && seen !== this.events; count++) {
      seen = this.events;
      await sleep(milliseconds);
    }
  }
}
