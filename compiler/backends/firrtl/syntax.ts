import { Attribute } from "../../ir/attribute-table.js";
import type { PortDefinition } from "../../ir/program.js";

export const INDENT = "    ";

/** FIRRTL has no `-` or `'` in its names, and Calyx has no `$`. */
export function identifier(name: string): string {
  return name.replace(/[-']/g, (character) => (character === "-" ? "$_" : "$q"));
}

export function isClock(port: PortDefinition | undefined): boolean {
  return port?.attributes.has(Attribute.clk) === true;
}

export function portLine(port: PortDefinition, width: number): string {
  return `${port.direction} ${identifier(port.name)}: ${isClock(port) ? "Clock" : `UInt<${width}>`}`;
}

/** A module of the circuit, and the empty line after it. */
export function block(heading: string, lines: readonly string[]): string {
  return `${INDENT}${heading}:\n${lines.map((line) => `${INDENT}${INDENT}${line}\n`).join("")}\n`;
}
