/** Statements whose every cycle is fixed. */

import { block } from "./builder.js";
import { type Callable, callableComponents, instanceOf, multiplier, staticCall } from "./calls.js";
import {
  type Context,
  divide,
  freeMemories,
  holding,
  newRegister,
  outputOf,
  type Register,
  type Value,
} from "./context.js";
import { floatUnit } from "./floats.js";
import { driveStore, type Source } from "./groups.js";
import { continuously, Logic } from "./logic.js";

export interface Timed {
  readonly text: string;
  readonly latency: number;
}

export function staticSeq(parts: readonly Timed[]): Timed {
  const texts = parts.map(({ text }) => text);
  return { text: block("static seq", texts), latency: parts.reduce((sum, { latency }) => sum + latency, 0) };
}

export function staticSet(context: Context, register: Register, source: Source): Timed {
  const logic = new Logic(context);
  logic.write(register, source(logic));
  return { text: `${context.builder.staticGroup("set", 1, logic.lines)};`, latency: 1 };
}

export function staticFold(context: Context, source: Source): Timed {
  const register = context.builder.random.pick(context.registers);
  return staticSet(context, register, (logic) => logic.mix(`${register.name}.out`, source(logic)));
}

/** Writes some registers, and perhaps a memory, each in cycles of its own choosing. */
function timedGroup(context: Context): Timed {
  const { builder } = context;
  const { random } = builder;
  const latency = random.pick([1, 1, 2, 2, 3, 5]);
  const logic = new Logic(context);
  const cycles = (): string => {
    const start = random.between(0, latency - 1);
    return random.oneOf(
      [3, () => `%${start}`],
      [2, () => `%[${start}:${random.between(start + 1, latency)}]`],
      [1, () => `(%${start} | %${random.between(0, latency - 1)})`],
      [1, () => `!%${start}`],
      [2, () => ""],
    );
  };
  const memories = freeMemories(context).filter(({ type }) => type.kind !== "dyn");
  if (memories.length > 0 && random.chance(0.2)) {
    const memory = random.pick(memories);
    logic.when = cycles();
    logic.address(memory);
    driveStore(logic, memory, logic.atom());
  }
  for (const register of random.shuffled(context.registers).slice(0, random.pick([0, 1, 1, 1, 1, 2, 2]))) {
    const when = cycles();
    logic.when = random.chance(0.5) ? when : "";
    const source = logic.mix(`${register.name}.out`, logic.expression());
    const guard = random.chance(0.2) ? logic.guard() : "";
    logic.when = when;
    logic.write(register, source, guard);
  }
  return { text: `${builder.staticGroup("timed", latency, logic.lines)};`, latency };
}

function startedByStaticGroup(context: Context): Timed {
  const { builder } = context;
  builder.note("static group started by a group");
  const child = timedGroup(context);
  const start = builder.random.between(0, 1);
  const end = start + child.latency * builder.random.between(1, 2);
  const latency = end + builder.random.between(0, 1);
  const line = `${child.text.replace(";", "")}[go] = %[${start}:${end}] ? 1'd1;`;
  return { text: `${builder.staticGroup("relay", latency, [line])};`, latency };
}

/** Two products in flight at once. */
function pipeline(context: Context): Timed {
  const { builder } = context;
  builder.note("pipelined multiplier");
  const logic = new Logic(context);
  const cell = logic.unit(`pipelined_mult(${builder.width})`);
  for (const when of ["%0", "%1"])
    for (const port of ["left", "right"]) logic.drive(`${cell}.${port}`, logic.atom(), when);
  logic.when = "%[4:6]";
  logic.update(builder.random.pick(context.registers), `${cell}.out`);
  return { text: `${builder.staticGroup("pipeline", 6, logic.lines)};`, latency: 6 };
}

function thenUse(context: Context, first: Timed, value: Value): Timed {
  const inner = holding(context, value);
  const between = context.builder.random.several(0, 1, () => staticStatement(inner));
  return staticSeq([first, ...between, staticFold(inner, () => value.port)]);
}

/** A cycle whose result shows whether `register` was written in the cycle before. */
export function watchDone(context: Context, register: Register): Timed {
  const { builder } = context;
  builder.note("done of the statement before");
  const logic = new Logic(context);
  logic.update(
    builder.random.pick(context.registers),
    logic.atom(),
    `${builder.random.pick(["", "!"])}${register.name}.done`,
  );
  return { text: `${builder.staticGroup("watch", 1, logic.lines)};`, latency: 1 };
}

function callAndUse(context: Context, callable: Callable): Timed {
  const production = staticCall(context, callable, callable.latency ?? 0);
  return thenUse(context, production, production.value);
}

function temporary(context: Context): Timed {
  const register = newRegister(context.builder, "t");
  const first = staticSet(context, register, (logic) => logic.expression());
  return thenUse(context, first, outputOf(register.name));
}

function sequence(context: Context): Timed {
  context.builder.note("static seq");
  return staticSeq(context.builder.random.several(2, 3, () => staticStatement(context)));
}

function lockstep(context: Context): Timed {
  context.builder.note("static par");
  const arms = divide(context, context.builder.random.between(2, 3), true).map(staticStatement);
  const texts = arms.map(({ text }) => text);
  return { text: block("static par", texts), latency: Math.max(...arms.map(({ latency }) => latency)) };
}

function branch(context: Context): Timed {
  const { builder } = context;
  builder.note("static if");
  const isConstant = builder.random.chance(0.25);
  if (isConstant) builder.note("constant static if");
  const { port } = continuously(context, (logic) =>
    isConstant ? logic.constantBit(builder.random.chance(0.5)) : logic.bit(),
  );
  const arms = context.builder.random.several(1, 2, () => staticStatement(context));
  return {
    text: arms.map(({ text }, index) => block(index === 0 ? `static if ${port}` : "else", [text])).join(" "),
    latency: Math.max(...arms.map(({ latency }) => latency)),
  };
}

function repeat(context: Context): Timed {
  const { builder } = context;
  builder.note("static repeat");
  const count = builder.random.pick([0, 1, 2, 2, 3, 3]);
  const body = staticStatement(context);
  const loop = { text: block(`static repeat ${count}`, [body.text]), latency: count * body.latency };
  return count === 0 ? staticSeq([loop, timedGroup(context)]) : loop;
}

/** It takes at least one cycle. */
export function staticStatement(outer: Context): Timed {
  const context = { ...outer, depth: outer.depth + 1 };
  const { builder } = context;
  if (context.depth > 4 || builder.fuel <= 0) return timedGroup(context);
  builder.fuel--;
  const callees = callableComponents(context).filter(({ latency }) => latency !== undefined);
  return builder.random.oneOf(
    [12, () => timedGroup(context)],
    [3, () => sequence(context)],
    [3, () => lockstep(context)],
    [3, () => branch(context)],
    [3, () => repeat(context)],
    [3, () => temporary(context)],
    [1, () => staticSeq([staticStatement(context), watchDone(context, builder.random.pick(context.registers))])],
    [1, () => startedByStaticGroup(context)],
    [1, () => pipeline(context)],
    [2, () => callAndUse(context, multiplier(builder))],
    [builder.allows("floating point") && 1, () => callAndUse(context, floatUnit(builder))],
    [callees.length > 0 && 6, () => callAndUse(context, instanceOf(builder.random.pick(callees)))],
  );
}
