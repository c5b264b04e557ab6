/** Runs a timeline on symbols in place of numbers, which turns it into operations. */
import { dataInputs } from "../../../analysis/cell-behaviour.js";
import { delayOf } from "../../../analysis/delay.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { type Atom, cellPort, literal, type Port } from "../../../ir/atoms.js";
import { append, memoized } from "../../../ir/collections.js";
import type { Control } from "../../../ir/control.js";
import { ALWAYS, type Guard, isAlways, isNever, mapGuardLeaves, NEVER } from "../../../ir/guards.js";
import { type Assignment, type Cell, operationOf } from "../../../ir/program.js";
import { mayAlias } from "./aliasing.js";
import { isSameAddress, literalOf, type Node, type OnCell } from "./operations.js";
import { addressPorts, isMemory, roleOf } from "./roles.js";
import type { Leaf, Surroundings, Test, Timeline } from "./timeline.js";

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
  readonly stores: OnCell[] = [];
  /** The value that each register, or memory in `promoted`, is left with, and the statement that wrote it. */
  readonly written = new Map<Cell, { readonly node: Node; readonly origin?: Control }>();
  /** What each multiplier's or sequential memory's output was last given. */
  readonly results = new Map<string, Node>();
  /** Why the timeline cannot be followed at all. */
  readonly obstacles: string[] = [];
  /** The time that its longest path of logic takes. */
  longestPath = 0;
  /** The address of the word that each memory in `promoted` keeps in a register. */
  readonly promotedAddresses = new Map<Cell, readonly Node[]>();

  private count = 0;
  private readonly interned = new Map<string, Node>();
  /** The operands that each multiplier took at the last edge; none if `go` was low. */
  private readonly latched = new Map<string, { readonly operands: Node[]; readonly origin?: Control } | undefined>();
  /** For each memory, the words whose values are at hand. */
  private readonly words = new Map<string, { readonly address: readonly Node[]; readonly node: Node }[]>();
  private readonly outcomes = new Map<Test, Node>();
  private readonly wiring: Wiring;
  private drivers = new Map<string, Driver[]>();
  private signals = new Map<string, Signal>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly timeline: Timeline,
    private readonly promoted: ReadonlySet<Cell> = new Set(),
  ) {
    this.wiring = surroundings.effects.wiring;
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
      for (const test of tests) if (test.start === cycle) this.outcomes.set(test, this.read(test.condition, 0).node);
      // Every input is read before any state changes.
      for (const edge of stateful.map((cell) => this.edgeOf(cell))) edge?.();
    }
    return this;
  }

  /** Every value that the timeline leaves in some cell. */
  get leftBehind(): Node[] {
    const operands = [...this.latched.values()].flatMap((held) => held?.operands ?? []);
    return [
      ...this.stores,
      ...this.results.values(),
      ...Array.from(this.written.values(), ({ node }) => node),
      ...operands,
    ];
  }

  add(parts: Omit<OnCell, "id">): OnCell {
    return { ...parts, id: this.count++ };
  }

  private fixed(atom: Atom): Node {
    const width = this.wiring.scope.width(atom);
    return memoized(this.interned, atom.text, () => ({ kind: "fixed", id: this.count++, width, inputs: [], atom }));
  }

  private unknown(reason: string, leftIn?: string): Node {
    return { kind: "unknown", id: this.count++, width: 1, inputs: [], reason, leftIn };
  }

  /** Operations of one kind on the same values are one. */
  private pure(kind: "logic" | "multiply", cell: Cell, inputs: Node[], origin?: Control): Node {
    const { scope } = this.wiring;
    const key = `${cell.prototype}(${cell.parameters})${inputs.map(({ id }) => id)}`;
    const [width, operation] = [scope.width(cellPort(cell.name, "out")), operationOf(scope.program, cell)];
    return memoized(this.interned, key, () => this.add({ kind, cell, operation, width, inputs, origin }));
  }

  /** What a register, or a promoted word, held when the iteration began. */
  initial(cell: Cell): Node {
    const width = Number(cell.parameters[0]);
    return memoized(this.interned, `initial ${cell.name}`, () =>
      this.add({ kind: "register", cell, width, inputs: [] }),
    );
  }

  private current(cell: Cell): Node {
    return this.written.get(cell)?.node ?? this.initial(cell);
  }

  private read(atom: Atom, depth: number): Signal {
    if (atom.kind === "literal") return { node: this.fixed(atom), arrival: 0 };
    if (depth > DEEPEST_LOGIC) return { node: this.unknown("its logic is too deep"), arrival: 0 };
    const known = this.signals.get(atom.text);
    if (known) return known;
    // This stands while the port is being worked out, and so ends a loop of logic.
    this.signals.set(atom.text, { node: this.unknown(`\`${atom.text}\` depends on itself`), arrival: 0 });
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
    return { node: this.unknown(`a guard chooses what \`${port.text}\` gets`), arrival: 0 };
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
      const origin = names.length > 0 ? this.originOf(cell, names[0]) : undefined;
      const node = role === "logic" ? this.pure("logic", cell, nodes, origin) : this.load(cell, nodes, origin);
      return { node, arrival: arrival + delayOf(scope, cell) };
    }
    if (role === "register" && isResult) return stored(this.current(scope.cell(port.parent)));
    if (role && isResult && this.timeline.occupied.has(port.parent)) {
      const reason = `it reads what \`${port.parent}\` was left with`;
      return stored(this.results.get(port.parent) ?? this.unknown(reason, port.parent));
    }
    const holdsStill =
      port.kind !== "hole" &&
      (port.kind === "own"
        ? scope.definition(port)?.direction === "input"
        : !this.timeline.occupied.has(port.parent)) &&
      wiring.inputsBehind(port).length === 0 &&
      this.surroundings.facts.volatility.isSteady(scope.component, port);
    return stored(holdsStill ? this.fixed(port) : this.unknown(`it reads \`${port.text}\`, which may change`));
  }

  private leafDriving(cell: Cell, port: string): Leaf | undefined {
    return this.drivers.get(cellPort(cell.name, port).text)?.[0].leaf;
  }

  private originOf(cell: Cell, port: string): Control | undefined {
    return this.leafDriving(cell, port)?.node;
  }

  /** What a register holds after `node` is written to it, given that the write may stand in branches. */
  private afterWrite(cell: Cell, node: Node): Node {
    const [old, branches] = [this.current(cell), this.leafDriving(cell, "write_en")?.branches ?? []];
    return branches.reduceRight((written, { test, isTrue }) => {
      const inputs = [this.outcomes.get(test) as Node, ...(isTrue ? [written, old] : [old, written])];
      return this.add({ kind: "select", cell, width: old.width, inputs });
    }, node);
  }

  private isHigh(cell: Cell, port: string): boolean {
    const value = literalOf(this.read(cellPort(cell.name, port), 0).node);
    if (value === undefined) this.obstacles.push(`\`${cell.name}.${port}\` depends on data`);
    return value === 1n;
  }

  private load(cell: Cell, address: Node[], origin?: Control): Node {
    // The new loop would drive the address beside the continuous assignment.
    if (this.wiring.isWiredIn(cell.name)) return this.unknown(`a continuous assignment drives \`${cell.name}\``);
    // A load of any other word of a promoted memory is one that nothing needs.
    if (this.promoted.has(cell)) return this.current(cell);
    const words = memoized(this.words, cell.name, () => []);
    const atHand = words.find((word) => isSameAddress(word.address, address));
    const node =
      atHand?.node ?? this.add({ kind: "load", cell, width: Number(cell.parameters[0]), inputs: address, origin });
    if (!atHand) words.push({ address, node });
    return node;
  }

  private store(cell: Cell, address: Node[], node: Node, origin?: Control): void {
    if (this.promoted.has(cell)) {
      this.promotedAddresses.set(cell, address);
      this.written.set(cell, { node, origin });
      return;
    }
    const others = this.words.get(cell.name)?.filter((word) => !mayAlias(word.address, address)) ?? [];
    this.words.set(cell.name, [...others, { address, node }]);
    this.stores.push(this.add({ kind: "store", cell, width: 0, inputs: [...address, node], origin }));
  }

  /** What a cell does at the end of this cycle. */
  private edgeOf(cell: Cell): (() => unknown) | undefined {
    const { scope } = this.wiring;
    const { name } = cell;
    const role = roleOf(scope, name);
    const taken = (...ports: string[]): Node[] => {
      const { nodes, arrival } = this.inputs(cell, ports);
      this.longestPath = Math.max(this.longestPath, arrival);
      return nodes;
    };
    if (role === "multiplier") {
      if (!this.isHigh(cell, "go")) return () => this.latched.set(name, undefined);
      const next = { operands: taken("left", "right"), origin: this.originOf(cell, "go") };
      const held = this.latched.get(name);
      // After an edge without go the product is 0, and before the iteration nothing is known.
      const product = held
        ? this.pure("multiply", cell, held.operands, held.origin)
        : this.unknown(`it reads \`${name}.out\` too early`, name);
      return () => [this.latched.set(name, next), this.results.set(name, product)];
    }
    const enable = role === "sequential-memory" ? "content_en" : "write_en";
    if (!this.isHigh(cell, enable)) return undefined;
    const origin = this.originOf(cell, enable);
    if (role === "register") {
      const node = this.afterWrite(cell, taken("in")[0]);
      return () => this.written.set(cell, { node, origin });
    }
    const address = taken(...addressPorts(scope, cell));
    if (!this.isHigh(cell, "write_en")) return () => this.results.set(name, this.load(cell, address, origin));
    const [data] = taken("write_data");
    return () => this.store(cell, address, data, origin);
  }
}
