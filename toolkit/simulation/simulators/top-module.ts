/** What a test bench must know of the module that it drives. */
import { shortened } from "../../../compiler/backends/verilog/identifiers.js";
import { memberName } from "../../../compiler/backends/verilog/names.js";
import { entryOf, type Program } from "../../../compiler/ir/program.js";
import { INTERFACE_ROLES, type InterfaceRole, interfacePort } from "../../../compiler/ir/scope.js";
import { failRun } from "../../host/processes/run-failure.js";
import { externalMemories } from "../data-format/external-memories.js";
import type { MemoryShapes } from "../data-format/memories.js";
import { scanMemories, scanModules } from "./scan-verilog.js";
import type { Design } from "./simulator.js";

export interface TopModule {
  readonly name: string;
  /** The ports that the bench connects: each to its own signal of that role, or else to zero. */
  readonly ports: ReadonlyMap<string, InterfaceRole | "zero">;
}

function topOfProgram(program: Program, verilog: string | undefined): TopModule {
  const entry = entryOf(program);
  const spelling = (name: string): string => {
    const ours = memberName(entry, name, true);
    // Another compiler keeps a name that ours changes.
    return ours === name || verilog === undefined || verilog.includes(ours) ? ours : name;
  };
  const ports = new Map<string, InterfaceRole | "zero">();
  for (const port of entry.ports.values()) if (port.direction === "input") ports.set(spelling(port.name), "zero");
  for (const role of INTERFACE_ROLES) {
    const port = interfacePort(entry, role);
    if (port) ports.set(spelling(port.name), role);
  }
  return { name: shortened(entry.name), ports };
}

/** Verilog keeps no attributes, so the ports go by their usual names. */
function topOfVerilog(verilog: string, predefined: readonly string[]): TopModule {
  const modules = scanModules(verilog, predefined);
  const top = modules.find(({ name }) => name === "main") ?? modules.at(-1);
  if (!top) return failRun("unsupported", "the Verilog holds no module with ports");
  const ports = new Map<string, InterfaceRole | "zero">(top.plainInputs.map((name) => [name, "zero"]));
  for (const role of INTERFACE_ROLES) if (top.ports.includes(role)) ports.set(role, role);
  return { name: top.name, ports };
}

/** `predefined` are the macros that the simulator defines. */
export function topModuleOf(design: Design, predefined: readonly string[]): TopModule {
  const top = design.program ? topOfProgram(design.program, design.verilog) : topOfVerilog(design.verilog, predefined);
  if (![...top.ports.values()].includes("done"))
    failRun("unsupported", `${top.name} has no done port, so a simulation of it would never end`);
  return top;
}

/** The memories that a data file must fill. */
export function memoriesOf(design: Design): MemoryShapes {
  return design.program ? externalMemories(design.program) : scanMemories(design.verilog);
}
