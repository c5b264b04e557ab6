import { needsPass } from "../../analysis/prerequisites.js";
import type { Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { ALWAYS } from "../../ir/guards.js";
import { memoryShape } from "../../ir/memories.js";
import type { Cell, PortDefinition, Primitive, Prototype } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import type { CellTypes } from "./cell-types.js";
import { CPP_WORDS } from "./cpp-words.js";
import { choicesOf, conflictOf, drivenValue } from "./drivers.js";
import { memoryFileStem, range, shortened } from "./identifiers.js";
import { type ModuleNames, respellBody } from "./names.js";
import { isPlainWire, type Net, Nets } from "./nets.js";

/** How messages name this back end. */
export const BACK_END = "the Verilog back end";

export interface VerilogOptions {
  /** Leave out the code that loads and saves `@external` memories. */
  readonly synthesis?: boolean;
  /** Leave out the run-time checks. */
  readonly disableVerify?: boolean;
  /** Write guards inline, and not as shared wires. */
  readonly nested?: boolean;
}

function header(prototype: Prototype, parameters: string, modules: ModuleNames): string {
  const ports = Array.from(prototype.ports.values(), ({ name, direction, width }) => {
    const bits = range(typeof width === "string" ? modules.member(prototype, width) : width);
    return `  ${direction === "input" ? "input wire" : "output logic"} ${bits}${modules.member(prototype, name)}`;
  });
  const text = `module ${modules.module(prototype)}${parameters} (${ports.length === 0 ? "" : `\n${ports.join(",\n")}\n`});`;
  // Verilator renames such a port in its C++ by itself, so the warning is all that is in the way.
  const hasCppWord = modules.isTop(prototype) && [...prototype.ports.keys()].some((name) => CPP_WORDS.has(name));
  return hasCppWord ? `/* verilator lint_off SYMRSVDWORD */\n${text}\n/* verilator lint_on SYMRSVDWORD */` : text;
}

export function inlinePrimitiveModule(primitive: Primitive, body: string, modules: ModuleNames): string {
  const parameters = primitive.parameters.map((name) => `parameter ${modules.member(primitive, name)} = 32`).join(", ");
  return `${header(primitive, parameters && ` #(${parameters})`, modules)}\n  ${respellBody(primitive, body)}\nendmodule\n`;
}

function memoryFiles({ program, component }: Scope, nets: Nets, { memoryWords }: ModuleNames): string[] {
  const memories = [...component.cells.values()].filter(
    (cell) => cell.attributes.has(Attribute.external) && memoryShape(program, cell),
  );
  if (memories.length === 0) return [];
  const folder = nets.fresh("DATA");
  const calls = (task: string, extension: string): string[] =>
    memories.map(
      ({ name, prototype }) =>
        `  ${task}({${folder}, "/${memoryFileStem(name)}.${extension}"}, ${nets.instances.get(name)?.name}.${memoryWords.pathIn(prototype)});`,
    );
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

interface Conflict {
  readonly port: Port;
  readonly signal: string;
}

/** Guards glitch while they settle, so conflicts count only at a clock edge, and not during reset. */
function conflictChecks(scope: Scope, nets: Nets, conflicts: readonly Conflict[]): string[] {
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
        `  if (${signal}) $fatal(1, "%m: conflicting drivers: more than one assignment to ${shortened(port.text)} is active");`,
    ),
    "end",
    "`endif",
  ];
}

function refuseUnclocked(cell: Cell, port: PortDefinition): never {
  return needsPass(
    BACK_END,
    `the unconnected port ${cell.name}.${port.name}`,
    port.attributes.has(Attribute.clk) ? "clk-insertion" : "reset-insertion",
    cell.span,
  );
}

/** The module of a component that has only cells and continuous assignments. */
export function componentModule(scope: Scope, types: CellTypes, options: VerilogOptions): string {
  const { component } = scope;
  const nets = new Nets(scope, types, options.nested === true);
  const [declarations, instances, assignments]: string[][] = [[], [], []];
  const conflicts: Conflict[] = [];
  const isChecked = !options.disableVerify && scope.own("clk") !== undefined;
  const valueOfNet = ({ width, definition, drivers = [] }: Net, isData: boolean): string => {
    if (drivers.length === 1 && drivers[0].guard === ALWAYS) return nets.value(drivers[0].source);
    const choices = choicesOf(drivers);
    if (isChecked && choices.length > 1) conflicts.push({ port: drivers[0].target, signal: conflictOf(nets, choices) });
    return drivenValue(nets, width, choices, isData && definition.attributes.has(Attribute.data));
  };
  nets.instances.forEach(({ cell, type, name, nets: own }) => {
    const isWire = isPlainWire(scope, cell);
    const isData = cell.attributes.has(Attribute.data);
    let connections = "";
    type.pins.forEach(({ isInput, isClocking, declaration, connection }, index) => {
      const net = own[index];
      if (isClocking) {
        if (!net.drivers) refuseUnclocked(cell, net.definition);
        connections += `${connection}${valueOfNet(net, isData)})`;
        return;
      }
      if (!isWire) connections += `${connection}${net.name})`;
      if (isInput) assignments.push(`assign ${net.name} = ${valueOfNet(net, isData)};`);
      if (!isInput || !isWire) declarations.push(`${declaration}${net.name};`);
    });
    if (!isWire) instances.push(`${type.heading}${name} (${connections}\n);`);
  });
  for (const net of nets.ports.values())
    if (net.definition.direction === "output") assignments.push(`assign ${net.name} = ${valueOfNet(net, true)};`);
  const checks = conflictChecks(scope, nets, conflicts);
  const files = options.synthesis ? [] : memoryFiles(scope, nets, types.modules);
  return `${[header(component, "", types.modules)].concat(declarations, nets.definitions, instances, assignments, checks, files).join("\n")}\nendmodule\n`;
}
