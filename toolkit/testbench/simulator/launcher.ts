/** Starts the simulator's processes for one run. The first may start early, and load its program as that is written. */
import { join } from "node:path";
import { programPipe } from "./pipes.js";
import { type ProcessOptions, SimulatorProcess } from "./process.js";
import { ProgramFeed } from "./program-feed.js";
import { WAVEFORM_PLUSARG } from "./protocol.js";

export interface LaunchSettings extends Pick<ProcessOptions, "cwd" | "hangSeconds" | "onOutput"> {
  readonly plusargs: readonly string[];
  readonly hasWaveform: boolean;
}

/** Where the simulator that works in `folder` writes its waveform. */
export function waveformDraft(folder: string): string {
  return join(folder, "waveform.vcd");
}

export class Launcher {
  private preloaded?: { readonly process: SimulatorProcess; readonly feed: ProgramFeed };

  constructor(private readonly settings: LaunchSettings) {}

  start(command: readonly string[], run: Pick<ProcessOptions, "folder" | "replay">): SimulatorProcess {
    const { plusargs, hasWaveform, ...settings } = this.settings;
    const waveform = hasWaveform ? [`+${WAVEFORM_PLUSARG}${waveformDraft(run.folder)}`] : [];
    return new SimulatorProcess({ ...settings, ...run, command: [...command, ...plusargs, ...waveform] });
  }

  /** Starts a process that reads its program from the feed. Nothing of the design runs before `takePreloaded`. */
  preload(command: (program: string) => string[], folder: string): ProgramFeed {
    const process = this.start(command(programPipe(folder)), { folder });
    this.preloaded = { process, feed: new ProgramFeed(programPipe(folder), () => process.hasClosed) };
    return this.preloaded.feed;
  }

  /** Afterwards, a preloaded process has just this program, or else there is none. */
  async completePreload(program: string): Promise<void> {
    if (!this.preloaded?.feed.complete(program)) await this.discardPreloaded();
  }

  takePreloaded(): SimulatorProcess | undefined {
    const { preloaded } = this;
    this.preloaded = undefined;
    void preloaded?.feed.end();
    return preloaded?.process;
  }

  async discardPreloaded(): Promise<void> {
    const { preloaded } = this;
    this.preloaded = undefined;
    await Promise.all([preloaded?.process.discard(), preloaded?.feed.end()]);
  }
}
