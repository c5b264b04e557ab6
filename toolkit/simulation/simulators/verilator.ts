import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BENCH_MODULE, FILES, instantiateTop, plusArguments } from "./bench.js";
import type { SimulationOptions } from "./simulator.js";
import { HARNESS } from "./verilator-harness.js";
import { MARK_HOOKS, markedModel } from "./verilator-marks.js";
import { includeFolder, includeLines, linkCommand, readyRuntime } from "./verilator-runtime.js";
import { type BuildOptions, buildStep, type VerilogSimulator, verilogSimulator } from "./verilog-simulator.js";

const MODEL = "sim-verilator";
const SOURCE = `${MODEL}/all.cpp`;
const EXECUTABLE = `./${MODEL}/run`;

function verilateCommand({ onWaveform }: SimulationOptions): string[] {
  return [
    ...["verilator", "--cc", "--Mdir", MODEL, "--prefix", "Vbench", "--top-module", BENCH_MODULE],
    ...["-Wno-fatal", "-Wno-lint", "-Wno-style", "--assert", "--x-assign", "0", "--x-initial", "0"],
    ...(onWaveform ? ["--trace"] : []),
    // A top module named like a built-in class, such as process, must be declared before it is used.
    ...[FILES.design, FILES.bench],
  ];
}

/** One translation unit and no make: the headers are then read once, and precompiled at that. */
async function build(options: BuildOptions): Promise<void> {
  const model = join(options.folder, MODEL);
  rmSync(model, { recursive: true, force: true });
  await buildStep(verilateCommand(options), options);
  const parts = readdirSync(model).filter((name) => name.endsWith(".cpp"));
  const code = parts.map((name) => markedModel(readFileSync(join(model, name), "latin1"))).join("\n");
  writeFileSync(join(options.folder, SOURCE), includeLines(["Vbench.h"]) + MARK_HOOKS + code + HARNESS, "latin1");
  const runtime = await readyRuntime(includeFolder(join(model, "Vbench.mk")), model, options);
  await buildStep(linkCommand(runtime, SOURCE, EXECUTABLE, options), options);
}

export const verilator: VerilogSimulator = verilogSimulator({
  name: "verilator",
  tools: ["verilator", "c++"],
  macros: ["VERILATOR", "verilator", "SYSTEMVERILOG"],
  bench: (top) =>
    `module ${BENCH_MODULE} (input wire clk, input wire reset, input wire go, output wire done);\n  ${instantiateTop(top)}\nendmodule\n`,
  buildCommands: (options) => [
    verilateCommand(options),
    linkCommand({ include: "VERILATOR_ROOT/include", folder: "CACHE" }, SOURCE, EXECUTABLE, options),
  ],
  build,
  runCommand: (options) => [EXECUTABLE, ...plusArguments(options)],
});
