import { type Atom, cellPort, ownPort, type Port } from "./atoms.js";
import type { AttributeName } from "./attribute-table.js";
import { Attribute } from "./attribute-table.js";
import { attributesOf, numberAttribute } from "./attributes.js";
import { append, byName, derived, lookUp } from "./collections.js";
import { FreshNames } from "./names.js";
import {
  type Cell,
  type Component,
  type Group,
  type PortDefinition,
  type Primitive,
  type Program,
  type Prototype,
  prototypeNamed,
} from "./program.js";

export const INTERFACE_ROLES = [Attribute.go, Attribute.clk, Attribute.reset, Attribute.done] as const;
export type InterfaceRole = (typeof INTERFACE_ROLES)[number];

/** The ports that a component gets unless it declares them. Each is named after its role. */
export const INTERFACE_PORTS: readonly PortDefinition[] = INTERFACE_ROLES.map((name) => ({
  name,
  direction: name === "done" ? "output" : "input",
  width: 1,
  attributes: attributesOf({ [name]: 1 }),
}));

/** A component's declared ports, and after them one for each role that none of those has. */
export function withInterfacePorts(declared: ReadonlyMap<string, PortDefinition>): Map<string, PortDefinition> {
  const ports = [...declared.values()];
  const names = new FreshNames((name) => declared.has(name));
  for (const usual of INTERFACE_PORTS)
    if (!ports.some((port) => port.attributes.has(usual.name))) ports.push({ ...usual, name: names.take(usual.name) });
  return byName(ports);
}

export function interfaceRole(port: PortDefinition | undefined): InterfaceRole | undefined {
  return INTERFACE_ROLES.find((role) => port?.attributes.has(role));
}

const portsByAttribute = derived((ports: Prototype["ports"]) => {
  const marked = new Map<string, PortDefinition[]>();
  for (const port of ports.values()) for (const attribute of port.attributes.keys()) append(marked, attribute, port);
  return marked;
});

export function portsWith(prototype: Prototype, attribute: AttributeName): readonly PortDefinition[] {
  return portsByAttribute(prototype.ports).get(attribute) ?? [];
}

/** The first port marked with `role`. */
export function interfacePort(prototype: Prototype, role: InterfaceRole): PortDefinition | undefined {
  return portsByAttribute(prototype.ports).get(role)?.[0];
}

/** The `@done(n)` port that answers a `@go(n)` port. */
export function donePortFor(prototype: Prototype, go: PortDefinition): PortDefinition | undefined {
  return portsWith(prototype, Attribute.done).find(
    (done) => done.attributes.get(Attribute.done) === go.attributes.get(Attribute.go),
  );
}

export function isClockOrReset(port: PortDefinition): boolean {
  return port.attributes.has(Attribute.clk) || port.attributes.has(Attribute.reset);
}

/** The cycles that a static invoke takes: the N of `static<N>` or of `@interval(N)`. */
export function declaredLatency(prototype: Prototype): number | undefined {
  const go = interfacePort(prototype, "go");
  return prototype.latency ?? (go && numberAttribute(go.attributes, Attribute.interval));
}

export function portWidth(cell: Cell, prototype: Prototype, port: PortDefinition): number {
  if (typeof port.width === "number") return port.width;
  return prototype.kind === "primitive"
    ? Number(cell.parameters[prototype.parameters.indexOf(port.width)])
    : Number.NaN;
}

/** What `describe` says of each cell's primitive, by the cell's name. Instances of components are left out. */
export function describePrimitives<T>(
  { program, component }: Scope,
  describe: (primitive: Primitive) => T,
): Map<string, T> {
  const described = new Map<string, T>();
  component.cells.forEach(({ prototype }, name) => {
    const primitive = program.primitives.get(prototype);
    if (primitive) described.set(name, describe(primitive));
  });
  return described;
}

/** What the names inside one component mean. It holds no tables, so it costs nothing to make. */
export class Scope {
  constructor(
    readonly program: Program,
    readonly component: Component,
  ) {}

  cell(name: string): Cell {
    return lookUp(this.component.cells, name);
  }

  group(name: string): Group {
    return lookUp(this.component.groups, name);
  }

  findPrototype(cellName: string): Prototype | undefined {
    const cell = this.component.cells.get(cellName);
    return cell && prototypeNamed(this.program, cell.prototype);
  }

  prototype(cellName: string): Prototype {
    const prototype = this.findPrototype(cellName);
    if (!prototype) throw new Error(`${cellName} is not a cell of ${this.component.name}`);
    return prototype;
  }

  /** Undefined for a hole, and for a port that does not exist. */
  definition(port: Port): PortDefinition | undefined {
    if (port.kind === "cell") return this.findPrototype(port.parent)?.ports.get(port.name);
    return port.kind === "own" ? this.component.ports.get(port.name) : undefined;
  }

  hasAttribute(port: Port, attribute: AttributeName): boolean {
    return this.definition(port)?.attributes.has(attribute) === true;
  }

  /** NaN for a port that does not exist. */
  width(atom: Atom): number {
    if (atom.kind === "literal") return atom.width;
    if (atom.kind === "hole") return 1;
    if (atom.kind === "own") return Number(this.component.ports.get(atom.name)?.width);
    const cell = this.component.cells.get(atom.parent);
    const prototype = cell && prototypeNamed(this.program, cell.prototype);
    const port = prototype?.ports.get(atom.name);
    return cell && prototype && port ? portWidth(cell, prototype, port) : Number.NaN;
  }

  /** The component's own port with this role. */
  own(role: InterfaceRole): Port | undefined {
    const port = interfacePort(this.component, role);
    return port && ownPort(port.name);
  }

  /** A cell's port with this role. */
  portOf(cellName: string, role: InterfaceRole): Port | undefined {
    const port = interfacePort(this.prototype(cellName), role);
    return port && cellPort(cellName, port.name);
  }
}
