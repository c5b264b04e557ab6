/** The library's public interface. What is exported here keeps working in later releases; docs/writing-a-pass.md describes it. */

export type { Backend, BackendOptions } from "./backends/table.js";
export { emitVerilog, type VerilogOptions } from "./backends/verilog.js";
export {
  CompileError,
  type Diagnostic,
  error,
  fail,
  type SourceFile,
  type Span,
  warning,
} from "./diagnostics/diagnostic.js";
export type { Remark, Remarks } from "./diagnostics/remark.js";
export { renderDiagnostics, renderRemarks } from "./diagnostics/render.js";
export type { Host } from "./host.js";
export {
  assign,
  forEachAssignment,
  forEachRead,
  isDoneAssignment,
  mapReads,
  raise,
  withGuard,
} from "./ir/assignments.js";
export { type Atom, cellPort, hole, type Literal, literal, ownPort, type Port } from "./ir/atoms.js";
export { type Attributes, NO_ATTRIBUTES, withAttribute, withoutAttributes } from "./ir/attributes.js";
export {
  asStatic,
  type Control,
  childrenOf,
  EMPTY,
  enable,
  isStatic,
  par,
  seq,
  withEquivalentChildren as withChildren,
} from "./ir/control.js";
export { Draft } from "./ir/draft.js";
export { ALWAYS, and, compare, during, type Guard, isAlways, NEVER, not, or } from "./ir/guards.js";
export { definePrimitive, type PrimitiveModel } from "./ir/primitive-model.js";
export { type PrintMode, printComponent, printProgram } from "./ir/print.js";
export {
  type Assignment,
  type Cell,
  type Component,
  entryOf,
  type Fsm,
  type FsmRule,
  type FsmState,
  type Group,
  type PortDefinition,
  type Primitive,
  type Program,
} from "./ir/program.js";
export { rewriteAssignments, rewriteControl, rewriteGroups, rewriteReads } from "./ir/rewrite.js";
export type { Scope } from "./ir/scope.js";
export { walkControl } from "./ir/traverse.js";
export { option } from "./passes/options.js";
export { definePass, type Pass, type PassRole } from "./passes/pass.js";
export { BUILT_IN } from "./pipeline.js";
export { type PlanRequest, planSteps, type Registry, type Step } from "./plan.js";
export { type Plugin, withPlugin } from "./plugin.js";
export { compile, PassCrash, type PassRecord, type RunOptions, runSteps } from "./run.js";
export { formatSource } from "./syntax/format.js";
