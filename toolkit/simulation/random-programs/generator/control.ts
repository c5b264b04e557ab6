/** Dynamic statements. */

import { branch } from "./branches.js";
import { block, type Memory } from "./builder.js";
import {
  type Callable,
  call,
  callableComponents,
  divider,
  instanceOf,
  multiplier,
  ownUnit,
  suppliableComponents,
} from "./calls.js";
import { constantTest, deadAssignments, deadStore } from "./clutter.js";
import { awkwardTest } from "./conditions.js";
import { type Context, divide, freeMemories, holding, plainRegister } from "./context.js";
import { converse } from "./conversations.js";
import { dataFlow } from "./data-flow.js";
import { floatingPoint } from "./floats.js";
import {
  fold,
  foldGroup,
  guardedChoice,
  load,
  type Production,
  type Source,
  selfTimed,
  set,
  startedByGroup,
  store,
  twoWrites,
} from "./groups.js";
import { hazard } from "./hazards.js";
import { loopNest } from "./kernels.js";
import { repeatLoop, whileLoop } from "./loops.js";
import { machine } from "./machines.js";
import { longPath, monitored } from "./monitors.js";
import { pulsed } from "./pulses.js";
import { staticStatement, watchDone } from "./static-control.js";
import { talkingArms } from "./threads.js";
import { timeSharing } from "./time-sharing.js";

/** Keeps a value alive for a while, and then mixes it into the results. */
function thenUse(context: Context, { text, value }: Production): string {
  const inner = holding(context, value);
  const between = context.builder.random.chance(0.35) ? [statement(inner)] : [];
  return block("seq", [text, ...between, fold(inner, () => value.port)]);
}

export function callAndUse(context: Context, callable: Callable): string {
  const once = (): string => thenUse(context, call(context, callable));
  return callable.callee && context.builder.random.chance(0.3) ? block("seq", [once(), once()]) : once();
}

/** Calls one of the program's own primitives, twice, so that there may be two cells to share. */
export function ownCall(context: Context): string {
  const name = context.builder.random.pick(["own_total", "own_slow", "own_staged"] as const);
  const once = (): string => {
    const production = call(context, ownUnit(context.builder, name));
    if (name !== "own_total") return thenUse(context, production);
    const [cell] = production.value.cells;
    const peek: Source = (logic) => {
      logic.drive(`${cell}.probe`, logic.atom());
      return `${cell}.peek`;
    };
    return block("seq", [production.text, fold(context, peek)]);
  };
  return block("seq", [once(), once()]);
}

export function access(context: Context, memory: Memory): string {
  return memory.type.kind === "comb" || context.builder.random.chance(0.4)
    ? store(context, memory)
    : thenUse(context, load(context, memory));
}

function body(context: Context): string {
  if (!context.builder.random.chance(0.06)) return statement(context);
  context.builder.note("empty body");
  return context.builder.random.pick(["seq {}", "par {}"]);
}

function storedCondition(context: Context): string {
  const { builder } = context;
  builder.note("stored condition");
  const flag = plainRegister(builder.cell("flag", "std_reg(1)"));
  const decide = (): string => set(context, flag, (logic) => logic.bit(1));
  const arm = (): string => (builder.random.chance(0.3) ? block("seq", [decide(), body(context)]) : body(context));
  const arms = builder.random.several(1, 2, (index) => block(index === 0 ? `if ${flag.name}.out` : "else", [arm()]));
  return block("seq", [decide(), arms.join(" ")]);
}

function parallel(context: Context): string {
  context.builder.note("par");
  return block("par", divide(context, context.builder.random.between(2, 3)).map(body));
}

/** Threads that trade registers at each barrier. */
function synchronised(context: Context): string {
  const { builder } = context;
  builder.note("@sync");
  const count = builder.random.between(2, 3);
  const phases = [0, 1].map(() => {
    const barrier = `@sync(${builder.number() + 1});`;
    return divide({ ...context, units: [] }, count).map((arm) => [statement(arm), barrier]);
  });
  const isLoop = builder.random.chance(0.4);
  const threads = phases[0].map((first, arm) => {
    const steps = [...first, ...phases[1][arm]];
    return isLoop ? block("repeat 2", [block("seq", steps)]) : block("seq", steps.slice(0, -1));
  });
  return block("par", threads);
}

function fast(context: Context): string {
  const { builder } = context;
  builder.note("@fast");
  const parity = builder.random.between(0, 1);
  const dynamic = (): string =>
    builder.random.chance(0.6) ? `${foldGroup(context)};` : block("seq", [statement(context)]);
  const steps = builder.random.several(2, 4, (at) => (at % 2 === parity ? staticStatement(context).text : dynamic()));
  return block("@fast seq", steps);
}

function twice(context: Context): string {
  const { builder } = context;
  builder.note("group enabled twice");
  const repeated = builder.random.chance(0.4) ? fold(context) : statement(context);
  return block("seq", [repeated, ...builder.random.several(0, 1, () => statement(context)), repeated]);
}

function leaf(context: Context): string {
  const { random } = context.builder;
  const memories = freeMemories(context);
  return random.oneOf(
    [8, () => fold(context)],
    [1, () => guardedChoice(context)],
    [1, () => deadAssignments(context)],
    [2, () => selfTimed(context)],
    [1, () => startedByGroup(context)],
    [context.registers.length > 1 && 2, () => twoWrites(context)],
    [memories.length > 0 && 4, () => access(context, random.pick(memories))],
  );
}

export function statement(outer: Context): string {
  const context = { ...outer, depth: outer.depth + 1 };
  const { builder } = context;
  const { random } = builder;
  if (context.depth > 4 || builder.fuel <= 0) return leaf(context);
  builder.fuel--;
  const callees = callableComponents(context);
  const watchable = suppliableComponents(context).filter(({ talks, isOrdered }) => talks || isOrdered);
  const { own } = builder.setting;
  const marked = (text: string): string => builder.sometimes("@new_fsm", 0.08) + text;
  const statements = (): string[] => random.several(2, 3, () => statement(context));
  return random.oneOf(
    [6, () => leaf(context)],
    [builder.fuel > 0 && 5, () => dataFlow(context, statement)],
    [4, () => marked(block("seq", statements()))],
    [!builder.isOrdered && 4, () => marked(parallel(context))],
    [4, () => marked(branch(context, (inner) => random.several(1, 2, () => body(inner))))],
    [3, () => marked(whileLoop(context, body))],
    [2, () => marked(repeatLoop(context, body))],
    [8, () => loopNest(context)],
    [4, () => staticStatement(context).text],
    [3, () => callAndUse(context, multiplier(builder))],
    [builder.allows("floating point") && 3, () => floatingPoint(context, body)],
    [own !== "none" && 3, () => ownCall(context)],
    [own !== "multiplier" && 2, () => callAndUse(context, divider(builder))],
    [callees.length > 0 && 10, () => callAndUse(context, instanceOf(random.pick(callees)))],
    [watchable.length > 0 && 5, () => converse(context, random.pick(watchable))],
    [!builder.isOrdered && context.registers.length > 1 && 1, () => synchronised(context)],
    [3, () => constantTest(context, body)],
    [1, () => block("seq", random.shuffled([deadStore(context), statement(context)]))],
    [own !== "multiplier" && 2, () => pulsed(context, body)],
    [builder.allows("group that logic watches") && 9, () => monitored(context, body)],
    [8, () => awkwardTest(context, body)],
    [!builder.isOrdered && 7, () => talkingArms(context, body)],
    [builder.isEntry && 1, () => longPath(context)],
    [builder.isEntry && 10, () => hazard(context)],
    [6, () => machine(context)],
    [context.registers.length > 1 && 9, () => timeSharing(context)],
    [1, () => fast(context)],
    [2, () => twice(context)],
    [2, () => storedCondition(context)],
    [1, () => block("seq", [statement(context), watchDone(context, random.pick(context.registers)).text])],
  );
}
