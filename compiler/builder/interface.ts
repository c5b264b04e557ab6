/** The builder as its users see it. All of this keeps working in later releases; docs/builder.md describes it. */
import type { Span } from "../diagnostics/diagnostic.js";
import type { Program } from "../ir/program.js";
import type { CellType, PORTS } from "./cell-type.js";
import type { library } from "./library.js";

/** Keeps one kind of handle from passing for another. It exists only in types. */
declare const KIND: unique symbol;

/** A plain number takes its width from where it is used. A negative one is in two's complement. */
export type Operand = Value | number | bigint | boolean;

/** A port that can be read, a constant, or combinational logic over those. Results wrap at the operands' width. */
export interface Value {
  readonly width: number;
  add(other: Operand): Value;
  sub(other: Operand): Value;
  and(other: Operand): Value;
  or(other: Operand): Value;
  xor(other: Operand): Value;
  not(): Value;
  shl(amount: Operand): Value;
  /** Shifts zeros in. */
  shr(amount: Operand): Value;
  /** Shifts copies of the sign in. */
  sar(amount: Operand): Value;
  eq(other: Operand): Value;
  ne(other: Operand): Value;
  /** This and the next three compare unsigned numbers. */
  lt(other: Operand): Value;
  le(other: Operand): Value;
  gt(other: Operand): Value;
  ge(other: Operand): Value;
  /** This and the next three compare signed numbers. */
  slt(other: Operand): Value;
  sle(other: Operand): Value;
  sgt(other: Operand): Value;
  sge(other: Operand): Value;
  /** `this ? whenHigh : whenLow`, for a value of one bit. */
  select(whenHigh: Operand, whenLow: Operand): Value;
  /** Bits `high` down to `low`, both included. Without `low`, the one bit. */
  slice(high: number, low?: number): Value;
  /** This value in the high bits, and `low` in the low bits. */
  concat(low: Value): Value;
  /** Drops high bits, or adds zeros. */
  resize(width: number): Value;
  signExtend(width: number): Value;
}

/** A port that can be driven. */
export interface Target {
  readonly [KIND]: "target";
  readonly width: number;
}

/** One word of a memory. That of a `comb` memory can be read like any other value. */
export interface Word extends Value {
  readonly [KIND]: "word";
}

type Ports<Driven extends string, Read extends string> = { readonly [Name in Driven]: Target } & {
  readonly [Name in Read]: Value;
};

export interface AnyCell {
  readonly [KIND]: "cell";
  readonly [PORTS]: { readonly inputs: string; readonly outputs: string };
}

/** A cell has one property for each of its ports. */
export type Cell<Type extends CellType = CellType> = Ports<
  Type[typeof PORTS]["inputs"],
  Type[typeof PORTS]["outputs"]
> & {
  readonly [KIND]: "cell";
  readonly [PORTS]: Type[typeof PORTS];
};

type LibraryCell<Name> = Name extends keyof typeof library ? Cell<ReturnType<(typeof library)[Name]>> : never;

export type Register = Cell<CellType<"in" | "write_en" | "clk" | "reset", "out" | "done">>;
export type MemoryKind = "comb" | "seq" | "dyn";
type Tuples<Item> = { 1: [Item]; 2: [Item, Item]; 3: [Item, Item, Item]; 4: [Item, Item, Item, Item] };
type Dimensions = keyof Tuples<never>;

export type Memory<
  Kind extends MemoryKind = "comb",
  Count extends Dimensions = 1,
> = LibraryCell<`${Kind}_mem_d${Count}`> & {
  at(...index: Tuples<Operand>[Count]): Word;
};

type Arguments<Of extends AnyCell> = { readonly [Name in Of[typeof PORTS]["inputs"]]?: Operand };

/** Where assignments go: a group, or a component's continuous assignments. */
export interface Wires {
  /** `target = when ? source;` */
  set(target: Target, source: Operand, when?: Operand): void;
  /** The same for several inputs of one cell. */
  set<Of extends AnyCell>(cell: Of, sources: Arguments<Of>, when?: Operand): void;
  /** Drives all the ports that a write needs, and gives the `done` port that answers it. */
  write(place: Register | Word, source: Operand, when?: Operand): Value;
}

export interface Statement {
  readonly [KIND]: "statement";
  /** The cycles that it takes, if it is static. */
  readonly latency: number | undefined;
}

/** An array runs in sequence. */
export type Body = Statement | readonly Body[];

/** As a statement, a group enables itself. */
export interface Group extends Wires, Statement {
  readonly name: string;
  readonly go: Target & Value;
  readonly done: Value;
}

export interface StaticGroup extends Wires, Statement {
  readonly name: string;
  readonly latency: number;
  readonly go: Target & Value;
  /** High from the cycle `start` up to, but not including, `end`. Without `end`, for the one cycle. */
  during(start: number, end?: number): Value;
}

export interface CombGroup extends Wires {
  readonly [KIND]: "comb group";
  readonly name: string;
}

export interface Attributed {
  /** Such as `{ bound: 8 }`. `true` is 1, and `false` leaves the attribute out. */
  readonly attributes?: Readonly<Record<string, number | boolean>>;
}

export interface CellOptions extends Attributed {
  readonly ref?: boolean;
}

export interface MemoryOptions<Kind extends MemoryKind = MemoryKind> extends CellOptions {
  /** By default `comb`. */
  readonly kind?: Kind;
  readonly external?: boolean;
  /** The width of each address port. By default it is the least that reaches every word. */
  readonly addressWidth?: number;
}

export interface StatementOptions extends Attributed {
  readonly static?: boolean;
}

export interface ShortFormOptions extends StatementOptions {
  /** Of the group, or of the counter of a `for`. */
  readonly name?: string;
}

export interface WithGroup {
  readonly with?: CombGroup;
}

export interface InvokeOptions<Output extends string = string> extends StatementOptions, WithGroup {
  readonly outputs?: { readonly [Name in Output]?: Target };
  /** A cell for each of the callee's `ref` cells. */
  readonly refs?: Readonly<Record<string, AnyCell>>;
}

/** A component under construction. It is also the type of its instances. */
export interface ComponentBuilder extends CellType, Wires {
  readonly name: string;

  cell<Type extends CellType>(name: string, type: Type, options?: CellOptions): Cell<Type>;
  register(name: string, width: number, options?: CellOptions): Register;
  memory<const Sizes extends Readonly<Tuples<number>[Dimensions]>, Kind extends MemoryKind = "comb">(
    name: string,
    width: number,
    sizes: Sizes,
    options?: MemoryOptions<Kind>,
  ): Memory<Kind, Sizes["length"]>;
  constant(width: number, value: number | bigint): Value;
  /** Computes `value` continuously, so that all its users share one copy of the logic. */
  wire(name: string, value: Value): Value;

  /** `body` adds the assignments, and returns the condition on which the group is done. */
  group(name: string, body: (group: Group) => Value, options?: Attributed): Group;
  staticGroup(name: string, latency: number, body?: (group: StaticGroup) => void, options?: Attributed): StaticGroup;
  combGroup(name: string, body?: (group: CombGroup) => void, options?: Attributed): CombGroup;

  /** A group that writes `source`. */
  store(place: Register | Word, source: Operand, options?: ShortFormOptions): Statement;
  /** A group that copies a word from a memory of any kind. */
  load(register: Register, word: Word, options?: ShortFormOptions): Statement;
  /** A group that adds `step`, by default 1. */
  increment(register: Register, step?: Operand, options?: ShortFormOptions): Statement;

  seq(statements: readonly Body[], options?: StatementOptions): Statement;
  par(arms: readonly Body[], options?: StatementOptions): Statement;
  if(condition: Value, whenTrue: Body, whenFalse?: Body, options?: StatementOptions & WithGroup): Statement;
  while(condition: Value, body: Body, options?: Attributed & WithGroup): Statement;
  repeat(count: number, body: Body, options?: StatementOptions): Statement;
  /** Repeats `body` with a counter that runs from 0, and is as wide as the address of a memory of `count` words. */
  for(count: number, body: (index: Value) => Body, options?: ShortFormOptions): Statement;
  invoke<Of extends AnyCell>(
    cell: Of,
    inputs?: Arguments<Of>,
    options?: InvokeOptions<Of[typeof PORTS]["outputs"]>,
  ): Statement;
  /** Appends to the control program. */
  control(...statements: readonly Body[]): void;

  getCell(name: string): Cell;
  getGroup(name: string): Group | StaticGroup | CombGroup;
}

/** A component whose ports are known by name. `ports` has them as they are seen from inside. */
export type Component<Input extends string = string, Output extends string = string> = ComponentBuilder &
  CellType<Input | "go" | "clk" | "reset", Output | "done"> & {
    readonly ports: Ports<Output | "done", Input | "go" | "clk" | "reset">;
  };

type PortWidths<Name extends string> = { readonly [Each in Name]: number | ({ readonly width: number } & Attributed) };

export interface ComponentOptions<Input extends string = string, Output extends string = string> extends Attributed {
  readonly inputs?: PortWidths<Input>;
  readonly outputs?: PortWidths<Output>;
  /** Makes it `static<latency>`. */
  readonly latency?: number;
  readonly comb?: boolean;
}

export interface Builder {
  component<Input extends string = never, Output extends string = never>(
    name: string,
    options?: ComponentOptions<Input, Output>,
  ): Component<Input, Output>;
  getComponent(name: string): Component;
  /** Imports a Calyx file, and gives its primitives and components in the form that `library` has. */
  import(path: string): Readonly<Record<string, (...parameters: (number | bigint)[]) => CellType>>;
  /** What `work` builds is taken to come from `span`, in a front end's own language, and not from the calling code. */
  at<Result>(span: Span, work: () => Result): Result;
  /** Checks all that has been built so far. Later additions do not change the result. */
  build(): Program;
}
