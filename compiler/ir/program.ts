import type { Span } from "../diagnostics/diagnostic.js";
import type { Atom, Port } from "./atoms.js";
import { Attribute } from "./attribute-table.js";
import type { Attributes } from "./attributes.js";
import type { Control } from "./control.js";
import type { Guard } from "./guards.js";
import type { Operation, PrimitiveEntry } from "./primitive-table.js";

/** A program is an immutable value. Things name each other by name alone, and maps keep the order of the text. */
export interface Program {
  /** The main file's `import` paths, as written. */
  readonly imports: readonly string[];
  readonly primitives: ReadonlyMap<string, Primitive>;
  readonly components: ReadonlyMap<string, Component>;
  /** The text inside `metadata #{ }#`. */
  readonly metadata?: string;
  /** The text inside `sourceinfo #{ }#`. */
  readonly sourceInfo?: string;
}

export interface PortDefinition {
  readonly name: string;
  readonly direction: "input" | "output";
  /** A number of bits, or in a primitive the name of a parameter. */
  readonly width: number | string;
  readonly attributes: Attributes;
  readonly span?: Span;
}

interface Signature {
  readonly name: string;
  readonly ports: ReadonlyMap<string, PortDefinition>;
  readonly attributes: Attributes;
  readonly isComb: boolean;
  /** The N of `static<N>`. */
  readonly latency?: number;
  /** Whether it came from an imported file, and not from the main one. */
  readonly isImported: boolean;
  readonly span?: Span;
}

export interface Primitive extends Signature {
  readonly kind: "primitive";
  readonly parameters: readonly string[];
  readonly verilog:
    | { readonly kind: "extern"; readonly path: string }
    | { readonly kind: "inline"; readonly body: string };
  /** What it is known to do. The loader works this out from the text, so it is not printed. */
  readonly entry?: PrimitiveEntry;
  /** The entry that it matches in path and signature alone. That is enough to run it, but not to optimise it. */
  readonly copyOf?: PrimitiveEntry;
  /** The `fsm` block that it stands for, and the cell that was made for that block. See fsm-cells.ts. */
  readonly machine?: { readonly fsm: Fsm; readonly cell: string };
}

export interface Component extends Signature {
  readonly kind: "component";
  readonly cells: ReadonlyMap<string, Cell>;
  readonly groups: ReadonlyMap<string, Group>;
  /** Undefined if it has none. An enable may name one of these in place of a group. */
  readonly fsms?: ReadonlyMap<string, Fsm>;
  readonly continuous: readonly Assignment[];
  readonly control: Control;
  readonly entry?: undefined;
}

/** What a cell is an instance of. */
export type Prototype = Primitive | Component;

export interface Cell {
  readonly name: string;
  readonly prototype: string;
  readonly parameters: readonly bigint[];
  /** The last parameter of `std_float_const` as written; `parameters` holds its bits. */
  readonly decimal?: string;
  /** A pass means the library's primitive, even if the program has taken its name. This is settled when the pass ends. */
  readonly wantsLibrary?: boolean;
  readonly isRef: boolean;
  readonly attributes: Attributes;
  readonly span?: Span;
}

export interface Group {
  readonly kind: "dynamic" | "static" | "comb";
  readonly name: string;
  /** The N of a `static<N>` group. */
  readonly latency?: number;
  readonly assignments: readonly Assignment[];
  readonly attributes: Attributes;
  readonly span?: Span;
}

/** A state machine, which starts in state 0 and takes a step in every cycle, whether or not it is enabled. */
export interface Fsm {
  readonly name: string;
  /** A state's number is its index. */
  readonly states: readonly FsmState[];
  readonly attributes: Attributes;
  readonly span?: Span;
}

export interface FsmState {
  readonly assignments: readonly Assignment[];
  /** The next state, or rules of which the first that holds gives it. The guard of the last rule is `ALWAYS`. */
  readonly next: number | readonly FsmRule[];
  readonly span?: Span;
}

/** `guard -> to,` */
export interface FsmRule {
  readonly guard: Guard;
  readonly to: number;
  readonly span?: Span;
}

/** `target = guard ? source;` */
export interface Assignment {
  readonly target: Port;
  readonly source: Atom;
  readonly guard: Guard;
  readonly attributes: Attributes;
  readonly span?: Span;
}

export function prototypeNamed(program: Program, name: string): Prototype | undefined {
  return program.primitives.get(name) ?? program.components.get(name);
}

/** What a cell computes, if it is one of the library's primitives. */
export function operationOf(program: Program, cell: Cell): Operation | undefined {
  return program.primitives.get(cell.prototype)?.entry?.operation;
}

/** The component marked `toplevel`, or else the one named `main`. */
export function findEntry(program: Program): Component | undefined {
  for (const component of program.components.values())
    if (component.attributes.has(Attribute.toplevel)) return component;
  return program.components.get("main");
}

/** The entry component of a program that has been loaded, and so has one. */
export function entryOf(program: Program): Component {
  const entry = findEntry(program);
  if (!entry) throw new Error("the program has no entry component");
  return entry;
}

/** If `entry` is the `main` that wrap-main makes, the name of the component inside it. */
export function wrappedComponent(entry: Component): string | undefined {
  const [only] = entry.cells.values();
  const isWrapper = entry.cells.size === 1 && entry.attributes.has(Attribute.wrapper);
  return isWrapper ? only.prototype : undefined;
}

/** Whether a cell matters beyond the component, so that no optimisation may remove, merge or bypass it. */
export function isPinned({ isRef, attributes }: Cell): boolean {
  return isRef || attributes.has(Attribute.external) || attributes.has(Attribute.protected);
}

/** What pins a cell, as the rest of a sentence about it; undefined if nothing does. */
export function whyPinned(cell: Cell): string | undefined {
  if (!isPinned(cell)) return undefined;
  const mark = cell.attributes.has(Attribute.external) ? Attribute.external : Attribute.protected;
  return cell.isRef ? "is a ref cell" : `is marked @${mark}`;
}
