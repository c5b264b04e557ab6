import { byTarget } from "../../ir/assignments.js";
import { cellPort, ownPort, type Port } from "../../ir/atoms.js";
import { memoryShape } from "../../ir/memories.js";
import type { Cell, Primitive, Prototype } from "../../ir/program.js";
import { portWidth, type Scope } from "../../ir/scope.js";
import { choicesOf, conflictOf, drivenValue } from "./drivers.js";
import { identifier, range, sizedLiteral } from "./identifiers.js";
import { isPlainWire, Nets } from "./nets.js";

export interface VerilogOptions {
  /** Leave out the code that loads and saves `@external` memories. */
  readonly synthesis?: boolean;
  /** Leave out the run-time checks. */
  readonly disableVerify?: boolean;
  /** Write guards inline, and not as shared wires. */
  readonly nested?: boolean;
}

function header(prototype: Prototype, parameters: string): string {
  const ports = [...prototype.ports.values()]
    .sort((a, b) => a.direction.localeCompare(b.direction))
    .map(
      (port) =>
        `  ${port.direction === "input" ? "input wire" : "output logic"} ${range(port.width)}${identifier(port.name)}`,
    );
  return `module ${identifier(prototype.name)}${parameters} (${ports.length === 0 ? "" : `\n${ports.join(",\n")}\n`});`;
}

export function inlinePrimitiveModule(primitive: Primitive, body: string): string {
  const parameters = primitive.parameters.map((name) => `parameter ${identifier(name)} = 32`).join(", ");
  return `${header(primitive, parameters && ` #(${parameters})`)}\n  ${body}\nendmodule\n`;
}

/** A plain number has 32 bits and a sign in Verilog, so a value that needs more gets its size. */
function parameterValue(name: string, value: bigint): string {
  return value < 2n ** 31n && name !== "VALUE"
    ? String(value)
    : sizedLiteral(Math.max(32, value.toString(2).length), value);
}

function instantiate(cell: Cell, prototype: Prototype, nets: Nets): string {
  const names = prototype.kind === "primitive" ? prototype.parameters : [];
  const parameters = names
    .map((name, index) => `.${identifier(name)}(${parameterValue(name, cell.parameters[index])})`)
    .join(", ");
  const ports = Array.from(
    prototype.ports.keys(),
    (name) => `\n  .${identifier(name)}(${nets.value(cellPort(cell.name, name))})`,
  );
  return `${identifier(prototype.name)} ${parameters && `#(${parameters}) `}${nets.instance(cell.name)} (${ports.join(",")}\n);`;
}

function memoryFiles({ component }: Scope, nets: Nets): string[] {
  const memories = [...component.cells.values()].filter((cell) => cell.attributes.has("external") && memoryShape(cell));
  if (memories.length === 0) return [];
  const folder = nets.fresh("DATA");
  const calls = (task: string, extension: string): string[] =>
    memories.map(({ name }) => `  ${task}({${folder}, "/${name}.${extension}"}, ${nets.instance(name)}.mem);`);
  return [
    `string ${folder};`,
    `initial if ($value$plusargs("DATA=%s", ${folder})) begin`,
    ...calls("$readmemh", "dat"),
    "end",
    `final if (${folder} != "") begin`,
    ...calls("$writememh", "out"),
    "end",
  ];
}

/** Guards glitch while they settle, so conflicts count only at a clock edge, and not during reset. */
function conflictChecks(scope: Scope, nets: Nets, conflicts: readonly { port: Port; signal: string }[]): string[] {
  const [clock, reset] = [scope.own("clk"), scope.own("reset")];
  if (!clock || conflicts.length === 0) return [];
  const any = nets.define(
    nets.join(
      conflicts.map(({ signal }) => signal),
      " | ",
      1,
    ),
    1,
  );
  return [
    "`ifdef CALYX_VERIFY",
    `always @(posedge ${nets.value(clock)}) if (${reset ? `!${nets.value(reset)} && ` : ""}${any}) begin`,
    ...conflicts.map(
      ({ port, signal }) =>
        `  if (${signal}) $fatal(1, "%m: conflicting drivers: more than one assignment to ${port.text} is active");`,
    ),
    "end",
    "`endif",
  ];
}

/** The module of a component that has only cells and continuous assignments. */
export function componentModule(scope: Scope, options: VerilogOptions): string {
  const { component } = scope;
  const nets = new Nets(scope, options.nested === true);
  const drivers = byTarget(component.continuous);
  const [declarations, instances, assignments]: string[][] = [[], [], []];
  const conflicts: { port: Port; signal: string }[] = [];
  const isChecked = !options.disableVerify && scope.own("clk") !== undefined;
  const drive = (port: Port): void => {
    const choices = choicesOf(drivers.get(port.text) ?? []);
    assignments.push(`assign ${nets.value(port)} = ${drivenValue(scope, nets, port, choices)};`);
    if (isChecked && choices.length > 1) conflicts.push({ port, signal: conflictOf(nets, choices) });
  };
  for (const cell of component.cells.values()) {
    const prototype = scope.prototype(cell.name);
    for (const definition of prototype.ports.values()) {
      const port = cellPort(cell.name, definition.name);
      if (definition.direction === "input") drive(port);
      if (definition.direction === "input" && isPlainWire(cell)) continue;
      declarations.push(`wire ${range(portWidth(cell, prototype, definition))}${nets.value(port)};`);
    }
    if (!isPlainWire(cell)) instances.push(instantiate(cell, prototype, nets));
  }
  for (const port of component.ports.values()) if (port.direction === "output") drive(ownPort(port.name));
  const checks = conflictChecks(scope, nets, conflicts);
  const files = options.synthesis ? [] : memoryFiles(scope, nets);
  return `${[[header(component, "")], declarations, instances, nets.definitions, assignments, checks, files].flat().join("\n")}\nendmodule\n`;
}
