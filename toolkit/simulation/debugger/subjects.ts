/** The ports, cells and memory words of a running design, by their names. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { cellPort, hole, ownPort, type Port } from "../../../compiler/ir/atoms.js";
import { byName } from "../../../compiler/ir/collections.js";
import { MachinePort } from "../../../compiler/ir/fsm-cells.js";
import { type Fsm, type Prototype, wrappedComponent } from "../../../compiler/ir/program.js";
import type { Elaboration } from "../interpreter/elaborate.js";
import { activeDrivers } from "../interpreter/faults.js";
import type { Instance } from "../interpreter/instance.js";
import type { MemoryContents, Signal, Storage, Values } from "../interpreter/netlist.js";

export interface PortSubject {
  readonly kind: "port";
  readonly path: string;
  readonly name: string;
  readonly width: number;
  /** Undefined for a port that nothing in the design uses, which is 0. */
  readonly signal?: Signal;
}

export interface CellSubject {
  readonly kind: "cell";
  readonly path: string;
  readonly name: string;
  readonly prototype: Prototype;
  readonly ports: ReadonlyMap<string, PortSubject>;
  /** What is inside a cell that is a component. */
  readonly instance?: Instance;
  /** The value that it keeps. For a `ref` cell, that of the cell to which it is bound in this cycle. */
  storage(): Storage | undefined;
  /** For the cell that stands for an `fsm` block, the number of the present state. */
  readonly machineState?: () => bigint;
}

export interface WordSubject {
  readonly kind: "word";
  readonly path: string;
  readonly cell: CellSubject;
  readonly index: readonly number[];
}

export type Subject = PortSubject | CellSubject | WordSubject;

export function wordSubject(cell: CellSubject, index: readonly number[]): WordSubject {
  return { kind: "word", path: `${cell.path}[${index.join(", ")}]`, cell, index };
}

/** Undefined if `index` is not the address of one word. */
export function offsetOf({ shape: { sizes } }: MemoryContents, index: readonly number[]): number | undefined {
  const isValid = index.length === sizes.length && index.every((each, at) => each >= 0 && each < sizes[at]);
  return isValid ? index.reduce((outer, each, at) => outer * sizes[at] + each, 0) : undefined;
}

/** The memory that a word lies in, and where. */
export function locate({ cell, index }: WordSubject): { memory: MemoryContents; offset: number } | undefined {
  const memory = cell.storage()?.memory;
  const offset = memory && offsetOf(memory, index);
  return memory && offset !== undefined ? { memory, offset } : undefined;
}

export function addressOf({ addresses }: MemoryContents, values: Values): number[] {
  return addresses.map((address) => Number(values.read(address)));
}

/** The word that the next clock edge writes. */
export function pendingWrite(memory: MemoryContents, values: Values): number | undefined {
  return memory.enables.every(values.isHigh) ? offsetOf(memory, addressOf(memory, values)) : undefined;
}

/** The cell that has this port, by its path. */
export function ownerPath({ path }: Signal): string {
  return path.slice(0, path.lastIndexOf("."));
}

function fsmOf(prototype: Prototype): Fsm | undefined {
  return prototype.kind === "primitive" ? prototype.machine?.fsm : undefined;
}

/** The cell of this name, or the one that stands for the `fsm` block of this name. */
function cellNamed({ scope }: Instance, name: string): string | undefined {
  const { cells } = scope.component;
  return cells.has(name) ? name : [...cells.keys()].find((cell) => fsmOf(scope.prototype(cell))?.name === name);
}

export class Subjects {
  private readonly storages: ReadonlyMap<string, Storage>;
  /** Where a name is looked for that does not start with the entry point's. */
  private readonly outermost: readonly Instance[];

  constructor(
    private readonly design: Elaboration,
    private readonly values: Values,
  ) {
    const { top, netlist } = design;
    this.storages = new Map(netlist.storages.map((storage) => [storage.path, storage]));
    this.outermost = wrappedComponent(top.scope.component) ? [top, ...top.children.values()] : [top];
  }

  private port(instance: Instance, port: Port): PortSubject {
    const [path, signal] = [`${instance.path}.${port.text}`, instance.ports.get(port.text)];
    return { kind: "port", path, name: port.name, width: instance.scope.width(port), signal };
  }

  /** An instance as a cell, seen from inside. */
  self(instance: Instance): CellSubject {
    const { path, scope } = instance;
    const prototype = scope.component;
    const ports = byName(Array.from(prototype.ports.keys(), (name) => this.port(instance, ownPort(name))));
    return { kind: "cell", path, name: path, prototype, ports, instance, storage: () => undefined };
  }

  cell(owner: Instance, name: string): CellSubject {
    const prototype = owner.scope.prototype(name);
    const fsm = fsmOf(prototype);
    const path = `${owner.path}.${fsm?.name ?? name}`;
    const ports = byName(Array.from(prototype.ports.keys(), (port) => this.port(owner, cellPort(name, port))));
    const own = this.storages.get(path);
    const { isRef } = owner.scope.cell(name);
    const storage = (): Storage | undefined => own ?? (isRef ? this.boundStorage(prototype, ports) : undefined);
    const bits = fsm?.states.map((_, state) => owner.signal(cellPort(name, MachinePort.state(state))));
    const machineState = bits && ((): bigint => BigInt(bits.findIndex(this.values.isHigh)));
    return { kind: "cell", path, name, prototype, ports, instance: owner.children.get(name), storage, machineState };
  }

  /** The outputs of a `ref` cell are driven by those of the cell that stands in for it, which may be a `ref` cell too. */
  private boundStorage(prototype: Prototype, ports: CellSubject["ports"]): Storage | undefined {
    const output = [...ports.values()].find(
      ({ name, signal }) => signal && prototype.ports.get(name)?.direction === "output",
    )?.signal;
    const chain = new Set(output ? [output] : []);
    for (const signal of chain) {
      const storage = this.storages.get(ownerPath(signal));
      if (storage) return storage;
      for (const { source } of activeDrivers(signal, this.values)) chain.add(source);
    }
    return undefined;
  }

  /** All that can follow the path of `instance`. */
  private namesIn({ scope: { component } }: Instance): string[] {
    return [...component.cells.keys(), ...component.ports.keys()];
  }

  private walk(start: Instance, steps: readonly string[]): PortSubject | CellSubject | undefined {
    let instance = start;
    for (const [index, step] of steps.entries()) {
      const { ports, groups } = instance.scope.component;
      const rest = steps.slice(index + 1);
      const [, group, name] = /^(.+)\[(go|done)\]$/.exec(step) ?? [];
      if (rest.length === 0 && groups.has(group)) return this.port(instance, hole(group, name as "go" | "done"));
      const cellName = cellNamed(instance, step);
      if (cellName === undefined)
        return rest.length === 0 && ports.has(step) ? this.port(instance, ownPort(step)) : undefined;
      const cell = this.cell(instance, cellName);
      if (rest.length === 0) return cell;
      const port = rest.length === 1 ? cell.ports.get(rest[0]) : undefined;
      if (port || !cell.instance) return port;
      instance = cell.instance;
    }
    return this.self(instance);
  }

  /** A port or a cell. Inside `context`, its own names come first. */
  lookUp(name: string, context?: Instance): PortSubject | CellSubject | undefined {
    const steps = name.split(".");
    const { top } = this.design;
    return (
      (steps[0] === top.path ? this.walk(top, steps.slice(1)) : undefined) ??
      (context && this.walk(context, steps)) ??
      this.outermost.map((instance) => this.walk(instance, steps)).find(Boolean)
    );
  }

  /** The names that could be meant by one that is typed up to its last dot. */
  candidates(name: string, context?: Instance): string[] {
    const lead = name.slice(0, name.lastIndexOf(".") + 1);
    if (lead === "") return (context ? [context] : this.outermost).flatMap((each) => this.namesIn(each));
    const owner = this.lookUp(lead.slice(0, -1), context);
    if (owner?.kind !== "cell") return [];
    return (owner.instance ? this.namesIn(owner.instance) : [...owner.ports.keys()]).map((each) => lead + each);
  }

  /** As `lookUp`, but it also reads a word, as `m[1, 0]` or `m[1][0]`, and fails where there is no such thing. */
  find(text: string, context?: Instance): Subject {
    const [, name = text, brackets] = /^([^[]+)((?:\[\s*\d+\s*(?:,\s*\d+\s*)*\])+)$/.exec(text) ?? [];
    const subject = this.lookUp(name, context);
    if (!subject) {
      let wrong = name;
      while (wrong.includes(".") && this.candidates(wrong, context).length === 0)
        wrong = wrong.slice(0, wrong.lastIndexOf("."));
      const help = suggestName(wrong, this.candidates(wrong, context));
      return fail(`there is no cell or port named ${name}`, undefined, { help });
    }
    if (!brackets) return subject;
    if (subject.kind === "port") return fail(`${subject.path} is a port, and only a memory takes an index`);
    return wordSubject(subject, (brackets.match(/\d+/g) ?? []).map(Number));
  }
}
