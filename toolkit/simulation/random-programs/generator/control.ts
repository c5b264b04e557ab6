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
import { converse } from "./conversations.js";
import { dataFlow } from "./data-flow.js";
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
import { repeatLoop, whileLoop } from "./loops.js";
import { longPath, monitored } from "./monitors.js";
import { pulsed } from "./pulses.js";
import { staticStatement, watchDone } from "./static-control.js";
import { divide, freeMemories, holding, plainRegister, type Territory } from "./territory.js";
import { talkingArms } from "./threads.js";

/** Keeps a value alive for a while, and then mixes it into the results. */
function thenUse(territory: Territory, { text, value }: Production): string {
  const inner = holding(territory, value);
  const between = territory.builder.random.chance(0.35) ? [statement(inner)] : [];
  return block("seq", [text, ...between, fold(inner, () => value.port)]);
}

export function callAndUse(territory: Territory, callable: Callable): string {
  const once = (): string => thenUse(territory, call(territory, callable));
  return callable.callee && territory.builder.random.chance(0.3) ? block("seq", [once(), once()]) : once();
}

/** Calls one of the program's own primitives, twice, so that there may be two cells to share. */
export function ownCall(territory: Territory): string {
  const name = territory.builder.random.pick(["own_total", "own_slow", "own_staged"] as const);
  const once = (): string => {
    const production = call(territory, ownUnit(territory.builder, name));
    if (name !== "own_total") return thenUse(territory, production);
    const [cell] = production.value.cells;
    const peek: Source = (logic) => {
      logic.drive(`${cell}.probe`, logic.atom());
      return `${cell}.peek`;
    };
    return block("seq", [production.text, fold(territory, peek)]);
  };
  return block("seq", [once(), once()]);
}

export function access(territory: Territory, memory: Memory): string {
  return memory.type.kind === "comb" || territory.builder.random.chance(0.4)
    ? store(territory, memory)
    : thenUse(territory, load(territory, memory));
}

function body(territory: Territory): string {
  if (!territory.builder.random.chance(0.06)) return statement(territory);
  territory.builder.note("empty body");
  return territory.builder.random.pick(["seq {}", "par {}"]);
}

function storedCondition(territory: Territory): string {
  const { builder } = territory;
  builder.note("stored condition");
  const flag = plainRegister(builder.cell("flag", "std_reg(1)"));
  const decide = (): string => set(territory, flag, (logic) => logic.bit(1));
  const arm = (): string => (builder.random.chance(0.3) ? block("seq", [decide(), body(territory)]) : body(territory));
  const arms = builder.random.several(1, 2, (index) => block(index === 0 ? `if ${flag.name}.out` : "else", [arm()]));
  return block("seq", [decide(), arms.join(" ")]);
}

function parallel(territory: Territory): string {
  territory.builder.note("par");
  return block("par", divide(territory, territory.builder.random.between(2, 3)).map(body));
}

/** Threads that trade registers at each barrier. */
function synchronised(territory: Territory): string {
  const { builder } = territory;
  builder.note("@sync");
  const count = builder.random.between(2, 3);
  const phases = [0, 1].map(() => {
    const barrier = `@sync(${builder.number() + 1});`;
    return divide({ ...territory, units: [] }, count).map((arm) => [statement(arm), barrier]);
  });
  const isLoop = builder.random.chance(0.4);
  const threads = phases[0].map((first, arm) => {
    const steps = [...first, ...phases[1][arm]];
    return isLoop ? block("repeat 2", [block("seq", steps)]) : block("seq", steps.slice(0, -1));
  });
  return block("par", threads);
}

function fast(territory: Territory): string {
  const { builder } = territory;
  builder.note("@fast");
  const parity = builder.random.between(0, 1);
  const dynamic = (): string =>
    builder.random.chance(0.6) ? `${foldGroup(territory)};` : block("seq", [statement(territory)]);
  const steps = builder.random.several(2, 4, (at) => (at % 2 === parity ? staticStatement(territory).text : dynamic()));
  return block("@fast seq", steps);
}

function twice(territory: Territory): string {
  const { builder } = territory;
  builder.note("group enabled twice");
  const repeated = builder.random.chance(0.4) ? fold(territory) : statement(territory);
  return block("seq", [repeated, ...builder.random.several(0, 1, () => statement(territory)), repeated]);
}

function leaf(territory: Territory): string {
  const { random } = territory.builder;
  const memories = freeMemories(territory);
  return random.oneOf(
    [8, () => fold(territory)],
    [1, () => guardedChoice(territory)],
    [1, () => deadAssignments(territory)],
    [2, () => selfTimed(territory)],
    [1, () => startedByGroup(territory)],
    [territory.registers.length > 1 && 2, () => twoWrites(territory)],
    [memories.length > 0 && 4, () => access(territory, random.pick(memories))],
  );
}

export function statement(outer: Territory): string {
  const territory = { ...outer, depth: outer.depth + 1 };
  const { builder } = territory;
  const { random } = builder;
  if (territory.depth > 4 || builder.fuel <= 0) return leaf(territory);
  builder.fuel--;
  const callees = callableComponents(territory);
  const watchable = suppliableComponents(territory).filter(({ talks, isOrdered }) => talks || isOrdered);
  const { own } = builder.setting;
  const marked = (text: string): string => builder.sometimes("@new_fsm", 0.08) + text;
  const statements = (): string[] => random.several(2, 3, () => statement(territory));
  return random.oneOf(
    [6, () => leaf(territory)],
    [builder.fuel > 0 && 5, () => dataFlow(territory, statement)],
    [4, () => marked(block("seq", statements()))],
    [!builder.isOrdered && 4, () => marked(parallel(territory))],
    [4, () => marked(branch(territory, (inner) => random.several(1, 2, () => body(inner))))],
    [3, () => marked(whileLoop(territory, body))],
    [2, () => marked(repeatLoop(territory, body))],
    [4, () => staticStatement(territory).text],
    [3, () => callAndUse(territory, multiplier(builder))],
    [own !== "none" && 3, () => ownCall(territory)],
    [own !== "multiplier" && 2, () => callAndUse(territory, divider(builder))],
    [callees.length > 0 && 10, () => callAndUse(territory, instanceOf(random.pick(callees)))],
    [watchable.length > 0 && 5, () => converse(territory, random.pick(watchable))],
    [!builder.isOrdered && territory.registers.length > 1 && 1, () => synchronised(territory)],
    [3, () => constantTest(territory, body)],
    [1, () => block("seq", random.shuffled([deadStore(territory), statement(territory)]))],
    [own !== "multiplier" && 2, () => pulsed(territory, body)],
    [9, () => monitored(territory, body)],
    [8, () => awkwardTest(territory, body)],
    [!builder.isOrdered && 7, () => talkingArms(territory, body)],
    [builder.isEntry && 1, () => longPath(territory)],
    [1, () => fast(territory)],
    [2, () => twice(territory)],
    [2, () => storedCondition(territory)],
    [1, () => block("seq", [statement(territory), watchDone(territory, random.pick(territory.registers)).text])],
  );
}
