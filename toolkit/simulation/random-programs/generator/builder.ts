/** Collects the text of a component. */
import { OWN_PRIMITIVES, type OwnPrimitive } from "../own-primitives.js";
import type { Random } from "../random.js";
import type { Construct, PROTOCOLS } from "./constructs.js";

export interface MemoryType {
  readonly kind: "comb" | "seq" | "dyn";
  readonly sizes: readonly number[];
  readonly addressWidth: number;
}

export interface Memory {
  readonly name: string;
  readonly type: MemoryType;
}

export type Protocol = (typeof PROTOCOLS)[number];

/** What takes a signal across a component's boundary: a port, or a `ref` cell of either kind. */
export type Carrier = "port" | "wire" | "register";

/** A port, or a `ref` cell. */
export type Signal = { readonly name: string } & (
  | { readonly width: number; readonly side: "in" | "out" }
  | { readonly type: string }
);

export interface Conversation {
  readonly protocol: Protocol;
  /** By their roles in the protocol. */
  readonly signals: ReadonlyMap<string, Signal>;
}

export type RefCell = { readonly name: string } & (
  | { readonly kind: "register" | "read-only register" }
  | { readonly kind: "unit"; readonly type: string }
  | { readonly kind: "memory"; readonly type: MemoryType }
  | { readonly kind: "instance"; readonly callee: Callee }
);

/** Every callee takes `left` and `right`, and gives `out`. Unless it is comb, `out` holds between calls. */
export interface Callee {
  readonly name: string;
  readonly kind: "dynamic" | "static" | "interval" | "structural" | "comb";
  readonly latency?: number;
  readonly refs: readonly RefCell[];
  /** Whether it also has `sent` and `sending`, which it drives for one cycle of each call. */
  readonly sends: boolean;
  /** Whether it does things in a defined order, so that what it reads may be a register that it also writes. */
  readonly isOrdered?: boolean;
  /** Whether its `done` follows its `go` within a cycle, so that `go` cannot depend on `done`. */
  readonly isInstant?: boolean;
  /** What it says and hears while it runs. Whoever calls it must connect the other end. */
  readonly talks?: readonly Conversation[];
}

/** What the components of one program have in common. */
export interface Setting {
  readonly random: Random;
  /** What the program must be made without. */
  readonly without: ReadonlySet<string>;
  /** Of every register, word and argument. */
  readonly width: number;
  readonly memoryTypes: readonly MemoryType[];
  /** Whether the program defines primitives; and whether its multiplier is one, which keeps it from that library file. */
  readonly own: "none" | "primitives" | "multiplier";
  readonly callees: Callee[];
  /** The text of each primitive, and of each component but the entry point, by name. */
  readonly definitions: Map<string, string>;
  readonly constructs: Set<Construct>;
}

export function block(head: string, lines: readonly string[]): string {
  return lines.length === 0 ? `${head} {}` : `${head} {\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;
}

export function assignment(target: string, source: string, ...guards: readonly string[]): string {
  const guard = guards.filter(Boolean).join(" & ");
  return `${target} = ${guard && `${guard} ? `}${source};`;
}

export class Builder {
  readonly random: Random;
  readonly width: number;
  readonly refs = new Set<string>();
  /** The cell last bound to each `instance.ref`. */
  readonly bindings = new Map<string, string>();
  /** Groups and continuous assignments. */
  readonly wires: string[] = [];
  /** Ports beyond the usual ones, as they are declared. */
  readonly inputs: string[] = [];
  readonly outputs: string[] = [];
  readonly externals: Memory[] = [];
  private readonly cells: string[] = [];
  /** Whether it must do without a dynamic `par`. */
  isOrdered = false;
  /** The share of new cells that are `@protected`. */
  protectedShare = 0.02;
  readonly isEntry: boolean;
  private names: number;

  constructor(
    readonly setting: Setting,
    /** How many more compound statements it may have. */
    public fuel: number,
    { isEntry = false, firstNumber = 0 } = {},
  ) {
    this.isEntry = isEntry;
    this.names = firstNumber;
    this.random = setting.random;
    this.width = setting.width;
  }

  note(construct: Construct): void {
    this.setting.constructs.add(construct);
  }

  /** A program that notes what it must be without is drawn again, so only a common construct needs to ask first. */
  allows(construct: Construct): boolean {
    return !this.setting.without.has(construct);
  }

  /** `@name ` now and then, and otherwise nothing. */
  sometimes(attribute: "@new_fsm" | "@inline" | "@protected", probability: number): string {
    if (!this.random.chance(probability)) return "";
    this.note(attribute);
    return `${attribute} `;
  }

  /** The type of a cell of one of the program's own primitives. */
  ownType(name: OwnPrimitive): string {
    this.note(name.startsWith("std_") ? "own primitive with a library name" : "own primitive");
    this.setting.definitions.set(name, OWN_PRIMITIVES[name]);
    return `${name}(${this.width})`;
  }

  number(): number {
    return this.names++;
  }

  literal(value: bigint | number): string {
    return `${this.width}'d${value}`;
  }

  cell(stem: string, type: string, prefix = this.sometimes("@protected", this.protectedShare)): string {
    return this.declare(`${stem}${this.number()}`, type, prefix);
  }

  declare(name: string, type: string, prefix = ""): string {
    this.cells.push(`${prefix}${name} = ${type};`);
    if (prefix === "ref ") this.refs.add(name);
    return name;
  }

  /** Each of these three returns the group's name. */
  group(stem: string, lines: readonly string[], done: string, attributes = ""): string {
    const name = `${stem}${this.number()}`;
    this.note("dynamic group");
    this.wires.push(block(`group ${name}${attributes}`, [...lines, `${name}[done] = ${done};`]));
    return name;
  }

  staticGroup(stem: string, latency: number, lines: readonly string[]): string {
    const name = `${stem}${this.number()}`;
    this.note("static group");
    this.wires.push(block(`static<${latency}> group ${name}`, lines));
    return name;
  }

  combGroup(lines: readonly string[]): string {
    const name = `with${this.number()}`;
    this.wires.push(block(`comb group ${name}`, lines));
    return name;
  }

  /** Of a callee, with any more ports at the ends of its lists. */
  signature(name: string, inputs = "", outputs = ""): string {
    const takes = [`left: ${this.width}`, `right: ${this.width}`, ...this.inputs];
    const gives = [`out: ${this.width}`, ...this.outputs];
    return `component ${name}(${takes.join(", ")}${inputs}) -> (${gives.join(", ")}${outputs})`;
  }

  /** A comb component has no `control`. */
  finish(signature: string, control?: readonly string[]): string {
    const sections = [block("cells", this.cells), block("wires", this.wires)];
    return block(signature, control ? [...sections, block("control", control)] : sections);
  }
}
