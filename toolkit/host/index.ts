/** The package's entry point: the compiler's interface, with the disk as its default host. */
export * from "../../compiler/index.js";
export { compile, emitVerilog, type RunOptions, runSteps } from "./compiling/on-disk.js";
export { readSource } from "./files/read-source.js";
