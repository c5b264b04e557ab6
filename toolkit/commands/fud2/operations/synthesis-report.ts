/** Verilog to a report of its size and speed, from Yosys, in the keys that scripts for Vivado's reports read. */
import { resolve } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { readSource } from "../../../host/files/read-source.js";
import { type Area, lutsOf } from "../../../simulation/synthesis/area.js";
import { type Synthesis, synthesize, yosysCommand } from "../../../simulation/synthesis/yosys.js";
import type { Artifact, Step } from "../operation.js";
import { inChosenFolder } from "../work-folder.js";
import { commandEcho } from "./run-program.js";
import { topModuleName } from "./top-module.js";

const DEFAULT_PERIOD = 7;

const keepsHierarchy = ({ operation }: Step): boolean => operation.name === "synth-verilog-to-hierarchy-json";

/** In nanoseconds. Of a constraints file, only the first clock's period bears on these figures. */
function periodOf({ settings, io }: Step): number {
  const path = settings.get("synth-verilog.constraints");
  if (path === undefined) return DEFAULT_PERIOD;
  const { text } = readSource(resolve(io.cwd, path), path);
  const period = Number(/^\s*create_clock\b.*?\s-period\s+([\d.]+)(?!\S)/m.exec(text.replace(/\\\r?\n/g, " "))?.[1]);
  const help = "write a line such as: create_clock -period 5.0 -name clk [get_ports clk]";
  return period > 0 ? period : fail(`${path} gives no clock a period`, undefined, { help });
}

const rounded = (value: number): number => Number(value.toFixed(3));

function utilization(area: Area): object {
  const count = (type: string): number => area.cells.get(type) ?? 0;
  const rows = (used: Readonly<Record<string, number>>): object[] =>
    Object.entries(used).map(([site, each]) => ({ "Site Type": site, Used: each }));
  const summary = {
    lut: lutsOf(area),
    dsp: area.dsps,
    brams: area.blockRams,
    registers: area.registers,
    // The 7 series has carry chains of four bits, and no F9 multiplexer.
    carry8: Math.ceil(count("CARRY4") / 2),
    f7_muxes: count("MUXF7"),
    f8_muxes: count("MUXF8"),
    f9_muxes: -1,
  };
  const tables = {
    slice_logic: rows({
      "Slice LUTs": summary.lut,
      "LUT as Logic": area.logicLuts,
      "LUT as Memory": area.memoryLuts,
      "Slice Registers": summary.registers,
      CARRY4: count("CARRY4"),
      "F7 Muxes": summary.f7_muxes,
      "F8 Muxes": summary.f8_muxes,
    }),
    bram_table: rows({ "Block RAM Tile": summary.brams, RAMB36: count("RAMB36E1"), RAMB18: count("RAMB18E1") }),
    dsp_table: rows({ DSPs: summary.dsp }),
  };
  return { summary, tables };
}

function wholeDesign({ tool, area, longestPath }: Synthesis, period: number): object {
  const figures = utilization(area);
  return {
    tool,
    note: "Synthesised for the Xilinx 7 series, and not placed or routed: impl repeats synth, and wires take no time.",
    synth: figures,
    impl: figures,
    longest_path: longestPath,
    meet_timing: Number(longestPath <= period),
    worst_slack: rounded(period - longestPath),
    period,
    frequency: rounded(1000 / period),
  };
}

function eachInstance({ tool, instances }: Synthesis): object {
  const rows = Array.from(instances, ([path, { module, area }]) => {
    const luts = { "Total LUTs": lutsOf(area), "Logic LUTs": area.logicLuts, LUTRAMs: area.memoryLuts };
    const rams = { RAMB36: area.cells.get("RAMB36E1") ?? 0, RAMB18: area.cells.get("RAMB18E1") ?? 0 };
    return [path, { Module: module, ...luts, FFs: area.registers, ...rams, "DSP Blocks": area.dsps, tool }];
  });
  return Object.fromEntries(rows);
}

export function check(step: Step): void {
  if (!keepsHierarchy(step)) periodOf(step);
}

export async function run(input: Artifact, step: Step): Promise<string> {
  const { io } = step;
  const options = { top: topModuleName(input), keepsHierarchy: keepsHierarchy(step), onCommand: commandEcho(step) };
  const signal = io.interruption();
  const synthesis = await inChosenFolder(step, (folder) =>
    synthesize(input.text, { ...options, env: io.env, signal, folder }),
  );
  return `${JSON.stringify(options.keepsHierarchy ? eachInstance(synthesis) : wholeDesign(synthesis, periodOf(step)), null, 2)}\n`;
}

export const commands = (step: Step): string[] => [shellLine(yosysCommand({ keepsHierarchy: keepsHierarchy(step) }))];
