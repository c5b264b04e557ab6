/** The simulator's process for one run, which is replaced if the test wants a signal that its harness does not serve. */
import { resolve } from "node:path";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../../host/files/temporary-folder.js";
import type { Access, BuiltDesign, Executable } from "../building/built-design.js";
import type { Declaration } from "../building/hierarchy.js";
import type { SimulateOptions } from "../options.js";
import { Connection } from "../simulator/connection.js";
import { History, replayFailure } from "../simulator/history.js";
import { type Launcher, waveformDraft } from "../simulator/launcher.js";
import type { SimulatorProcess } from "../simulator/process.js";
import { Waveform } from "../simulator/waveform.js";

/** A slow machine loads a compiled design at no less than this. */
const LOADED_BYTES_A_SECOND = 2 ** 20;

/** A run that has lasted this long is replayed only once more, for a harness that serves everything. */
const LONG_RUN_MILLISECONDS = 3000;
const MOST_EXCHANGES_KEPT = 500_000;

export class Session {
  readonly connection: Connection;
  executable: Executable;
  private waveform?: Waveform;
  private readonly discarded: Promise<unknown>[] = [];
  private readonly started = performance.now();

  constructor(
    readonly design: BuiltDesign,
    folder: string,
    readonly options: SimulateOptions,
    private readonly launcher: Launcher,
  ) {
    this.executable = design.executable;
    this.connection = new Connection(this.launch(design.executable, folder));
  }

  /** Makes sure that the harness serves an access. Gives the reason if no harness can. */
  reach(declaration: Declaration, access: Access): string | undefined {
    if (this.executable.partial?.serves(declaration, access) === false)
      this.widen(performance.now() - this.started > LONG_RUN_MILLISECONDS ? undefined : declaration);
    return this.executable.obstacle(declaration, access);
  }

  /** Keeps the record of a very long conversation from filling the memory. */
  boundHistory(): void {
    if ((this.connection.process.history?.exchanges.length ?? 0) > MOST_EXCHANGES_KEPT) this.widen();
  }

  /** Waits until every process is gone. */
  async stop(): Promise<void> {
    await Promise.all([this.connection.process.stop(), ...this.discarded]);
  }

  async saveWaveform(): Promise<void> {
    await this.waveform?.save();
  }

  private widen(declaration?: Declaration): void {
    const { connection, executable } = this;
    connection.requirePaused();
    const folder = makeTemporaryFolder("calyx-testbench", temporaryRoot(process.env));
    try {
      const wider = executable.partial?.widen(folder, declaration) ?? executable;
      const { history } = connection.process;
      const changed = history?.changedFile();
      if (changed !== undefined) throw replayFailure(`${changed} has changed since the design read it`);
      const next = this.launch(wider, folder, history);
      this.discarded.push((next.hasDiverged ? next : connection.process).discard());
      if (next.hasDiverged) throw replayFailure("the design behaved differently when it was run again");
      [connection.process, this.executable] = [next, wider];
    } finally {
      removeFolder(folder);
    }
  }

  private launch(executable: Executable, folder: string, replay?: History): SimulatorProcess {
    const { design, options, launcher } = this;
    if (options.vcd !== undefined) {
      this.waveform?.restart(waveformDraft(folder));
      this.waveform ??= new Waveform(waveformDraft(folder), resolve(design.cwd, options.vcd), design.scale);
    }
    const started = launcher.takePreloaded() ?? launcher.start(executable.install(folder), { folder, replay });
    if (executable.partial) started.history = replay ?? new History();
    started.expectProgress(replay ? 0 : executable.bytes / LOADED_BYTES_A_SECOND);
    return started;
  }
}
