import { needsPass, requireControl } from "../analysis/prerequisites.js";
import { calleesFirst } from "../ir/hierarchy.js";
import type { Program } from "../ir/program.js";
import { Scope } from "../ir/scope.js";
import { CellTypes } from "./verilog/cell-types.js";
import { externFiles } from "./verilog/extern-files.js";
import { BACK_END, componentModule, inlinePrimitiveModule, type VerilogOptions } from "./verilog/module.js";

export type { VerilogOptions };

/** Synthesis tools define SYNTHESIS themselves, so the checks never reach them. */
const ENABLE_CHECKS = "`ifndef SYNTHESIS\n`define CALYX_VERIFY\n`endif\n";

function requireLowered(scope: Scope): void {
  const { component } = scope;
  requireControl(BACK_END, component, () => false);
  for (const group of component.groups.values())
    needsPass(BACK_END, `the group ${group.name}`, "wire-inliner", group.span);
  for (const cell of component.cells.values())
    if (cell.isRef) needsPass(BACK_END, `the ref cell ${cell.name}`, "compile-invoke", cell.span);
}

/** A fully lowered program as one self-contained SystemVerilog file. */
export function emitVerilog(program: Program, options: VerilogOptions = {}): string {
  const externs = externFiles(program);
  const modules: string[] = [];
  for (const primitive of program.primitives.values()) {
    const { verilog } = primitive;
    if (verilog.kind === "inline") modules.push(inlinePrimitiveModule(primitive, verilog.body));
  }
  const types = new CellTypes();
  for (const component of calleesFirst(program)) {
    const scope = new Scope(program, component);
    requireLowered(scope);
    modules.push(componentModule(scope, types, options));
  }
  return [...(options.disableVerify ? [] : [ENABLE_CHECKS]), ...externs, ...modules].join("\n");
}
