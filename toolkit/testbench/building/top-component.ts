import { entryOf, type Program } from "../../../compiler/ir/program.js";
import { INTERFACE_ROLES, type InterfaceRole, interfacePort } from "../../../compiler/ir/scope.js";
import { externalMemories } from "../../simulation/data-format/external-memories.js";
import type { MemoryShapes } from "../../simulation/data-format/memories.js";

/** What the Calyx source says of the top component, and its Verilog does not. */
export interface CalyxTop {
  readonly name: string;
  readonly latency?: number;
  readonly ports: Readonly<Partial<Record<InterfaceRole, string>>>;
  readonly allPorts: readonly string[];
  /** The `@external` and `ref` ones. */
  readonly memories: MemoryShapes;
  /** What each cell is called in the Verilog, once it is compiled. */
  readonly instances?: ReadonlyMap<string, string>;
}

export function describeTop(program: Program): CalyxTop {
  const entry = entryOf(program);
  const ports = Object.fromEntries(INTERFACE_ROLES.map((role) => [role, interfacePort(entry, role)?.name]));
  return {
    name: entry.name,
    latency: entry.latency,
    ports,
    allPorts: [...entry.ports.keys()],
    memories: externalMemories(program),
  };
}
