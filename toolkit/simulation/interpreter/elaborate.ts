import { withoutFsmBlocks } from "../../../compiler/analysis/machine-enables.js";
import { ProgramWiring } from "../../../compiler/analysis/wiring.js";
import { cellPort, ownPort } from "../../../compiler/ir/atoms.js";
import { type MemoryShape, memoryShape } from "../../../compiler/ir/memories.js";
import { LIBRARY } from "../../../compiler/ir/primitive-table.js";
import {
  type Cell,
  type Component,
  entryOf,
  type Primitive,
  type Program,
  wrappedComponent,
} from "../../../compiler/ir/program.js";
import { buildControl } from "./control.js";
import { type Design, Instance } from "./instance.js";
import { type MemoryContents, Netlist, type Signal } from "./netlist.js";
import { COMBINATIONAL } from "./primitives/combinational.js";
import { FLOATING_POINT } from "./primitives/float.js";
import type { PrimitiveInstance } from "./primitives/instance.js";
import { buildMachine } from "./primitives/machine.js";
import { buildPluggedIn } from "./primitives/plugged-in.js";
import { SEQUENTIAL } from "./primitives/sequential.js";
import { buildMemory, REGISTERS } from "./primitives/storage.js";
import type { Schedule } from "./schedule.js";
import { SimulationError } from "./simulation-error.js";

/** The model of each of the library's operations, other than the memories. */
const MODELS = { ...COMBINATIONAL, ...REGISTERS, ...SEQUENTIAL, ...FLOATING_POINT };

export interface MemoryCell {
  readonly cell: Cell;
  readonly contents: MemoryContents;
}

export interface Elaboration extends Design {
  readonly top: Instance;
  /** The memories and registers of the entry point, by name. */
  readonly memories: Map<string, MemoryCell>;
  readonly registers: Map<string, Signal>;
}

function lacksModel({ path, cell }: PrimitiveInstance, { name, span }: Primitive): SimulationError {
  const message = `the interpreter cannot run ${path}: ${name} is not a bundled primitive, and only its Verilog says what it does`;
  const note = "this has a name from the library, but another signature or origin; a library's folder goes after -l";
  return new SimulationError("unsupported", message, cell.span, {
    related: LIBRARY.has(name) ? [{ message: note, span }] : undefined,
    help: `give a model named ${name} with --plugin, or simulate it with fud2 --through icarus`,
  });
}

/** Flattens a program, from its entry point down, with `go` held high and every other input at zero. */
export function elaborate(written: Program, schedule?: Schedule): Elaboration {
  const program = withoutFsmBlocks(written);
  const design: Design = { netlist: new Netlist(), sites: [], instances: [], schedule };
  const memories = new Map<string, MemoryCell>();
  const registers = new Map<string, Signal>();
  const wiring = new ProgramWiring(program);
  const entry = entryOf(program);
  /** The entry point, or what was the entry point before wrap-main put another around it. */
  const isOutermost = (component: Component): boolean =>
    component === entry || component.name === wrappedComponent(entry);

  function instantiate(component: Component, path: string, parent?: Instance, cellName = ""): Instance {
    const instance = new Instance(design, wiring.of(component), path);
    if (parent)
      for (const name of component.ports.keys()) instance.ports.set(name, parent.signal(cellPort(cellName, name)));
    for (const cell of component.cells.values()) {
      const prototype = instance.scope.prototype(cell.name);
      // The entry point has no caller, so its ref cells are its own.
      if (cell.isRef && parent) {
        if (prototype.kind === "component") instance.children.set(cell.name, stub(prototype, `${path}.${cell.name}`));
      } else if (prototype.kind === "component") {
        instance.children.set(cell.name, instantiate(prototype, `${path}.${cell.name}`, instance, cell.name));
      } else {
        addPrimitive(instance, cell, prototype);
      }
    }
    buildControl(instance, isOutermost(component));
    for (const assignment of component.continuous) instance.connect(assignment, design.netlist.high);
    for (const group of component.groups.values()) instance.connectGroup(group);
    design.instances.push(instance);
    return instance;
  }

  /** A `ref` cell that is a component has no insides, only the ports of its own `ref` cells. */
  function stub(component: Component, path: string): Instance {
    const instance = new Instance(design, wiring.of(component), path);
    for (const cell of component.cells.values()) {
      if (!cell.isRef) continue;
      const prototype = instance.scope.prototype(cell.name);
      for (const name of prototype.ports.keys()) instance.signal(cellPort(cell.name, name));
      if (prototype.kind === "component") instance.children.set(cell.name, stub(prototype, `${path}.${cell.name}`));
    }
    return instance;
  }

  function addPrimitive(owner: Instance, cell: Cell, primitive: Primitive): void {
    const instance: PrimitiveInstance = {
      netlist: design.netlist,
      cell,
      path: `${owner.path}.${cell.name}`,
      port: (name) => owner.signal(cellPort(cell.name, name)),
      parameter: (name) => cell.parameters[primitive.parameters.indexOf(name)] ?? 0n,
    };
    const operation = primitive.entry?.operation;
    const isShown = isOutermost(owner.scope.component);
    if (operation === "combinational-memory" || operation === "sequential-memory") {
      const shape = memoryShape(program, cell) as MemoryShape;
      const contents = buildMemory(instance, shape, operation === "combinational-memory");
      if (isShown) memories.set(cell.name, { cell, contents });
    } else if (operation) {
      MODELS[operation](instance);
      if (isShown && operation === "register") registers.set(cell.name, instance.port("out"));
    } else if (primitive.machine) {
      buildMachine(instance, primitive, primitive.machine.fsm);
    } else if (primitive.entry?.model) {
      buildPluggedIn(instance, primitive, primitive.entry.model);
    } else {
      throw lacksModel(instance, primitive);
    }
  }

  const top = instantiate(entry, entry.name);
  const go = top.scope.own("go");
  if (go) top.signal(go).constant = 1n;
  for (const name of entry.ports.keys()) top.signal(ownPort(name));
  return { ...design, top, memories, registers };
}
