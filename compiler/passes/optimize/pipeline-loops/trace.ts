/** Runs a timeline on symbols in place of numbers, which turns it into operations. */
import { dataInputs } from "../../../analysis/cell-behaviour.js";
import { delayOf } from "../../../analysis/delay.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { type Atom, cellPort, literal, type Port } from "../../../ir/atoms.js";
import { append } from "../../../ir/collections.js";
import { ALWAYS, type Guard, isAlways, isNever, mapGuardLeaves, NEVER } from "../../../ir/guards.js";
import { type Assignment, type Cell, operationOf } from "../../../ir/program.js";
import { Contents, type Promoted } from "./contents.js";
import { literalOf, type Node } from "./operations.js";
import { addressPorts, isMemory, roleOf } from "./roles.js";
import type { Leaf, Surroundings, Timeline } from "./timeline.js";
import { Values } from "./values.js";

/** Logic that is deeper than this is not followed. */
const DEEPEST_LOGIC = 100;

/** A port's value in the present cycle, and the time that it takes to settle. */
interface Signal {
  readonly node: Node;
  readonly arrival: number;
}

interface Driver {
  readonly assignment: Assignment;
  /** The cycle of its group. */
  readonly cycle: number;
  readonly leaf?: Leaf;
}

export class Trace {
  readonly contents: Contents;
  /** Why the timeline cannot be followed at all. */
  readonly obstacles: string[] = [];
  /** The time that its longest path of logic takes. */
  longestPath = 0;

  private readonly wiring: Wiring;
  private drivers = new Map<string, Driver[]>();
  private signals = new Map<string, Signal>();

  /** The addresses in `promoted` must be made of `values`. */
  constructor(
    private readonly surroundings: Surroundings,
    private readonly timeline: Timeline,
    readonly values = new Values(surroundings.effects.wiring.scope),
    promoted: Promoted = new Map(),
  ) {
    this.wiring = surroundings.effects.wiring;
    this.contents = new Contents(values, promoted);
  }

  /** Before `run`, an atom's value between iterations. */
  valueAtStart(atom: Atom): Node {
    return this.read(atom, 0).node;
  }

  run(): this {
    const { scope } = this.wiring;
    const { leaves, tests, length, occupied } = this.timeline;
    const stateful = [...occupied].filter((name) => roleOf(scope, name) !== "logic").map((name) => scope.cell(name));
    for (let cycle = 0; cycle < length; cycle++) {
      [this.drivers, this.signals] = [new Map(), new Map()];
      for (const leaf of leaves.filter(({ start, latency }) => cycle >= start && cycle < start + latency))
        for (const assignment of leaf.assignments)
          append(this.drivers, assignment.target.text, { assignment, cycle: cycle - leaf.start, leaf });
      for (const test of tests)
        if (test.start === cycle) this.contents.enter(test, this.read(test.node.condition, 0).node);
      // Every input is read before any state changes.
      for (const edge of stateful.map((cell) => this.edgeOf(cell))) edge();
      // An inner `if` is listed after the one around it, and must end first.
      for (const test of tests.toReversed()) {
        if (test.middle === cycle + 1) this.contents.leave({ test, isTrue: true });
        if (test.end === cycle + 1) this.contents.leave({ test, isTrue: false });
      }
    }
    return this;
  }

  /** Every value that the timeline leaves in some cell. */
  get leftBehind(): Node[] {
    const { stores, results, written, latched } = this.contents;
    const operands = [...latched.values()].flatMap((held) => held.operands);
    return [...stores, ...results.values(), ...Array.from(written.values(), ({ node }) => node), ...operands];
  }

  private read(atom: Atom, depth: number): Signal {
    if (atom.kind === "literal") return { node: this.values.fixed(atom), arrival: 0 };
    if (depth > DEEPEST_LOGIC) return { node: this.values.unknown("its logic is too deep"), arrival: 0 };
    const known = this.signals.get(atom.text);
    if (known) return known;
    // This stands while the port is being worked out, and so ends a loop of logic.
    this.signals.set(atom.text, { node: this.values.unknown(`\`${atom.text}\` depends on itself`), arrival: 0 });
    const isDriven = atom.kind === "cell" && this.wiring.scope.definition(atom)?.direction === "input";
    const signal = isDriven ? this.readInput(atom, depth + 1) : this.readOutput(atom, depth + 1);
    this.signals.set(atom.text, signal);
    return signal;
  }

  /** Undefined if the guard depends on data. */
  private holds(guard: Guard, cycle: number, depth: number): boolean | undefined {
    const decided = mapGuardLeaves(guard, (leaf) => {
      if (leaf.kind === "time") return cycle >= leaf.start && cycle < leaf.end ? ALWAYS : NEVER;
      const value = leaf.kind === "compare" ? undefined : literalOf(this.read(leaf, depth).node);
      return value === undefined ? leaf : value === 0n ? NEVER : ALWAYS;
    });
    return isAlways(decided) || (isNever(decided) ? false : undefined);
  }

  private driversOf(port: Port): Driver[] {
    const continuous = this.wiring.driversOf(port).map((assignment) => ({ assignment, cycle: 0 }));
    return [...(this.drivers.get(port.text) ?? []), ...continuous];
  }

  private readInput(port: Port, depth: number): Signal {
    const width = this.wiring.scope.width(port);
    const active = this.driversOf(port)
      .map(({ assignment, cycle }) => ({ source: assignment.source, is: this.holds(assignment.guard, cycle, depth) }))
      .filter(({ is }) => is !== false);
    if (active.length === 0) return this.read(literal(width, 0), depth);
    const [{ source, is }] = active;
    if (is && active.length === 1 && this.wiring.scope.width(source) === width) return this.read(source, depth);
    return { node: this.values.unknown(`a guard chooses what \`${port.text}\` gets`), arrival: 0 };
  }

  private inputs(cell: Cell, names: readonly string[], depth = 0): { nodes: Node[]; arrival: number } {
    const signals = names.map((name) => this.read(cellPort(cell.name, name), depth));
    const arrival = Math.max(0, ...signals.map((each) => each.arrival));
    return { nodes: signals.map(({ node }) => node), arrival };
  }

  private readOutput(port: Port, depth: number): Signal {
    const { wiring } = this;
    const { scope } = wiring;
    const role = port.kind === "cell" ? roleOf(scope, port.parent) : undefined;
    const stored = (node: Node): Signal => ({ node, arrival: 0 });
    const isResult = port.name === (isMemory(role) ? "read_data" : "out");
    if (role === "logic" || (role === "combinational-memory" && isResult)) {
      const cell = scope.cell(port.parent);
      const operation = operationOf(scope.program, cell);
      if (operation === "wire") return this.read(cellPort(cell.name, "in"), depth);
      if (operation === "constant") {
        const width = scope.width(port);
        return this.read(literal(width, BigInt.asUintN(width, cell.parameters[1])), depth);
      }
      const names = role === "logic" ? dataInputs(scope.prototype(cell.name)) : addressPorts(scope, cell);
      const { nodes, arrival } = this.inputs(cell, names, depth);
      const leaf = this.leafDriving(cell, ...names);
      const node = role === "logic" ? this.values.pure("logic", cell, nodes, leaf?.node) : this.load(cell, nodes, leaf);
      return { node, arrival: arrival + delayOf(scope, cell) };
    }
    if (role === "register" && isResult) return stored(this.contents.current(scope.cell(port.parent)));
    if (role && isResult && this.timeline.occupied.has(port.parent)) {
      const reason = `it reads what \`${port.parent}\` was left with`;
      return stored(this.contents.results.get(port.parent) ?? this.values.unknown(reason, port.parent));
    }
    const holdsStill =
      port.kind !== "hole" &&
      (port.kind === "own"
        ? scope.definition(port)?.direction === "input"
        : !this.timeline.occupied.has(port.parent)) &&
      wiring.inputsBehind(port).length === 0 &&
      this.surroundings.facts.volatility.isSteady(scope.component, port);
    return stored(
      holdsStill ? this.values.fixed(port) : this.values.unknown(`it reads \`${port.text}\`, which may change`),
    );
  }

  private leafDriving(cell: Cell, ...ports: string[]): Leaf | undefined {
    return ports.flatMap((port) => this.drivers.get(cellPort(cell.name, port).text) ?? [])[0]?.leaf;
  }

  private isHigh(cell: Cell, port: string): boolean {
    const value = literalOf(this.read(cellPort(cell.name, port), 0).node);
    if (value === undefined) this.obstacles.push(`\`${cell.name}.${port}\` depends on data`);
    return value === 1n;
  }

  private load(cell: Cell, address: Node[], leaf?: Leaf): Node {
    // The new loop would drive the address beside the continuous assignment.
    if (this.wiring.isWiredIn(cell.name)) return this.values.unknown(`a continuous assignment drives \`${cell.name}\``);
    return this.contents.load(cell, address, leaf);
  }

  /** What a cell does at the end of this cycle. */
  private edgeOf(cell: Cell): () => unknown {
    const { scope } = this.wiring;
    const { name } = cell;
    const role = roleOf(scope, name);
    const taken = (...ports: string[]): Node[] => {
      const { nodes, arrival } = this.inputs(cell, ports);
      this.longestPath = Math.max(this.longestPath, arrival);
      return nodes;
    };
    const { contents, values } = this;
    const enable = role === "multiplier" ? "go" : role === "sequential-memory" ? "content_en" : "write_en";
    if (!this.isHigh(cell, enable)) return () => contents.latched.delete(name);
    const leaf = this.leafDriving(cell, enable);
    if (role === "multiplier") {
      const next = { operands: taken("left", "right"), origin: leaf?.node };
      const held = contents.latched.get(name);
      // After an edge without go the product is 0, and before the iteration nothing is known.
      const product = held
        ? values.pure("multiply", cell, held.operands, held.origin)
        : values.unknown(`it reads \`${name}.out\` too early`, name);
      return () => [contents.latched.set(name, next), contents.giveResult(cell, product, leaf)];
    }
    if (role === "register") {
      const [node] = taken("in");
      return () => contents.write(cell, node, leaf?.node, leaf?.branches);
    }
    const address = taken(...addressPorts(scope, cell));
    if (!this.isHigh(cell, "write_en")) return () => contents.giveResult(cell, this.load(cell, address, leaf), leaf);
    const [data] = taken("write_data");
    return () => contents.store(cell, address, data, leaf);
  }
}
