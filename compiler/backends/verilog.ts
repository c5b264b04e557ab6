import { requireLowered } from "../analysis/prerequisites.js";
import type { Host } from "../host.js";
import { withFsmsAsClockedCells } from "../ir/fsm-cells.js";
import { calleesFirst } from "../ir/hierarchy.js";
import { entryOf, type Program } from "../ir/program.js";
import { Scope } from "../ir/scope.js";
import { CellTypes } from "./verilog/cell-types.js";
import { externFiles } from "./verilog/extern-files.js";
import { BACK_END, componentModule, inlinePrimitiveModule, type VerilogOptions } from "./verilog/module.js";
import { ModuleNames } from "./verilog/names.js";
import { Nets } from "./verilog/nets.js";

export type { VerilogOptions };

/** Synthesis tools define SYNTHESIS themselves, so the checks never reach them. */
const ENABLE_CHECKS = "`ifndef SYNTHESIS\n`define CALYX_VERIFY\n`endif\n";

/** A fully lowered program as one self-contained SystemVerilog file. */
export function emitVerilog(lowered: Program, host: Host, options: VerilogOptions = {}): string {
  const program = withFsmsAsClockedCells(lowered);
  const externs = externFiles(program, host);
  const names = new ModuleNames(program, externs);
  const modules = [...program.primitives.values()].flatMap((primitive) =>
    primitive.verilog.kind === "inline" ? inlinePrimitiveModule(primitive, primitive.verilog.body, names) : [],
  );
  const types = new CellTypes(names);
  for (const component of calleesFirst(program)) {
    requireLowered(BACK_END, component);
    modules.push(componentModule(new Scope(program, component), types, options));
  }
  return [...(options.disableVerify ? [] : [ENABLE_CHECKS]), ...externs, ...modules].join("\n");
}

/** For each cell of a lowered program's entry point, the name of its instance, without any escaping. */
export function entryInstances(lowered: Program): Map<string, string> {
  const program = withFsmsAsClockedCells(lowered);
  const { instances } = new Nets(
    new Scope(program, entryOf(program)),
    new CellTypes(new ModuleNames(program, [])),
    false,
  );
  return new Map(Array.from(instances, ([cell, { name }]) => [cell, name.replace(/^\\| $/g, "")]));
}
