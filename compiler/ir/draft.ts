import { assign, raise } from "./assignments.js";
import { type Atom, cellPort, hole, ownPort, type Port } from "./atoms.js";
import { Attribute } from "./attribute-table.js";
import { type Attributes, attributesOf, NO_ATTRIBUTES } from "./attributes.js";
import type { Guard } from "./guards.js";
import { FreshNames, RESERVED_CELL_NAMES } from "./names.js";
import { libraryEntryFor, type Operation } from "./primitive-table.js";
import type { Assignment, Cell, Component, Fsm, Group, PortDefinition } from "./program.js";
import { update } from "./rewrite.js";

const GENERATED = attributesOf({ [Attribute.generated]: 1 });

export interface Wire {
  readonly in: Port;
  readonly out: Port;
}

export interface Register extends Wire {
  readonly writeEnable: Port;
}

function registerPorts(name: string): Register {
  return { in: cellPort(name, "in"), out: cellPort(name, "out"), writeEnable: cellPort(name, "write_en") };
}

/** A component under construction: a pass adds to it, then calls `finish`. Tables are copied on the first change. */
export class Draft {
  private cells?: Map<string, Cell>;
  private groups?: Map<string, Group>;
  private fsms?: Map<string, Fsm>;
  private ports?: Map<string, PortDefinition>;
  private readonly added: Assignment[] = [];
  private names?: FreshNames;

  constructor(private readonly base: Component) {}

  freshName(stem: string): string {
    const { cells, groups, fsms, ports } = this.base;
    this.names ??= new FreshNames(
      (name) =>
        cells.has(name) || groups.has(name) || fsms?.has(name) || ports.has(name) || RESERVED_CELL_NAMES.has(name),
    );
    return this.names.take(stem);
  }

  setCell(cell: Cell): void {
    this.cells ??= new Map(this.base.cells);
    this.cells.set(cell.name, cell);
  }

  removeCell(name: string): void {
    this.cells ??= new Map(this.base.cells);
    this.cells.delete(name);
  }

  /** Adds a `@generated` cell and returns its name. */
  addCell(baseName: string, prototype: string, ...parameters: (number | bigint)[]): string {
    const name = this.freshName(baseName);
    this.setCell({ name, prototype, parameters: parameters.map(BigInt), isRef: false, attributes: GENERATED });
    return name;
  }

  /** The same, for the library's primitive that does `operation`. */
  addLibraryCell(baseName: string, operation: Operation, ...parameters: number[]): string {
    const [name, prototype] = [this.freshName(baseName), libraryEntryFor(operation).name];
    const values = parameters.map(BigInt);
    this.setCell({ name, prototype, parameters: values, isRef: false, attributes: GENERATED, wantsLibrary: true });
    return name;
  }

  addWire(baseName: string, width = 1): Wire {
    const name = this.addLibraryCell(baseName, "wire", width);
    return { in: cellPort(name, "in"), out: cellPort(name, "out") };
  }

  /** Adds one of the library's registers, which starts at zero, or a cell of a `prototype` with the same ports. */
  addRegister(baseName: string, width = 1, prototype?: string): Register {
    return registerPorts(
      prototype ? this.addCell(baseName, prototype, width) : this.addLibraryCell(baseName, "register", width),
    );
  }

  /** Adds a one-bit register that a reset leaves high or low. */
  addFlag(baseName: string, startsHigh: boolean): Register {
    return registerPorts(this.addLibraryCell(baseName, startsHigh ? "register-from-one" : "register", 1));
  }

  /** A port that is high when `guard` holds, so that a guard used in many places is written once. */
  nameGuard(baseName: string, guard: Guard): Atom {
    if ("text" in guard) return guard;
    const wire = this.addWire(baseName);
    this.connect(raise(wire.in, guard));
    return wire.out;
  }

  addPort(baseName: string, direction: PortDefinition["direction"], width: number, attributes = NO_ATTRIBUTES): Port {
    const name = this.freshName(baseName);
    this.ports ??= new Map(this.base.ports);
    this.ports.set(name, { name, direction, width, attributes });
    return ownPort(name);
  }

  setGroup(group: Group): Group {
    this.groups ??= new Map(this.base.groups);
    this.groups.set(group.name, group);
    return group;
  }

  removeGroup(name: string): void {
    this.groups ??= new Map(this.base.groups);
    this.groups.delete(name);
  }

  /** Adds a dynamic group that ends when `done` holds. */
  addGroup(baseName: string, body: readonly Assignment[], done: Guard, attributes: Attributes = NO_ATTRIBUTES): Group {
    const name = this.freshName(baseName);
    return this.setGroup({ kind: "dynamic", name, assignments: [...body, doneWhen(name, done)], attributes });
  }

  addStaticGroup(baseName: string, latency: number, assignments: readonly Assignment[]): Group {
    const name = this.freshName(baseName);
    return this.setGroup({ kind: "static", name, latency, assignments, attributes: NO_ATTRIBUTES });
  }

  addCombGroup(baseName: string, assignments: readonly Assignment[]): Group {
    return this.setGroup({ kind: "comb", name: this.freshName(baseName), assignments, attributes: NO_ATTRIBUTES });
  }

  setFsm(fsm: Fsm): Fsm {
    this.fsms ??= new Map(this.base.fsms);
    this.fsms.set(fsm.name, fsm);
    return fsm;
  }

  /** Adds a continuous assignment. */
  connect(assignment: Assignment): void {
    this.added.push(assignment);
  }

  finish(changes: Partial<Component> = {}): Component {
    const { base, added } = this;
    const continuous = changes.continuous ?? base.continuous;
    return update(base, {
      cells: this.cells ?? base.cells,
      groups: this.groups ?? base.groups,
      fsms: this.fsms ?? base.fsms,
      ports: this.ports ?? base.ports,
      ...changes,
      continuous: added.length === 0 ? continuous : continuous.concat(added),
    });
  }
}

/** A group's done assignment, in canonical form. */
export function doneWhen(group: string, done: Guard): Assignment {
  return "text" in done ? assign(hole(group, "done"), done) : raise(hole(group, "done"), done);
}
