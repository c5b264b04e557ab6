import { needsPass, requireControl } from "../analysis/prerequisites.js";
import { cellPort } from "../ir/atoms.js";
import { calleesFirst } from "../ir/hierarchy.js";
import type { Program } from "../ir/program.js";
import { isClockOrReset, Scope } from "../ir/scope.js";
import { readSource } from "../syntax/read-source.js";
import { componentModule, inlinePrimitiveModule, type VerilogOptions } from "./verilog/module.js";

export type { VerilogOptions };

const USER = "the Verilog back end";

/** Synthesis tools define SYNTHESIS themselves, so the checks never reach them. */
const ENABLE_CHECKS = "`ifndef SYNTHESIS\n`define CALYX_VERIFY\n`endif\n";

function requireLowered(scope: Scope): void {
  const { component } = scope;
  requireControl(USER, component, () => false);
  for (const group of component.groups.values()) needsPass(USER, `the group ${group.name}`, "wire-inliner", group.span);
  const driven = new Set<string>();
  for (const { target } of component.continuous) driven.add(target.text);
  for (const cell of component.cells.values()) {
    if (cell.isRef) needsPass(USER, `the ref cell ${cell.name}`, "compile-invoke", cell.span);
    for (const port of scope.prototype(cell.name).ports.values()) {
      if (!isClockOrReset(port) || port.direction === "output" || driven.has(cellPort(cell.name, port.name).text))
        continue;
      needsPass(
        USER,
        `the unconnected port ${cell.name}.${port.name}`,
        port.attributes.has("clk") ? "clk-insertion" : "reset-insertion",
        cell.span,
      );
    }
  }
}

/** A fully lowered program as one self-contained SystemVerilog file. */
export function emitVerilog(program: Program, options: VerilogOptions = {}): string {
  const externs = new Map<string, string>();
  const modules: string[] = [];
  for (const primitive of program.primitives.values()) {
    const { verilog } = primitive;
    if (verilog.kind === "inline") modules.push(inlinePrimitiveModule(primitive, verilog.body));
    else if (!externs.has(verilog.path))
      externs.set(verilog.path, readSource(verilog.path, verilog.path, primitive.span).text);
  }
  for (const component of calleesFirst(program)) {
    const scope = new Scope(program, component);
    requireLowered(scope);
    modules.push(componentModule(scope, options));
  }
  return [...(options.disableVerify ? [] : [ENABLE_CHECKS]), ...externs.values(), ...modules].join("\n");
}
