/** The simulator's process for one run, which is replaced if the test wants a signal that its harness does not serve. */
import { join, resolve } from "node:path";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../../host/files/temporary-folder.js";
import type { Access, BuiltDesign, Executable } from "../building/built-design.js";
import type { Declaration } from "../building/hierarchy.js";
import { plusArguments } from "../building/verilog-arguments.js";
import { TestbenchError } from "../errors.js";
import { DEFAULT_HANG_SECONDS, type SimulateOptions } from "../options.js";
import { Connection } from "../simulator/connection.js";
import { type Exchange, SimulatorProcess } from "../simulator/process.js";
import { WAVEFORM_PLUSARG } from "../simulator/protocol.js";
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
    private readonly onOutput: (text: string) => void,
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
    if ((this.connection.process.history?.length ?? 0) > MOST_EXCHANGES_KEPT) this.widen();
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
      const next = this.launch(wider, folder, connection.process.history);
      this.discarded.push((next.hasDiverged ? next : connection.process).discard());
      if (next.hasDiverged) {
        const message = "the design behaved differently when it was run again to reach an inner signal";
        throw new TestbenchError(
          "crash",
          `${message}\n  help: leave its sources, and the files that it reads, alone during the test`,
        );
      }
      [connection.process, this.executable] = [next, wider];
    } finally {
      removeFolder(folder);
    }
  }

  private launch(executable: Executable, folder: string, replay?: readonly Exchange[]): SimulatorProcess {
    const { design, options, onOutput } = this;
    const command = [...executable.install(folder), ...plusArguments(options)];
    if (options.vcd !== undefined) {
      const draft = join(folder, "waveform.vcd");
      this.waveform?.restart(draft);
      this.waveform ??= new Waveform(draft, resolve(design.cwd, options.vcd), design.scale);
      command.push(`+${WAVEFORM_PLUSARG}${draft}`);
    }
    return new SimulatorProcess({
      command,
      cwd: design.cwd,
      folder,
      records: executable.partial !== undefined,
      replay,
      hangSeconds: options.hangSeconds ?? DEFAULT_HANG_SECONDS,
      loadSeconds: replay ? 0 : executable.bytes / LOADED_BYTES_A_SECOND,
      onOutput,
    });
  }
}
