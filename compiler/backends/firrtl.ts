/** A fully lowered program as a FIRRTL circuit. Primitives are instances of modules that are defined elsewhere. */
import { needsPass, requireLowered } from "../analysis/prerequisites.js";
import { fail } from "../diagnostics/diagnostic.js";
import { Attribute } from "../ir/attribute-table.js";
import { addIfNew, memoized } from "../ir/collections.js";
import { withFsmsAsClockedCells } from "../ir/fsm-cells.js";
import { calleesFirst } from "../ir/hierarchy.js";
import { type Cell, entryOf, type Primitive, type Program } from "../ir/program.js";
import { portWidth, Scope } from "../ir/scope.js";
import type { BackendOptions } from "./backend.js";
import { machineBody } from "./firrtl/machine.js";
import { BACK_END, componentBody } from "./firrtl/module.js";
import { block, identifier, portLine } from "./firrtl/syntax.js";

function portLines(cell: Cell, primitive: Primitive): string[] {
  return Array.from(primitive.ports.values(), (port) => portLine(port, portWidth(cell, primitive, port)));
}

function extmodule(name: string, cell: Cell, primitive: Primitive): string {
  // These are the names in the primitive's Verilog, so they cannot be respelled.
  for (const each of [primitive.name, ...primitive.ports.keys(), ...primitive.parameters])
    if (identifier(each) !== each) fail(`FIRRTL cannot spell ${each}`, primitive.span, { help: "rename it" });
  const parameters = primitive.parameters.map((each, index) => `parameter ${each} = ${cell.parameters[index]}`);
  return block(`extmodule ${name}`, [...portLines(cell, primitive), `defname = ${primitive.name}`, ...parameters]);
}

export function emitFirrtl(lowered: Program, options: Pick<BackendOptions, "emitPrimitiveExtmodules">): string {
  const program = withFsmsAsClockedCells(lowered);
  const taken = new Set(Array.from(program.components.keys(), identifier));
  const primitiveModules = new Map<string, string>();
  const declarations: string[] = [];
  const declare = (cell: Cell, primitive: Primitive): string => {
    let name = identifier([primitive.name, ...cell.parameters].join("_"));
    while (!addIfNew(taken, name)) name += "$";
    if (primitive.machine)
      declarations.push(block(`module ${name}`, portLines(cell, primitive).concat(machineBody(primitive))));
    else if (options.emitPrimitiveExtmodules) declarations.push(extmodule(name, cell, primitive));
    return name;
  };
  const moduleOf = (cell: Cell): string => {
    const primitive = program.primitives.get(cell.prototype);
    if (!primitive) return identifier(cell.prototype);
    return memoized(primitiveModules, `${cell.prototype} ${cell.parameters}`, () => declare(cell, primitive));
  };
  const modules = calleesFirst(program).map((component) => {
    requireLowered(BACK_END, component);
    for (const { name, attributes, span } of component.cells.values())
      if (attributes.has(Attribute.external)) needsPass(BACK_END, `the external cell ${name}`, "external-to-ref", span);
    return block(`module ${identifier(component.name)}`, componentBody(new Scope(program, component), moduleOf));
  });
  return `circuit ${identifier(entryOf(program).name)}:\n${declarations.join("")}${modules.join("")}`;
}
