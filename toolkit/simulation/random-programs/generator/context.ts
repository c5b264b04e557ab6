/** The generation context: the cells that a statement may use. The arms of a `par` get disjoint ones, so they cannot race. */
import { assignment, type Builder, type Memory, type MemoryType } from "./builder.js";

/** A port that holds steady until one of `cells` is written or started. */
export interface Value {
  readonly port: string;
  readonly cells: readonly string[];
}

export interface Register {
  readonly name: string;
  /** Where to drive it: its own ports, or the start of a chain of continuous assignments. */
  readonly input: string;
  readonly enable: string;
}

/** An operator or an instance, which later statements may use again. */
export interface Unit {
  readonly name: string;
  readonly type: string;
}

export interface Context {
  readonly builder: Builder;
  readonly values: readonly Value[];
  /** Never empty. */
  readonly registers: readonly Register[];
  readonly memories: readonly Memory[];
  /** Grows as statements declare more. */
  readonly units: Unit[];
  /** Units and memories that an enclosing statement is using. */
  readonly busy: ReadonlySet<string>;
  readonly depth: number;
}

export function plainRegister(name: string): Register {
  return { name, input: `${name}.in`, enable: `${name}.write_en` };
}

export function outputOf(cell: string, port = "out"): Value {
  return { port: `${cell}.${port}`, cells: [cell] };
}

/** Of a component that takes `left` and `right`. */
export function argumentContext(builder: Builder, registers: readonly Register[]): Context {
  const values = [
    ...["left", "right"].map((port) => ({ port, cells: [] })),
    ...registers.map(({ name }) => outputOf(name)),
  ];
  return { builder, values, registers, memories: [], units: [], busy: new Set(), depth: 1 };
}

export function newRegister(builder: Builder, stem: string): Register {
  const { random, width, wires } = builder;
  const register = plainRegister(builder.cell(stem, `${random.chance(0.05) ? "init_one_reg" : "std_reg"}(${width})`));
  if (!random.chance(0.12)) return register;
  builder.note("continuous drive");
  const through = (port: string, type: string): string => {
    const cell = builder.cell("via", type);
    wires.push(assignment(port, `${cell}.out`));
    return `${cell}.in`;
  };
  const input = through(register.input, `${random.pick(["std_wire", "std_not"])}(${width})`);
  return { ...register, input, enable: random.chance(0.5) ? through(register.enable, "std_wire(1)") : register.enable };
}

export function newMemory(builder: Builder, type: MemoryType, prefix: string): Memory {
  const parameters = [builder.width, ...type.sizes, ...type.sizes.map(() => type.addressWidth)];
  const name = builder.cell("mem", `${type.kind}_mem_d${type.sizes.length}(${parameters.join(", ")})`, prefix);
  if (prefix === "@external ") builder.externals.push({ name, type });
  return { name, type };
}

export function freeMemories({ memories, busy }: Context): Memory[] {
  return memories.filter(({ name }) => !busy.has(name));
}

export function occupying(context: Context, cells: Iterable<string>): Context {
  return { ...context, busy: new Set([...context.busy, ...cells]) };
}

/** With `value` to read, and its cells kept as they are. */
export function holding(context: Context, value: Value): Context {
  return { ...occupying(context, value.cells), values: [...context.values, value, value] };
}

/** Without the values that depend on `cells`. */
export function withoutValuesOf(context: Context, cells: readonly string[]): Context {
  return {
    ...context,
    values: context.values.filter((value) => !value.cells.some((cell) => cells.includes(cell))),
  };
}

/**
 * Up to `count` contexts that can run side by side. Arms in lockstep may read each other's registers; others share
 * only those that no arm writes.
 */
export function divide(context: Context, count: number, isLockstep = false): Context[] {
  const { random } = context.builder;
  const arms = Math.min(count, context.registers.length);
  const deal = <T>(items: readonly T[], owner: (index: number) => number): T[][] => {
    const hands = Array.from({ length: arms + 1 }, (): T[] => []);
    for (const [index, item] of random.shuffled(items).entries()) hands[owner(index)].push(item);
    return hands.slice(0, arms);
  };
  const registers = deal(context.registers, (index) => (index < arms ? index : random.between(0, arms)));
  const memories = deal(context.memories, () => random.between(0, arms - 1));
  const units = deal(context.units, () => random.between(0, arms - 1));
  return registers.map((own, arm) => {
    const foreign = isLockstep ? [] : registers.flatMap((hand) => (hand === own ? [] : hand.map(({ name }) => name)));
    return { ...withoutValuesOf(context, foreign), registers: own, memories: memories[arm], units: units[arm] };
  });
}
