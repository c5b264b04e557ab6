/** Dynamic statements that write registers and memories. */
import { assignment, block, type Memory } from "./builder.js";
import { type Context, outputOf, plainRegister, type Register, type Value, withoutValuesOf } from "./context.js";
import { Logic } from "./logic.js";

/** A statement, and the value that it leaves to be read. */
export interface Production {
  readonly text: string;
  readonly value: Value;
}

export type Source = (logic: Logic) => string;

/** A plain group, by name, that gives a register a new value. */
function setGroup(context: Context, register: Register, source: Source): string {
  const logic = new Logic(context);
  logic.write(register, source(logic));
  return context.builder.group("set", logic.lines, `${register.name}.done`);
}

/** Gives a register a new value, in any of the ways to write that. */
export function set(context: Context, register: Register, source: Source): string {
  const { builder } = context;
  const logic = new Logic(context);
  const done = `${register.name}.done`;
  const byInvoke = (): string => {
    const value = source(logic);
    const helper = logic.lines.length > 0 ? ` with ${builder.combGroup(logic.lines)}` : "";
    return `invoke ${register.name}(in = ${value})()${helper}`;
  };
  const byStaticGroup = (): string => {
    logic.write(register, source(logic));
    return builder.staticGroup("set", 1, logic.lines);
  };
  const untilDone = (ending: string, attributes?: string): string => {
    logic.write(register, source(logic), `!${done}`);
    return builder.group("set", logic.lines, ending, attributes);
  };
  const throughWire = (): string => {
    builder.note("done through a wire");
    if (builder.random.chance(0.5)) return untilDone(logic.apply("std_wire(1)", { in: done }));
    const wire = builder.cell("finished", "std_wire(1)");
    builder.wires.push(assignment(`${wire}.in`, done));
    return untilDone(`${wire}.out`);
  };
  const earlyDone = (): string => {
    builder.note("early_done group");
    return untilDone(done, '<"early_done"=1>');
  };
  return `${builder.random.oneOf(
    [20, () => setGroup(context, register, source)],
    [register.input === `${register.name}.in` && 4, byInvoke],
    [3, byStaticGroup],
    [2, () => untilDone(done)],
    [1, () => untilDone(`${done} ? 1'd1`)],
    [builder.allows("done through a wire") && 2, throughWire],
    [builder.allows("early_done group") && 1, earlyDone],
  )};`;
}

/** Mixes a value into some register, so that it reaches the results. */
export function fold(context: Context, source: Source = (logic) => logic.expression(2)): string {
  const register = context.builder.random.pick(context.registers);
  return set(context, register, (logic) => logic.mix(`${register.name}.out`, source(logic)));
}

export function foldGroup(context: Context, register = context.builder.random.pick(context.registers)): string {
  return setGroup(context, register, (logic) => logic.mix(`${register.name}.out`, logic.expression()));
}

export function guardedChoice(context: Context): string {
  const { builder } = context;
  builder.note("guarded choice");
  const register = builder.random.pick(context.registers);
  const logic = new Logic(context);
  const guard = logic.guard();
  logic.drive(register.input, logic.mix(`${register.name}.out`, logic.atom()), guard);
  logic.drive(register.input, logic.mix(logic.atom(), `${register.name}.out`), `!${guard}`);
  logic.drive(register.enable, "1'd1");
  return `${builder.group("choose", logic.lines, `${register.name}.done`)};`;
}

/** One group that writes two registers: at once, or the second on the first's `done`. */
export function twoWrites(context: Context): string {
  const { builder } = context;
  const { random } = builder;
  const [first, second] = random.shuffled(context.registers);
  const logic = new Logic(context);
  let done = `${second.name}.done`;
  if (random.chance(0.15)) {
    logic.update(first, logic.expression());
    logic.update(second, logic.expression());
    done = `${first.name}.done & ${done} ? 1'd1`;
  } else if (random.chance(0.3)) {
    logic.update(first, logic.expression(), random.chance(0.5) ? logic.guard() : "");
    logic.update(second, logic.expression());
  } else {
    builder.note("done as data");
    logic.update(first, logic.expression(), random.chance(0.6) ? `!${first.name}.done` : "");
    logic.drive(second.input, logic.mix(`${second.name}.out`, `${first.name}.out`));
    logic.drive(second.enable, `${first.name}.done`);
  }
  return `${builder.group("both", logic.lines, done)};`;
}

/** A group that counts its own cycles, and whose `done` may then stay high. */
export function selfTimed(context: Context): string {
  const { builder } = context;
  builder.note("group that times itself");
  const counter = plainRegister(builder.cell("ticks", `std_reg(${builder.width})`));
  const logic = new Logic(context);
  logic.write(counter, logic.binary("std_add", `${counter.name}.out`, builder.literal(1)));
  logic.update(builder.random.pick(context.registers), logic.expression());
  const high = builder.random.pick(["1'd1", `${counter.name}.done`]);
  const done = `${counter.name}.out == ${builder.literal(builder.random.between(1, 3))} ? ${high}`;
  const steps = [set(context, counter, () => builder.literal(0)), `${builder.group("spin", logic.lines, done)};`];
  return block("seq", builder.random.shuffled(steps));
}

export function startedByGroup(context: Context): string {
  const { builder } = context;
  builder.note("group started by a group");
  const child = foldGroup(context);
  const relay = (name: string): string => builder.group("relay", [`${name}[go] = 1'd1;`], `${name}[done]`);
  const parent = builder.random.chance(0.3) ? relay(relay(child)) : relay(child);
  return builder.random.chance(0.3) ? block("seq", builder.random.shuffled([`${parent};`, `${child};`])) : `${parent};`;
}

export function driveStore(logic: Logic, { name, type }: Memory, source: string): void {
  logic.drive(`${name}.write_data`, source);
  logic.drive(`${name}.write_en`, "1'd1");
  if (type.kind !== "comb") logic.drive(`${name}.content_en`, "1'd1");
}

/** Writes the word at a row-major offset. */
export function storeAt(context: Context, memory: Memory, offset: number, source: string): string {
  const logic = new Logic(context);
  const { sizes, addressWidth } = memory.type;
  const index = sizes.length === 1 ? [offset] : [Math.floor(offset / sizes[1]), offset % sizes[1]];
  for (const [dimension, at] of index.entries())
    logic.drive(`${memory.name}.addr${dimension}`, `${addressWidth}'d${at}`);
  driveStore(logic, memory, source);
  return `${context.builder.group("save", logic.lines, `${memory.name}.done`)};`;
}

export function store(context: Context, memory: Memory): string {
  const logic = new Logic(context);
  const name = logic.address(memory);
  const source = logic.expression();
  driveStore(logic, memory, memory.type.kind === "comb" ? logic.mix(`${name}.read_data`, source) : source);
  return `${context.builder.group("store", logic.lines, `${name}.done`)};`;
}

/** Reads a memory that takes a cycle to answer. */
export function load(context: Context, memory: Memory): Production {
  const { builder } = context;
  const register = builder.random.pick(context.registers);
  const logic = new Logic(withoutValuesOf(context, [register.name]));
  const name = logic.address(memory);
  const isChained = builder.random.chance(0.3);
  logic.drive(`${name}.content_en`, "1'd1", isChained ? `!${name}.done` : "");
  if (isChained) logic.update(register, `${name}.read_data`, `${name}.done`);
  const text = `${builder.group("load", logic.lines, `${isChained ? register.name : name}.done`)};`;
  return { text, value: outputOf(name, "read_data") };
}
