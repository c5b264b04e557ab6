import type { PortDefinition, Prototype } from "../ir/program.js";
import { INTERFACE_ROLES, interfaceRole } from "../ir/scope.js";

/**
 * The order in which the Rust compiler's back ends list ports: those in the text, then the `go`, `clk`, `reset` and `done`
 * that loading added, then those that passes did.
 */
export function inSignatureOrder({ kind, ports }: Prototype): PortDefinition[] {
  const rank = (port: PortDefinition): number => {
    const role = interfaceRole(port);
    if (kind === "primitive" || port.span) return -1;
    return role ? INTERFACE_ROLES.indexOf(role) : INTERFACE_ROLES.length;
  };
  return [...ports.values()].sort((a, b) => rank(a) - rank(b));
}
