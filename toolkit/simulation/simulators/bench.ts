/** The Verilog that goes around a design, and what a bench and the toolkit agree on. */
import { identifier } from "../../../compiler/backends/verilog/identifiers.js";
import { DEFAULT_CYCLE_LIMIT, type SimulationOptions } from "./simulator.js";
import type { TopModule } from "./top-module.js";

/** The files in a run's folder. The prefix keeps them clear of a user's own. */
export const FILES = {
  design: "sim-design.sv",
  bench: "sim-bench.sv",
  data: "sim-data",
  log: "sim-log.txt",
  /** Grows as long as simulated time advances. */
  progress: "sim-progress.txt",
  waveform: "sim-waveform.vcd",
} as const;

/** No component has a `$` in its name. */
export const BENCH_MODULE = "calyx$bench";

/** A bench's last line is this, then `done`, `limit` or `undefined`, then the cycle count. */
export const VERDICT = "calyx-bench:";

export const RESET_CYCLES = 4;

export function plusArguments({ cycleLimit = DEFAULT_CYCLE_LIMIT }: SimulationOptions): string[] {
  return [`+DATA=${FILES.data}`, `+CYCLE_LIMIT=${cycleLimit}`];
}

/** The design, connected to signals named `clk`, `reset`, `go` and `done`. */
export function instantiateTop({ name, ports }: TopModule): string {
  const connections = [...ports].map(([port, role]) => `.${identifier(port)}(${role === "zero" ? "'0" : role})`);
  return `${identifier(name)} main (${connections.join(", ")});`;
}
