import { Attribute } from "../../../ir/attribute-table.js";
import type { Operation } from "../../../ir/primitive-table.js";
import { type Cell, isPinned } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";

/** The kinds of cell whose work can be rescheduled. */
export type Role = "logic" | "register" | "multiplier" | "combinational-memory" | "sequential-memory";

const ROLES: Partial<Record<Operation, Role>> = {
  register: "register",
  "register-from-one": "register",
  multiplier: "multiplier",
  "signed-multiplier": "multiplier",
  "combinational-memory": "combinational-memory",
  "sequential-memory": "sequential-memory",
};

export function roleOf({ component, program }: Scope, name: string): Role | undefined {
  const cell = component.cells.get(name);
  const primitive = cell && program.primitives.get(cell.prototype);
  const operation = primitive?.entry?.operation;
  if (!cell || !operation) return undefined;
  const role = primitive.isComb ? "logic" : ROLES[operation];
  // An external memory is looked at only after the run.
  const isFree = isMemory(role) ? !cell.isRef && !cell.attributes.has(Attribute.protected) : !isPinned(cell);
  return isFree ? role : undefined;
}

export function isMemory(role: Role | undefined): boolean {
  return role === "combinational-memory" || role === "sequential-memory";
}

export function addressPorts({ program }: Scope, memory: Cell): string[] {
  const length = program.primitives.get(memory.prototype)?.entry?.dimensions ?? 0;
  return Array.from({ length }, (_, dimension) => `addr${dimension}`);
}
