/** Statements whose every cycle is fixed. */
import { block } from "./builder.js";
import { type Callable, callableComponents, instanceOf, multiplier, staticCall } from "./calls.js";
import { driveStore, type Source } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import {
  divide,
  freeMemories,
  holding,
  newRegister,
  outputOf,
  type Register,
  type Territory,
  type Value,
} from "./territory.js";

export interface Timed {
  readonly text: string;
  readonly latency: number;
}

export function staticSeq(parts: readonly Timed[]): Timed {
  const texts = parts.map(({ text }) => text);
  return { text: block("static seq", texts), latency: parts.reduce((sum, { latency }) => sum + latency, 0) };
}

export function staticSet(territory: Territory, register: Register, source: Source): Timed {
  const logic = new Logic(territory);
  logic.write(register, source(logic));
  return { text: `${territory.builder.staticGroup("set", 1, logic.lines)};`, latency: 1 };
}

export function staticFold(territory: Territory, source: Source): Timed {
  const register = territory.builder.random.pick(territory.registers);
  return staticSet(territory, register, (logic) => logic.mix(`${register.name}.out`, source(logic)));
}

/** Writes some registers, and perhaps a memory, each in cycles of its own choosing. */
function timedGroup(territory: Territory): Timed {
  const { builder } = territory;
  const { random } = builder;
  const latency = random.pick([1, 1, 2, 2, 3, 5]);
  const logic = new Logic(territory);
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
  const memories = freeMemories(territory).filter(({ type }) => type.kind !== "dyn");
  if (memories.length > 0 && random.chance(0.2)) {
    const memory = random.pick(memories);
    logic.when = cycles();
    logic.address(memory);
    driveStore(logic, memory, logic.atom());
  }
  for (const register of random.shuffled(territory.registers).slice(0, random.pick([0, 1, 1, 1, 1, 2, 2]))) {
    const when = cycles();
    logic.when = random.chance(0.5) ? when : "";
    const source = logic.mix(`${register.name}.out`, logic.expression());
    const guard = random.chance(0.2) ? logic.guard() : "";
    logic.when = when;
    logic.write(register, source, guard);
  }
  return { text: `${builder.staticGroup("timed", latency, logic.lines)};`, latency };
}

function startedByStaticGroup(territory: Territory): Timed {
  const { builder } = territory;
  builder.note("static group started by a group");
  const child = timedGroup(territory);
  const start = builder.random.between(0, 1);
  const end = start + child.latency * builder.random.between(1, 2);
  const latency = end + builder.random.between(0, 1);
  const line = `${child.text.replace(";", "")}[go] = %[${start}:${end}] ? 1'd1;`;
  return { text: `${builder.staticGroup("relay", latency, [line])};`, latency };
}

/** Two products in flight at once. */
function pipeline(territory: Territory): Timed {
  const { builder } = territory;
  builder.note("pipelined multiplier");
  const logic = new Logic(territory);
  const cell = logic.unit(`pipelined_mult(${builder.width})`);
  for (const when of ["%0", "%1"])
    for (const port of ["left", "right"]) logic.drive(`${cell}.${port}`, logic.atom(), when);
  logic.when = "%[4:6]";
  logic.update(builder.random.pick(territory.registers), `${cell}.out`);
  return { text: `${builder.staticGroup("pipeline", 6, logic.lines)};`, latency: 6 };
}

function thenUse(territory: Territory, first: Timed, value: Value): Timed {
  const inner = holding(territory, value);
  const between = territory.builder.random.several(0, 1, () => staticStatement(inner));
  return staticSeq([first, ...between, staticFold(inner, () => value.port)]);
}

/** A cycle whose result shows whether `register` was written in the cycle before. */
export function watchDone(territory: Territory, register: Register): Timed {
  const { builder } = territory;
  builder.note("done of the statement before");
  const logic = new Logic(territory);
  logic.update(
    builder.random.pick(territory.registers),
    logic.atom(),
    `${builder.random.pick(["", "!"])}${register.name}.done`,
  );
  return { text: `${builder.staticGroup("watch", 1, logic.lines)};`, latency: 1 };
}

function callAndUse(territory: Territory, callable: Callable): Timed {
  const production = staticCall(territory, callable, callable.latency ?? 0);
  return thenUse(territory, production, production.value);
}

function temporary(territory: Territory): Timed {
  const register = newRegister(territory.builder, "t");
  const first = staticSet(territory, register, (logic) => logic.expression());
  return thenUse(territory, first, outputOf(register.name));
}

function sequence(territory: Territory): Timed {
  territory.builder.note("static seq");
  return staticSeq(territory.builder.random.several(2, 3, () => staticStatement(territory)));
}

function lockstep(territory: Territory): Timed {
  territory.builder.note("static par");
  const arms = divide(territory, territory.builder.random.between(2, 3), true).map(staticStatement);
  const texts = arms.map(({ text }) => text);
  return { text: block("static par", texts), latency: Math.max(...arms.map(({ latency }) => latency)) };
}

function branch(territory: Territory): Timed {
  const { builder } = territory;
  builder.note("static if");
  const isConstant = builder.random.chance(0.25);
  if (isConstant) builder.note("constant static if");
  const { port } = continuously(territory, (logic) =>
    isConstant ? logic.constantBit(builder.random.chance(0.5)) : logic.bit(),
  );
  const arms = territory.builder.random.several(1, 2, () => staticStatement(territory));
  return {
    text: arms.map(({ text }, index) => block(index === 0 ? `static if ${port}` : "else", [text])).join(" "),
    latency: Math.max(...arms.map(({ latency }) => latency)),
  };
}

function repeat(territory: Territory): Timed {
  const { builder } = territory;
  builder.note("static repeat");
  const count = builder.random.pick([0, 1, 2, 2, 3, 3]);
  const body = staticStatement(territory);
  const loop = { text: block(`static repeat ${count}`, [body.text]), latency: count * body.latency };
  return count === 0 ? staticSeq([loop, timedGroup(territory)]) : loop;
}

/** It takes at least one cycle. */
export function staticStatement(outer: Territory): Timed {
  const territory = { ...outer, depth: outer.depth + 1 };
  const { builder } = territory;
  if (territory.depth > 4 || builder.fuel <= 0) return timedGroup(territory);
  builder.fuel--;
  const callees = callableComponents(territory).filter(({ latency }) => latency !== undefined);
  return builder.random.oneOf(
    [12, () => timedGroup(territory)],
    [3, () => sequence(territory)],
    [3, () => lockstep(territory)],
    [3, () => branch(territory)],
    [3, () => repeat(territory)],
    [3, () => temporary(territory)],
    [1, () => staticSeq([staticStatement(territory), watchDone(territory, builder.random.pick(territory.registers))])],
    [1, () => startedByStaticGroup(territory)],
    [1, () => pipeline(territory)],
    [2, () => callAndUse(territory, multiplier(builder))],
    [callees.length > 0 && 6, () => callAndUse(territory, instanceOf(builder.random.pick(callees)))],
  );
}
