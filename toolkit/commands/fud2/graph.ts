/** The driver's built-in states and operations. docs/driver.md says how to add one. */
import type { Operation, State } from "./operation.js";

export interface Graph {
  readonly states: readonly State[];
  readonly operations: readonly Operation[];
}

const STATES: readonly State[] = [
  { name: "calyx", extensions: [".futil"], summary: "a Calyx program" },
  { name: "verilog", extensions: [".sv", ".v"], summary: "SystemVerilog with run-time checks" },
  { name: "verilog-noverify", extensions: [".sv", ".v"], summary: "SystemVerilog without them" },
  { name: "cider", summary: "a Calyx program, made ready for the interpreter" },
  { name: "cider-debug", summary: "a session in the debugger" },
  { name: "dat", extensions: [".json", ".dat"], summary: "the results of a simulation, as JSON" },
  { name: "vcd", extensions: [".vcd"], summary: "the waveform of a simulation" },
  { name: "flamegraph", extensions: [".svg"], summary: "a flame graph of where a run's cycles went" },
  { name: "jq", extensions: [".jq"], summary: "the results, filtered by jq" },
];

const COMPILER_KEYS = {
  "calyx.args": "flags for the compiler, such as '-p no-opt'",
  "calyx.exe": "another compiler, to run in place of the built-in one",
};

const SIMULATION_KEYS = {
  "sim.data": "the JSON file that fills the memories (default: zeros)",
  "sim.cycle_limit": "the most cycles to run; 0 for no limit (default: 500000000)",
};

const INTERPRETER_KEYS = {
  ...SIMULATION_KEYS,
  "cider.flags": "flags for the interpreter, such as --dump-registers",
  "cider.calyx-passes": "the passes to run before the interpreter (default: -p none)",
  "cider.exe": "another interpreter, to run in place of the built-in one",
  "cider-converter.exe": "the cider-data-converter that goes with cider.exe",
  "cider.converter-flags": "flags for the converter, such as --legacy-quotes",
};

const VERILOG_SIMULATOR = {
  from: ["verilog", "verilog-noverify"],
  to: ["dat", "vcd"],
  keys: { ...SIMULATION_KEYS, "sim.hang_seconds": "how long a Verilog simulator may make no progress" },
  simulates: true,
};

/** Of two routes of one length, the one whose operations come first here is taken. */
const OPERATIONS: readonly Operation[] = [
  {
    name: "compile",
    summary: "run the compiler",
    from: ["calyx"],
    to: ["verilog", "verilog-noverify", "cider", "calyx"],
    keys: COMPILER_KEYS,
    load: () => import("./operations/compile.js"),
  },
  {
    name: "icarus",
    summary: "simulate with Icarus Verilog",
    ...VERILOG_SIMULATOR,
    tools: ["iverilog", "vvp"],
    standIn: "cider",
    load: () => import("./operations/icarus.js"),
  },
  {
    name: "verilator",
    summary: "simulate with Verilator",
    ...VERILOG_SIMULATOR,
    tools: ["verilator", "c++"],
    load: () => import("./operations/verilator.js"),
  },
  {
    name: "cider",
    summary: "run in the interpreter",
    from: ["cider"],
    to: ["dat"],
    keys: INTERPRETER_KEYS,
    simulates: true,
    advice: "the interpreter reads no Verilog and writes no waveform; for those, use --through icarus or verilator",
    load: () => import("./operations/cider.js"),
  },
  {
    name: "profiler",
    summary: "charge the optimised design's cycles to its source",
    from: ["calyx"],
    to: ["flamegraph"],
    keys: {
      ...SIMULATION_KEYS,
      "profiler.compilation-passes": "the passes that make the design to profile (default: -p all)",
      "flamegraph.script": "not used, since the profiler draws its own flame graphs",
    },
    leavesFiles: true,
    load: () => import("./operations/profiler.js"),
  },
  {
    name: "debug",
    summary: "open the debugger",
    from: ["cider"],
    to: ["cider-debug"],
    keys: INTERPRETER_KEYS,
    simulates: true,
    load: () => import("./operations/debug.js"),
  },
  {
    name: "jq",
    summary: "filter the results",
    from: ["dat"],
    to: ["jq"],
    keys: { "jq.expr": "the filter for --to jq (default: .)", "jq.file": "a file that holds the filter" },
    tools: ["jq"],
    load: () => import("./operations/filter.js"),
  },
];

export const BUILT_IN_GRAPH: Graph = { states: STATES, operations: OPERATIONS };

/** The original driver's names for operations, and the state or operation that `--through` takes each for. */
export const OTHER_NAMES: ReadonlyMap<string, string> = new Map([
  ["calyx-to-verilog", "verilog"],
  ["calyx-noverify", "verilog-noverify"],
  ["calyx-to-cider", "cider"],
  ["rusted-petal", "profiler"],
]);

/** Every key that some operation reads, with its meaning. */
export function keysOf({ operations }: Graph): Map<string, string> {
  return new Map(operations.flatMap(({ keys = {} }) => Object.entries(keys)));
}
