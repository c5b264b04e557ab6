/** The part of a run that is the same under any Verilog simulator. */
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emitVerilog } from "../../host/compiling/on-disk.js";
import { inTemporaryFolder, temporaryRoot, workIn } from "../../host/files/temporary-folder.js";
import { requireTool } from "../../host/processes/find-tool.js";
import { failRun } from "../../host/processes/run-failure.js";
import { quoteOutput, runTool } from "../../host/processes/run-tool.js";
import { type Data, zeroMemory } from "../data-format/memories.js";
import { FILES } from "./bench.js";
import { simulable } from "./foreign-verilog.js";
import { readMemoryFiles, writeMemoryFiles } from "./memory-files.js";
import type { Design, SimulationOptions, SimulationResult, Simulator } from "./simulator.js";
import { requireSimulable } from "./size-limits.js";
import { supervise } from "./supervise.js";
import { memoriesOf, type TopModule, topModuleOf } from "./top-module.js";

export interface BuildOptions extends SimulationOptions {
  readonly folder: string;
}

export interface VerilogTool extends Pick<Simulator, "name" | "tools"> {
  /** Those that it defines by itself. */
  readonly macros: readonly string[];
  /** The text of FILES.bench. */
  bench(top: TopModule, options: SimulationOptions): string;
  buildCommands(options: SimulationOptions): string[][];
  build(options: BuildOptions): Promise<void>;
  runCommand(options: SimulationOptions): string[];
}

/** Runs one command of a build. */
export async function buildStep(command: readonly string[], options: BuildOptions): Promise<void> {
  // A compiler that is killed leaves its own temporary files behind, so they go where we clean up.
  const env = { ...options.env, TMP: ".", TMPDIR: "." };
  const { succeeded, ending, stdout, stderr } = await runTool(command, { ...options, env, cwd: options.folder });
  if (succeeded) return;
  const help = `with --keep, fud2 leaves ${FILES.design} to look at`;
  failRun("build", `${command[0]} could not build the design (${ending})${quoteOutput(stderr + stdout)}`, {
    help,
  });
}

function initialData(design: Design, verilog: string, given: Data | undefined): Data {
  const shapes = memoriesOf(design);
  requireSimulable(design.program, shapes);
  if (shapes.size > 0 && !verilog.includes("$readmemh")) {
    const help = "compile it without --synthesis and -p external";
    failRun("unsupported", "the Verilog has no code to load its memories, so it cannot be simulated", { help });
  }
  return new Map([...shapes].map(([name, shape]) => [name, given?.get(name) ?? zeroMemory(shape)]));
}

/** A design that is slow to build is slow to step as well, and no time passes while memories are loaded and saved. */
function patience(buildSeconds: number, data: Data): number {
  const words = [...data.values()].reduce((sum, memory) => sum + memory.words.length, 0);
  return 5 + 5 * buildSeconds + words / 100_000;
}

async function runIn(tool: VerilogTool, design: Design, options: BuildOptions): Promise<SimulationResult> {
  const { folder } = options;
  const verilog = design.program ? (design.verilog ?? emitVerilog(design.program)) : design.verilog;
  const data = initialData(design, verilog, options.data);
  const waveform = join(folder, FILES.waveform);
  writeFileSync(join(folder, FILES.bench), tool.bench(topModuleOf(design, tool.macros), options));
  writeFileSync(join(folder, FILES.design), simulable(verilog));
  writeMemoryFiles(join(folder, FILES.data), data);
  if (options.onWaveform) rmSync(waveform, { force: true });
  const started = performance.now();
  await tool.build(options);
  const hangSeconds = options.hangSeconds ?? patience((performance.now() - started) / 1000, data);
  try {
    const cycles = await supervise(tool.name, tool.runCommand(options), { ...options, hangSeconds });
    return { cycles, memories: readMemoryFiles(join(folder, FILES.data), data) };
  } finally {
    if (options.onWaveform && !options.signal?.aborted && existsSync(waveform))
      options.onWaveform(readFileSync(waveform));
  }
}

export type VerilogSimulator = Simulator & VerilogTool;

export function verilogSimulator(tool: VerilogTool): VerilogSimulator {
  return {
    ...tool,
    commands: (options) => [...tool.buildCommands(options), tool.runCommand(options)],
    async run(design, options) {
      for (const name of tool.tools) requireTool(name, options.env);
      const work = (folder: string): Promise<SimulationResult> => runIn(tool, design, { ...options, folder });
      return options.folder === undefined
        ? inTemporaryFolder("calyx-sim", temporaryRoot(options.env), work)
        : workIn(options.folder, work);
    },
  };
}
