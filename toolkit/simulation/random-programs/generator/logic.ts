import type { Random } from "../random.js";
import { assignment, type Builder, type Memory } from "./builder.js";
import { type Context, freeMemories, type Register, type Value } from "./context.js";

/** These lose nothing of either operand, so a wrong value anywhere reaches the final memories. */
const MIXERS = ["std_add", "std_add", "std_sub", "std_xor"];
const LOSSY = ["std_and", "std_or", "std_sadd", "std_ssub"];
const SHIFTS = ["std_lsh", "std_rsh", "std_srsh"];
const SIGNED = /std_s(?:add|sub|rsh|lt|gt)\b/;
const COMPARISONS = ["std_lt", "std_gt", "std_le", "std_ge", "std_slt", "std_sgt", "std_neq", "std_eq"];

/** Assignments that are active together: a group's, or continuous ones. Methods return the port that has the result. */
export class Logic {
  readonly lines: string[] = [];
  /** The units and memories that it drives. */
  readonly used = new Set<string>();
  /** The cells that its results depend on. */
  readonly sources = new Set<string>();
  /** A timing guard for the assignments that follow. */
  when = "";
  private readonly builder: Builder;
  private readonly random: Random;

  constructor(private readonly context: Context) {
    this.builder = context.builder;
    this.random = context.builder.random;
  }

  drive(target: string, source: string, guard = ""): void {
    this.lines.push(assignment(target, source, this.when, guard));
  }

  /** A cell of this type that is free: often one that other groups use too. */
  unit(type: string): string {
    const { builder, random, context } = this;
    const free = context.units.filter(
      (unit) => unit.type === type && !this.used.has(unit.name) && !context.busy.has(unit.name),
    );
    let name = free.find((unit) => builder.refs.has(unit.name))?.name;
    if (name === undefined && free.length > 0 && random.chance(0.5)) {
      builder.note("shared cell");
      name = random.pick(free).name;
    } else if (name === undefined) {
      const prefix = (type.endsWith("()") && builder.sometimes("@inline", 0.25)) || undefined;
      name = builder.cell(`${type.replace(/^std_|\(.*/g, "")}_`, type, prefix);
      context.units.push({ name, type });
    }
    this.used.add(name);
    return name;
  }

  apply(type: string, inputs: Readonly<Record<string, string>>): string {
    const isPrivate = this.random.chance(0.06);
    const cell = isPrivate ? this.builder.cell("wired", type) : this.unit(type);
    this.connect(cell, inputs, isPrivate);
    return `${cell}.out`;
  }

  /** A cell that nothing else uses may have some of its inputs wired for good. */
  connect(cell: string, inputs: Readonly<Record<string, string>>, isPrivate: boolean): void {
    for (const [port, source] of Object.entries(inputs)) {
      if (isPrivate && this.random.chance(0.6)) {
        this.builder.note("continuous operand");
        this.builder.wires.push(assignment(`${cell}.${port}`, source));
      } else {
        this.drive(`${cell}.${port}`, source);
      }
    }
  }

  binary(operator: string, left: string, right: string): string {
    // The signed operators share a library file with the multiplier.
    const isMissing = this.builder.setting.own === "multiplier" && SIGNED.test(operator);
    return this.apply(`${isMissing ? operator.replace("std_s", "std_") : operator}(${this.builder.width})`, {
      left,
      right,
    });
  }

  mix(left: string, right: string): string {
    return this.binary(this.random.pick(MIXERS), left, right);
  }

  /** `digest` after one more word. Unlike a sum, it depends on the order of the words. */
  hash(digest: string, word: string): string {
    return this.binary("std_xor", this.binary("std_add", digest, this.builder.literal(0x5b)), word);
  }

  throughWires(source: string, width = this.builder.width): string {
    const length = this.random.between(1, 3);
    if (length > 1) this.builder.note("chain of wires");
    return Array.from({ length }).reduce<string>((port) => this.apply(`std_wire(${width})`, { in: port }), source);
  }

  constant(): string {
    const { builder, random } = this;
    return builder.literal(random.chance(0.2) ? random.between(0, 2) : random.bits(builder.width));
  }

  /** A port that takes no logic to read, or else a literal. */
  atom(): string {
    const { values } = this.context;
    if (values.length === 0 || this.random.chance(0.12)) return this.constant();
    const { port, cells } = this.random.pick(values);
    for (const cell of cells) this.sources.add(cell);
    return port;
  }

  expression(depth = 1): string {
    if (depth === 0) return this.atom();
    const { builder, random } = this;
    const { width } = builder;
    const inner = (): string => this.expression(depth - 1);
    const tables = freeMemories(this.context).filter(({ name, type }) => type.kind === "comb" && !this.used.has(name));
    const functions = builder.setting.callees.filter(({ kind }) => kind === "comb");
    return random.oneOf(
      [14, inner],
      [4, () => this.mix(inner(), this.atom())],
      [1, () => this.binary(random.pick(LOSSY), inner(), this.atom())],
      [1, () => this.binary(random.pick(SHIFTS), inner(), builder.literal(random.between(0, 3)))],
      [2, () => this.apply(`${random.pick(["std_not", "std_wire"])}(${width})`, { in: inner() })],
      [1, () => this.throughWires(inner())],
      [1, () => this.apply(`std_const(${width}, ${random.bits(width)})`, {})],
      [1, () => this.apply(`std_mux(${width})`, { cond: this.bit(), tru: inner(), fal: this.atom() })],
      [
        builder.setting.own !== "none" && 3,
        () => this.apply(builder.ownType("own_blend"), { left: inner(), right: this.atom() }),
      ],
      [tables.length > 0 && 4, () => `${this.address(random.pick(tables))}.read_data`],
      [functions.length > 0 && 4, () => this.call(random.pick(functions).name)],
    );
  }

  call(component: string, left = this.atom()): string {
    this.builder.note("comb component");
    return this.apply(`${component}()`, { left, right: this.atom() });
  }

  lowBits(count: number, padTo = count, source = this.atom()): string {
    const low = this.apply(`std_slice(${this.builder.width}, ${count})`, { in: source });
    return padTo === count ? low : this.apply(`std_pad(${count}, ${padTo})`, { in: low });
  }

  bit(depth = 0): string {
    return this.random.chance(0.4)
      ? this.lowBits(1, 1, this.expression(depth))
      : this.binary(this.random.pick(COMPARISONS), this.expression(depth), this.atom());
  }

  /** A port that always has this value. */
  constantBit(value: boolean): string {
    const { builder, random } = this;
    const same = (operand: string): string => this.binary(value ? "std_eq" : "std_neq", operand, operand);
    return random.oneOf(
      [3, () => this.apply(`std_const(1, ${Number(value)})`, {})],
      [2, () => this.throughWires(`1'd${Number(value)}`, 1)],
      [1, () => this.apply("std_not(1)", { in: this.constantBit(!value) })],
      [1, () => this.binary(value ? "std_lt" : "std_gt", builder.literal(3), builder.literal(5))],
      [1, () => same(this.atom())],
    );
  }

  constantGuard(value: boolean): string {
    const { builder, random } = this;
    builder.note("constant guard");
    const regardless = (term: string): string => `(${term} ${value ? "|" : "&"} !${term})`;
    return random.oneOf(
      [3, () => this.constantBit(value)],
      [2, () => `1'd${Number(value)}`],
      [1, () => `(!${this.constantBit(!value)})`],
      [1, () => `(${this.atom()} ${value ? ">=" : "<"} ${builder.literal(0)})`],
      [
        1,
        () =>
          `(${builder.literal(2)} ${random.pick(value ? ["<=", ">=", "=="] : ["<", ">", "!="])} ${builder.literal(2)})`,
      ],
      [1, () => regardless(this.bit())],
    );
  }

  guard(depth = 1): string {
    const { random } = this;
    return random.oneOf(
      [2, () => this.bit()],
      [1, () => this.constantGuard(random.chance(0.6))],
      [3, () => `(${this.atom()} ${random.pick(["<", ">", "<=", ">=", "==", "!="])} ${this.atom()})`],
      [depth > 0 && 2, () => `(${this.guard(0)} ${random.pick(["&", "|"])} !${this.guard(0)})`],
    );
  }

  /** Points a memory at some word that it has, chosen by `index` if there is one, and returns its name. */
  address({ name, type }: Memory, index?: string): string {
    this.used.add(name);
    this.builder.note(type.kind === "comb" ? "comb memory" : "seq memory");
    for (const [dimension, size] of type.sizes.entries()) {
      const address =
        !index && this.random.chance(0.5)
          ? `${type.addressWidth}'d${this.random.between(0, size - 1)}`
          : this.lowBits(Math.floor(Math.log2(size)), type.addressWidth, index);
      this.drive(`${name}.addr${dimension}`, address);
    }
    return name;
  }

  write(register: Register, source: string, guard = ""): void {
    this.drive(register.input, source, this.random.chance(0.5) ? guard : "");
    this.drive(register.enable, "1'd1", guard);
  }

  /** Mixes `source` into what the register holds. */
  update(register: Register, source: string, guard = ""): void {
    this.write(register, this.mix(`${register.name}.out`, source), guard);
  }
}

/** A value that continuous assignments work out, on cells of its own. */
export function continuously(context: Context, build: (logic: Logic) => string): Value {
  const logic = new Logic({ ...context, memories: [], units: [] });
  const port = build(logic);
  if (logic.lines.length > 0) context.builder.note("continuous read");
  context.builder.wires.push(...logic.lines);
  return { port, cells: [...logic.sources] };
}
