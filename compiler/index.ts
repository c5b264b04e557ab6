/** The library's public interface. What is exported here keeps working in later releases. */
export { emitVerilog, type VerilogOptions } from "./backends/verilog.js";
export { CompileError, type Diagnostic, type SourceFile, type Span } from "./diagnostics/diagnostic.js";
export { renderDiagnostics } from "./diagnostics/render.js";
export { type PrintMode, printComponent, printProgram } from "./ir/print.js";
export type { Program } from "./ir/program.js";
export { BUILT_IN } from "./pipeline.js";
export { type PlanRequest, planSteps, type Registry, type Step } from "./plan.js";
export { compile, PassCrash, type PassRecord, type RunOptions, runSteps } from "./run.js";
export { formatSource } from "./syntax/format.js";
export { readSource } from "./syntax/read-source.js";
