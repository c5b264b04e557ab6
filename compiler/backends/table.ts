import { CompileError, fail, isCompileError } from "../diagnostics/diagnostic.js";
import { printProgram } from "../ir/print.js";
import type { Backend } from "./backend.js";
import { emitVerilog } from "./verilog.js";

export type { Backend, BackendOptions } from "./backend.js";

/** A back end whose code is loaded when it is chosen. */
function lazy(name: string, summary: string, load: () => Promise<Backend["emit"]>): Backend {
  const emit: Backend["emit"] = async (program, options) => {
    const help = "leave out -m file, which is for -b calyx";
    if (options.mode === "file") fail(`-b ${name} writes the whole project, and not one file`, undefined, { help });
    try {
      return await (await load())(program, options);
    } catch (problem) {
      // In the built command it is a script of its own, with its own copy of the class.
      throw isCompileError(problem) ? new CompileError(problem.diagnostics) : problem;
    }
  };
  return { name, summary, emit };
}

/** The first is the default. */
export const BACKENDS: readonly Backend[] = [
  { name: "calyx", summary: "the program as text", emit: (program, { mode }) => printProgram(program, mode) },
  {
    name: "verilog",
    summary: "SystemVerilog",
    emit: (program, options) => emitVerilog(program, options.host, options),
  },
  lazy("mlir", "CIRCT's calyx dialect", async () => (await import("./mlir.js")).emitMlir),
  lazy("firrtl", "FIRRTL", async () => (await import("./firrtl.js")).emitFirrtl),
  lazy("primitive-uses", "the primitives in use, as JSON", async () => (await import("./resources.js")).emitUses),
  lazy("resources", "their numbers, as CSV", async () => (await import("./resources.js")).emitResources),
  lazy("yxi", "the memories, as JSON", async () => (await import("./yxi.js")).emitYxi),
  lazy("xilinx", "an AXI wrapper in Verilog", async () => (await import("./xilinx.js")).emitXilinxWrapper),
  lazy("xilinx-xml", "its description for Vitis", async () => (await import("./xilinx-xml.js")).emitKernelXml),
  { name: "none", summary: "nothing", emit: () => undefined },
];

export function listBackends(backends: readonly Backend[]): string {
  return backends.map(({ name, summary }) => `${name} (${summary})`).join(", ");
}
