import { byTarget, forEachAssignment, forEachRead, isDoneAssignment } from "../ir/assignments.js";
import { type Atom, cellPort, hole, ownPort, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { addIfNew, append, memoized } from "../ir/collections.js";
import { type Control, enable } from "../ir/control.js";
import type { Assignment, Component, Group, Program, Prototype } from "../ir/program.js";
import { describePrimitives, interfacePort, Scope } from "../ir/scope.js";
import { walkControl } from "../ir/traverse.js";
import { activeAssignments, doneReads, invokesIn, loneGroup } from "./activity.js";
import { dataInputs, type PortRole, portRoles, primitivePaths } from "./cell-behaviour.js";
import { findLeftRunning } from "./left-running.js";

const NONE: readonly never[] = [];
const NO_CELLS: ReadonlySet<string> = new Set();
const NO_CONE: ReadonlySet<Assignment> = new Set();

/** The combinational paths of a whole program, worked out on demand. */
export class ProgramWiring {
  private readonly wirings = new Map<Component, Wiring>();
  private readonly paths = new Map<Prototype, Map<string, readonly string[]>>();
  private readonly ahead = new Map<Prototype, Map<string, string[]>>();
  private running?: ReadonlyMap<string, ReadonlySet<string>>;

  constructor(readonly program: Program) {}

  leftRunningIn({ name }: Component): ReadonlySet<string> {
    this.running ??= findLeftRunning(this.program);
    return this.running.get(name) ?? NO_CELLS;
  }

  /** The outputs that `input` may reach within a cycle. */
  outputsReached(prototype: Prototype, input: string): readonly string[] {
    const known = memoized(this.ahead, prototype, () => {
      const outputs = new Map<string, string[]>();
      for (const output of prototype.ports.keys())
        for (const each of this.inputsReaching(prototype, output)) append(outputs, each, output);
      return outputs;
    });
    return known.get(input) ?? NONE;
  }

  of(component: Component): Wiring {
    return memoized(this.wirings, component, () => new Wiring(new Scope(this.program, component), this));
  }

  /** The inputs that may reach `output` within a cycle. */
  inputsReaching(prototype: Prototype, output: string): readonly string[] {
    const found = this.paths.get(prototype)?.get(output);
    if (found) return found;
    const known = memoized(this.paths, prototype, () => new Map<string, readonly string[]>());
    return memoized(known, output, () => {
      const definition = prototype.ports.get(output);
      if (definition?.direction !== "output") return [];
      return prototype.kind === "primitive"
        ? primitivePaths(prototype, definition)
        : this.componentPaths(prototype, output);
    });
  }

  private componentPaths(component: Component, output: string): readonly string[] {
    const wiring = this.of(component);
    const inputs: string[] = [];
    // The done of a component that is one group can be that group's, with no register between.
    const lone = output === interfacePort(component, "done")?.name ? loneGroup(component) : undefined;
    const isUnknown = wiring.someUpstream([ownPort(output), ...(lone ? doneReads(lone) : [])], (port) => {
      if (port.kind === "own" && port.name !== output) inputs.push(port.name);
      const isOfRef = port.kind === "cell" && component.cells.get(port.parent)?.isRef;
      return !lone && (isOfRef || wiring.isControlled(port));
    });
    return isUnknown ? dataInputs(component) : inputs;
  }
}

/** How values travel through one component within a cycle: along continuous assignments, and through cells. */
export class Wiring {
  private continuousDrivers?: Map<string, Assignment[]>;
  private continuousReaders?: Map<string, Assignment[]>;
  private controlled?: Set<string>;
  private rolesByCell?: Map<string, ReadonlyMap<string, PortRole>>;
  private wiredIn?: Set<string>;
  private wiredOut?: Set<string>;
  private readonly behind = new Map<string, readonly Port[]>();
  private readonly ahead = new Map<string, readonly Port[]>();

  constructor(
    readonly scope: Scope,
    private readonly whole: ProgramWiring,
  ) {}

  /** The cells, such as dividers, that may still be at work after the statement that started them has ended. */
  get leftRunning(): ReadonlySet<string> {
    return this.whole.leftRunningIn(this.scope.component);
  }

  /** The roles of the ports of each cell that is a primitive, and is idle unless a statement is using it. */
  get roles(): ReadonlyMap<string, ReadonlyMap<string, PortRole>> {
    if (!this.rolesByCell) {
      this.rolesByCell = describePrimitives(this.scope, portRoles);
      for (const cell of this.leftRunning) this.rolesByCell.delete(cell);
    }
    return this.rolesByCell;
  }

  roleOf(port: Port): PortRole | undefined {
    return this.roles.get(port.parent)?.get(port.name);
  }

  /** Whether `port` starts a cell. */
  isGo(port: Port): boolean {
    return port.kind === "cell" && (this.roleOf(port)?.isGo ?? this.scope.hasAttribute(port, Attribute.go));
  }

  /** Whether a continuous assignment drives some port of a cell. */
  isWiredIn(cell: string): boolean {
    this.wiredIn ??= new Set(this.scope.component.continuous.map(({ target }) => target.parent));
    return this.wiredIn.has(cell);
  }

  /** Whether a continuous assignment reads some port of a cell. */
  isWiredOut(cell: string): boolean {
    if (!this.wiredOut) {
      const cells = new Set<string>();
      const note = (port: Port): unknown => cells.add(port.parent);
      for (const each of this.scope.component.continuous) forEachRead(each, note);
      this.wiredOut = cells;
    }
    return this.wiredOut.has(cell);
  }

  /** The continuous assignments to `port`. */
  driversOf(port: Port): readonly Assignment[] {
    this.continuousDrivers ??= byTarget(this.scope.component.continuous);
    return this.continuousDrivers.get(port.text) ?? NONE;
  }

  /** The continuous assignments that read `port`. */
  readersOf(port: Port): readonly Assignment[] {
    if (!this.continuousReaders) {
      const readers = new Map<string, Assignment[]>();
      for (const each of this.scope.component.continuous) forEachRead(each, (read) => append(readers, read.text, each));
      this.continuousReaders = readers;
    }
    return this.continuousReaders.get(port.text) ?? NONE;
  }

  /** Whether the value of `port` depends on where the control program is: a hole, or a port that a group or an invoke drives. */
  isControlled(port: Port): boolean {
    this.controlled ??= this.findControlled();
    return port.kind === "hole" || this.controlled.has(port.text);
  }

  private findControlled(): Set<string> {
    const { scope } = this;
    const driven = new Set<string>();
    forEachAssignment(scope.component, ({ target }, group) => group && driven.add(target.text));
    for (const node of invokesIn(scope.component)) {
      for (const { target } of activeAssignments(scope, node)) driven.add(target.text);
      for (const [, cell] of node.refs)
        for (const name of dataInputs(scope.prototype(cell))) driven.add(cellPort(cell, name).text);
    }
    return driven;
  }

  /** The inputs of the same cell that reach `port` within a cycle. */
  inputsBehind(port: Port): readonly Port[] {
    return this.behind.get(port.text) ?? this.across(port, this.behind, "inputsReaching");
  }

  /** The outputs of the same cell that `port` reaches within a cycle. */
  outputsAhead(port: Port): readonly Port[] {
    return this.ahead.get(port.text) ?? this.across(port, this.ahead, "outputsReached");
  }

  private across(
    port: Port,
    known: Map<string, readonly Port[]>,
    way: "inputsReaching" | "outputsReached",
  ): readonly Port[] {
    const prototype = port.kind === "cell" ? this.scope.findPrototype(port.parent) : undefined;
    const ports = prototype ? this.whole[way](prototype, port.name).map((name) => cellPort(port.parent, name)) : NONE;
    known.set(port.text, ports);
    return ports;
  }

  private reachBehind(port: Port, reach: Reach): void {
    this.inputsBehind(port).forEach(reach);
    const drivers = this.driversOf(port);
    for (let index = 0; index < drivers.length; index++) forEachRead(drivers[index], reach);
  }

  /** `roots` and all that they depend on, nearest first. `more` adds what else a port depends on. */
  upstream(roots: readonly Port[], more?: (port: Port, reach: Reach) => void): Port[] {
    const ports: Port[] = [];
    search(roots, (port, reach) => {
      ports.push(port);
      this.reachBehind(port, reach);
      more?.(port, reach);
      return false;
    });
    return ports;
  }

  /** Whether one of `roots`, or of what they depend on, passes `test`. It tries the nearest first, and stops at a yes. */
  someUpstream(roots: readonly Port[], test: (port: Port) => boolean): boolean {
    return search(roots, (port, reach) => {
      if (test(port)) return true;
      this.reachBehind(port, reach);
      return false;
    });
  }

  /** The same for `roots` and all that depends on them. */
  someDownstream(roots: readonly Port[], test: (port: Port) => boolean): boolean {
    const isWired = this.scope.component.continuous.length > 0;
    return search(roots, (port, reach) => {
      if (test(port)) return true;
      if (!isWired) return false;
      this.outputsAhead(port).forEach(reach);
      const readers = this.readersOf(port);
      for (let index = 0; index < readers.length; index++) reach(readers[index].target);
      return false;
    });
  }

  /** Whether what a statement drives can change `atom` in the same cycle. */
  influences(node: Control, atom: Atom): boolean {
    if (atom.kind === "literal") return false;
    const cone = new Set(this.upstream([atom]).map((port) => port.text));
    let isReached = false;
    walkControl(node, (inner) => {
      isReached ||= activeAssignments(this.scope, inner).some(({ target }) => cone.has(target.text));
    });
    return isReached;
  }

  /**
   * The assignments that a group's own `done` depends on within a cycle, as when it is routed through a wire. They stay
   * active in the cycle of `done`: switching them off would lower `done`, and that would switch them on again.
   */
  doneCone(group: Group): ReadonlySet<Assignment> {
    const roots = doneReads(group);
    if (roots.every((port) => this.roleOf(port)?.isCombinational === false)) return NO_CONE;
    return this.coneWithin(roots, activeAssignments(this.scope, enable(group)));
  }

  /** Those of the `active` assignments that `roots` depend on within a cycle. */
  coneWithin(roots: readonly Port[], active: readonly Assignment[]): ReadonlySet<Assignment> {
    const cone = new Set<Assignment>();
    if (roots.every((port) => port.kind === "cell" && this.inputsBehind(port).length === 0)) return cone;
    const drivers = byTarget(active);
    const owners = new Map<Assignment, string>();
    for (const { target } of active) {
      if (target.kind !== "hole" || target.name !== "go") continue;
      for (const each of this.scope.group(target.parent).assignments) owners.set(each, target.parent);
    }
    const follow = (port: Port, reach: (port: Port) => void): void => {
      for (const driver of drivers.get(port.text) ?? []) {
        const owner = owners.get(driver);
        forEachRead(driver, reach);
        if (isDoneAssignment(driver)) continue;
        if (owner === undefined) cone.add(driver);
        else reach(hole(owner, "go"));
      }
    };
    this.upstream(roots, follow);
    return cone;
  }
}

type Reach = (port: Port) => void;

/** Visits `roots`, and then each port that a visit reaches, once and breadth first. Returns true as soon as a visit does. */
function search(roots: readonly Port[], visit: (port: Port, reach: Reach) => boolean): boolean {
  if (roots.length === 0) return false;
  const seen = new Set<string>();
  const queue: Port[] = [];
  const reach = (port: Port): void => {
    if (addIfNew(seen, port.text)) queue.push(port);
  };
  roots.forEach(reach);
  for (let index = 0; index < queue.length; index++) if (visit(queue[index], reach)) return true;
  return false;
}
