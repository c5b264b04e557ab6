/** The driver's built-in states and operations. docs/driver.md says how to add one. */
import type { Operation, State } from "./operation.js";
import { VENDOR_OPERATIONS, VENDOR_STATES } from "./vendor-graph.js";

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
  { name: "dahlia", extensions: [".fuse"], summary: "a Dahlia program" },
  { name: "relay", extensions: [".relay"], summary: "a Relay program" },
  { name: "mlir", extensions: [".mlir"], summary: "CIRCT's calyx dialect" },
  { name: "firrtl", extensions: [".fir"], summary: "FIRRTL, with the primitives declared" },
  { name: "primitive-uses-json", extensions: [".json"], summary: "the primitives in use" },
  { name: "resources", extensions: [".csv"], summary: "how many there are of each" },
  { name: "yxi", extensions: [".yxi"], summary: "the external memories, as JSON" },
  { name: "axi-wrapper", summary: "the Verilog that makes a Vitis kernel of the design" },
  { name: "xilinx-xml", extensions: [".xml"], summary: "that kernel's description" },
  { name: "cocotb-axi", summary: "the memories after a run behind an AXI wrapper" },
  { name: "systemc", extensions: [".h", ".hpp"], summary: "a SystemC module, as one header" },
  { name: "synth-verilog", extensions: [".sv"], summary: "SystemVerilog for synthesis, with ports for the memories" },
  { name: "json-report", extensions: [".json"], summary: "the area and the longest path" },
  ...VENDOR_STATES,
  { name: "mrxl", extensions: [".mrxl"], summary: "a MrXL program" },
  { name: "systolic", extensions: [".systolic"], summary: "the parameters of a systolic array" },
  { name: "ntt", extensions: [".ntt"], summary: "the parameters of an NTT pipeline" },
  { name: "exp", summary: "the parameters of exp, ln and pow" },
  { name: "queue", extensions: [".queue"], summary: "the parameters of a queue" },
];

/** The keys that no operation reads, but the driver itself. */
export const DRIVER_KEYS = { keep_build_dir: "true to act as --keep does", verbose: "true to act as -v does" };

const LIBRARY_KEYS = {
  "calyx.args": "flags for the compiler, such as '-p no-opt'",
  "calyx.lib_path": "a folder that holds primitives/ (default: calyx.base)",
  "calyx.base": "a checkout of the original Calyx, for its library and its Relay front end",
};

const PYTHON_KEYS = { python: "the Python that runs a front end's script (default: python3)" };

const CONTROL_KEYS = { "xilinx.controlled": "true for a wrapper in Calyx that has control registers" };

const COMPILER_KEYS = {
  ...LIBRARY_KEYS,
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

const VERILOG_STATES = ["verilog", "verilog-noverify", "synth-verilog"];

function backend(name: string, to: string, keys: Operation["keys"] = COMPILER_KEYS): Operation {
  return {
    name,
    summary: `write ${to}`,
    from: ["calyx"],
    to: [to],
    keys,
    load: () => import("./operations/backend.js"),
  };
}

const SYNTHESIS = {
  from: ["synth-verilog"],
  to: ["json-report"],
  tools: ["yosys"],
  load: () => import("./operations/synthesis-report.js"),
};

/** `key` names another program to run in its place. */
const generator = (name: string, key?: string): Operation => ({
  name,
  summary: `run calyx-gen ${name}`,
  from: [name],
  to: ["calyx"],
  keys: key ? { [key]: "another generator, to run in place of the built-in one", ...PYTHON_KEYS } : {},
  load: () => import("./operations/generate.js"),
});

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
    load: () => import("./operations/filter.js"),
  },
  {
    name: "dahlia-to-calyx",
    summary: "run Dahlia's compiler",
    from: ["dahlia"],
    to: ["calyx"],
    keys: { dahlia: "the path of Dahlia's compiler", "dahlia.args": "flags for it" },
    load: () => import("./operations/outside-front-end.js"),
  },
  {
    name: "relay",
    summary: "run the Relay front end",
    from: ["relay"],
    to: ["calyx"],
    keys: {
      ...PYTHON_KEYS,
      "relay.exe": "its script (default: under calyx.base)",
      "calyx.base": LIBRARY_KEYS["calyx.base"],
    },
    load: () => import("./operations/outside-front-end.js"),
  },
  backend("calyx-to-mlir", "mlir"),
  { ...backend("firrtl", "firrtl"), advice: "this driver writes FIRRTL, but does not run firtool on it" },
  backend("primitive-uses", "primitive-uses-json"),
  backend("calyx-to-resources", "resources"),
  backend("calyx-to-yxi", "yxi", LIBRARY_KEYS),
  backend("calyx-to-axi-wrapper", "axi-wrapper"),
  backend("calyx-to-xilinx-xml", "xilinx-xml", { ...COMPILER_KEYS, ...CONTROL_KEYS }),
  backend("calyx-to-synth-verilog", "synth-verilog"),
  {
    name: "axi-wrapped",
    summary: "put the design inside an AXI wrapper written in Calyx",
    from: ["calyx"],
    to: ["calyx"],
    keys: { ...LIBRARY_KEYS, dynamic: "true for a wrapper that goes to the host for each word", ...CONTROL_KEYS },
    load: () => import("./operations/axi-wrapped.js"),
  },
  {
    name: "xilinx-wrapped",
    summary: "write the design and its axi-wrapper as one file",
    from: ["calyx"],
    to: ["verilog-noverify", "synth-verilog"],
    keys: COMPILER_KEYS,
    load: () => import("./operations/xilinx-wrapped.js"),
  },
  {
    name: "cocotb-axi",
    summary: "simulate a wrapped design against AXI RAMs",
    from: VERILOG_STATES,
    to: ["cocotb-axi"],
    keys: {
      ...VERILOG_SIMULATOR.keys,
      "axi.stall": "the chance that the host sits a cycle out on each channel (default: 0)",
      "axi.seed": "the seed of those stalls (default: 0)",
    },
    tools: ["iverilog", "vvp"],
    load: () => import("./operations/cocotb-axi.js"),
  },
  {
    name: "systemc",
    summary: "make a SystemC module with Verilator",
    from: VERILOG_STATES,
    to: ["systemc"],
    tools: ["verilator"],
    load: () => import("./operations/systemc.js"),
  },
  {
    name: "synth-verilog-to-util-json",
    summary: "synthesise with Yosys",
    ...SYNTHESIS,
    keys: { "synth-verilog.constraints": "an .xdc file that gives the clock's period (default: 7 ns)" },
  },
  { name: "synth-verilog-to-hierarchy-json", summary: "the same, for each instance", ...SYNTHESIS },
  ...VENDOR_OPERATIONS,
  {
    name: "mrxl",
    summary: "compile MrXL",
    from: ["mrxl"],
    to: ["calyx"],
    keys: { "mrxl.data": "a MrXL data file, in place of sim.data", "mrxl.flags": "flags for mrxl" },
    load: () => import("./operations/mrxl.js"),
  },
  generator("systolic", "systolic.script"),
  generator("ntt", "ntt.exe"),
  generator("exp"),
  generator("queue"),
];

export const BUILT_IN_GRAPH: Graph = { states: STATES, operations: OPERATIONS };

/** The original driver's names for operations, and the state or operation that `--through` takes each for. */
export const OTHER_NAMES: ReadonlyMap<string, string> = new Map([
  ["calyx-to-verilog", "verilog"],
  ["calyx-noverify", "verilog-noverify"],
  ["calyx-to-cider", "cider"],
  ["calyx-to-firrtl", "firrtl"],
  ["calyx-to-cocotb-axi", "cocotb-axi"],
  ["rusted-petal", "profiler"],
]);

/** Every key that can be set, with its meaning. */
export function keysOf({ operations }: Graph): Map<string, string> {
  return new Map([...operations, { keys: DRIVER_KEYS }].flatMap(({ keys = {} }) => Object.entries(keys)));
}
