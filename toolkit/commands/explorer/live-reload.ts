/** Loads everything again when a file that the exploration depends on is saved. */
import { type FSWatcher, readdirSync, unwatchFile, watch, watchFile } from "node:fs";
import { join, resolve } from "node:path";
import type { Environment } from "../../host/command/io.js";
import { buildCheckout, findCheckout } from "../../host/files/checkout.js";
import { findTool } from "../../host/processes/find-tool.js";
import type { Engine } from "./engine/engine.js";
import { threadEngine } from "./engine/thread-engine.js";
import type { Session } from "./session.js";
import type { Track } from "./track.js";

/** Files are polled, since editors save by renaming and a watch on the old file would go quiet. */
const POLL_MILLISECONDS = 200;
/** An editor's save, or a `git checkout`, is several events in a row. */
const SETTLE_MILLISECONDS = 100;
/** The engine's thread runs from this part of the build. The other commands rebuild their own when they start. */
const PARTS_NEEDED = ["modules"];
const SOURCE_FILE = /^[^.].*(?<!\.test)\.ts$/;

export interface ReloadListener {
  rebuilding(): void;
  /** Loading has begun, which with another compiler can take a while. */
  reloading(): void;
  /** The session has fresh engines. */
  reloaded(): void;
  /** The session goes on with what it had. */
  reloadFailed(message: string): void;
}

function inputsOf({ settings, overview }: Track): string[] {
  const { file, plugins = [], data, executable, cwd, env } = settings;
  const paths = [file, ...overview.files, ...plugins, data, executable && findTool(executable, env, cwd)];
  return paths.flatMap((path) => (path ? [resolve(cwd, path)] : []));
}

/** The bundler prints its warnings first, and they would push the cause out of sight. */
function errorsFirst(messages: string): string {
  const parts = messages.split(/^(?=\S+ \[(?:ERROR|WARNING)\])/m);
  const isError = (part: string): boolean => /^\S+ \[ERROR\]/.test(part);
  const sorted = [...parts.filter(isError), ...parts.filter((part) => !isError(part))];
  return sorted.join("").replace(/^\S+ \[(ERROR|WARNING)\]/gm, (_, kind: string) => `${kind.toLowerCase()}:`);
}

export class LiveReload {
  private readonly polled = new Set<string>();
  private readonly watchers = new Map<string, FSWatcher>();
  /** The compiler's sources, if this command runs from a checkout and explores that compiler. */
  private readonly sources: string | undefined;
  private timer?: NodeJS.Timeout;
  private needsBuild = false;
  private isBuilding = false;
  /** Counts the saves, so that a reload can tell that a later one has overtaken it. */
  private saves = 0;
  private isClosed = false;
  private opening: readonly Engine[] = [];

  constructor(
    private readonly session: Session,
    private readonly listener: ReloadListener,
    private readonly env: Environment,
  ) {
    const checkout = session.tracks.some(({ settings }) => settings.executable === undefined) && findCheckout();
    this.sources = checkout ? join(checkout.root, "compiler") : undefined;
    this.follow();
  }

  private readonly onSave = (): void => {
    this.saves++;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.reload(), SETTLE_MILLISECONDS);
  };

  /** Watches what is not yet watched: a save can bring a new import, or a new folder of sources. */
  private follow(): void {
    for (const path of this.session.tracks.flatMap(inputsOf)) {
      if (!this.polled.has(path)) watchFile(path, { interval: POLL_MILLISECONDS }, this.onSave);
      this.polled.add(path);
    }
    if (this.sources) this.watchFolders(this.sources);
  }

  private watchFolders(folder: string): void {
    const onEvent = (_: string, name: string | null): void => {
      if (!SOURCE_FILE.test(name ?? "")) return;
      this.needsBuild = true;
      this.onSave();
    };
    try {
      this.watchers.get(folder)?.close();
      this.watchers.set(
        folder,
        watch(folder, onEvent).on("error", () => {}),
      );
      for (const entry of readdirSync(folder, { withFileTypes: true }))
        if (entry.isDirectory()) this.watchFolders(join(folder, entry.name));
    } catch {
      // The folder has just gone, or the system has no watches left. The other files still reload.
    }
  }

  private async reload(): Promise<void> {
    if (this.isBuilding) return;
    const { saves } = this;
    if (this.needsBuild) {
      [this.needsBuild, this.isBuilding] = [false, true];
      this.listener.rebuilding();
      this.follow();
      const { succeeded, messages } = await buildCheckout(
        { ...this.env, NO_COLOR: "1", FORCE_COLOR: undefined },
        PARTS_NEEDED,
      );
      this.isBuilding = false;
      this.needsBuild ||= !succeeded;
      if (this.isClosed) return;
      if (saves !== this.saves) return this.reload();
      if (!succeeded) return this.listener.reloadFailed(errorsFirst(messages));
    }
    await this.reopen(saves);
  }

  private async reopen(saves: number): Promise<void> {
    this.listener.reloading();
    const { tracks } = this.session;
    const engines = tracks.map(({ settings }) => threadEngine(settings));
    // A plugin that never finishes loading must not hold up its own repair.
    void closeAll(this.opening);
    this.opening = engines;
    try {
      const overviews = await Promise.all(engines.map((engine) => engine.open()));
      if (saves !== this.saves) return;
      this.opening = [];
      this.session.reload(
        tracks.map(({ settings }, side) => ({ settings, engine: engines[side], overview: overviews[side] })),
      );
      this.listener.reloaded();
      this.follow();
      await closeAll(tracks.map(({ engine }) => engine));
    } catch (problem) {
      if (saves === this.saves) this.listener.reloadFailed((problem as Error).message);
      await closeAll(engines);
    }
  }

  close(): Promise<unknown> {
    this.isClosed = true;
    this.saves++;
    clearTimeout(this.timer);
    for (const path of this.polled) unwatchFile(path, this.onSave);
    for (const watcher of this.watchers.values()) watcher.close();
    return closeAll(this.opening);
  }
}

function closeAll(engines: readonly Engine[]): Promise<unknown> {
  return Promise.all(engines.map((engine) => engine.close()));
}
