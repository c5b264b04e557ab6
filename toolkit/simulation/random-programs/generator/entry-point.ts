/** The `main` component, which ends by saving all of its registers. */

import { assignment, Builder, block, type Callee, type Memory, type Setting } from "./builder.js";
import { instanceOf, multiplier, suppliableComponents } from "./calls.js";
import { addUnused } from "./clutter.js";
import { type Context, newMemory, newRegister, outputOf, type Value } from "./context.js";
import { callAndUse, ownCall, statement } from "./control.js";
import { converse } from "./conversations.js";
import { dataFlow } from "./data-flow.js";
import { set, storeAt } from "./groups.js";
import { loopNest } from "./kernels.js";
import { continuously } from "./logic.js";
import { pulsed } from "./pulses.js";
import { openEntry } from "./surroundings.js";

export interface EntryPoint {
  readonly text: string;
  readonly externals: readonly Memory[];
  readonly surroundings?: string;
}

export function wordCount({ type }: Memory): number {
  return type.sizes.reduce((product, size) => product * size);
}

/** A register outside all control, which counts the writes to another. It lags by a cycle, so it is read only at the end. */
function countWrites(context: Context): Value {
  const { builder } = context;
  builder.note("done counted");
  const counter = builder.cell("writes", `std_reg(${builder.width})`);
  const { port } = continuously(context, (logic) => logic.binary("std_add", `${counter}.out`, builder.literal(1)));
  const watched = builder.random.pick(context.registers);
  builder.wires.push(assignment(`${counter}.in`, port), assignment(`${counter}.write_en`, `${watched.name}.done`));
  return outputOf(counter);
}

/** A call of each component that talks, or that no other component calls. */
function firstUse(context: Context, callee: Callee): string[] {
  const { setting, random } = context.builder;
  if (callee.talks) return [converse(context, callee)];
  if (callee.kind === "static" && callee.refs.length === 0 && random.chance(0.6))
    return [pulsed(context, statement, instanceOf(callee))];
  const isCalled = [...setting.definitions.values()].some((text) => text.includes(`= ${callee.name}()`));
  return isCalled && callee.refs.length === 0 ? [] : [callAndUse(context, instanceOf(callee))];
}

export function defineEntryPoint(setting: Setting, fuel: number, isAllLoops = false): EntryPoint {
  const builder = new Builder(setting, fuel, { isEntry: true });
  const { random } = builder;
  const registers = random.several(2, 4, () => newRegister(builder, "r"));
  const externals = setting.memoryTypes.map((type) => newMemory(builder, type, "@external "));
  const internals = random.chance(0.15) ? [newMemory(builder, setting.memoryTypes[0], "")] : [];
  const values = registers.map(({ name }) => outputOf(name));
  const plain: Context = { builder, values, registers, memories: externals, units: [], busy: new Set(), depth: 0 };
  const views = random.several(0, 1, () => continuously(plain, (logic) => logic.mix(logic.expression(), logic.atom())));
  const whole = { ...plain, values: [...values, ...views], memories: [...externals, ...internals] };
  const open = random.chance(0.25) ? openEntry(plain) : undefined;
  const context = open
    ? { ...whole, registers: open.context.registers, values: [...open.context.values, ...views] }
    : whole;
  addUnused(builder);

  const saved = [...values, ...(random.chance(0.2) ? [countWrites(plain)] : [])];
  const results = newMemory(builder, { kind: "comb", sizes: [saved.length], addressWidth: 3 }, "@external ");
  const steps = registers.flatMap((register) =>
    random.chance(0.8) ? [set(plain, register, (logic) => logic.mix(logic.constant(), logic.expression()))] : [],
  );
  for (const memory of internals) {
    builder.note("internal memory");
    // Its words start unknown.
    for (let offset = 0; offset < wordCount(memory); offset++)
      steps.push(storeAt(plain, memory, offset, random.pick(values).port));
  }
  const work = suppliableComponents(context).flatMap((callee) => firstUse(context, callee));
  if (setting.own === "primitives") work.push(ownCall(context));
  if (setting.own === "multiplier") work.push(callAndUse(context, multiplier(builder)));
  for (; isAllLoops && builder.fuel > 0; builder.fuel--) work.push(loopNest(context));
  if (builder.fuel > 2) work.push(dataFlow(context, statement));
  while (builder.fuel > 0) work.push(statement(context));
  const shuffled = random.shuffled(work);
  steps.push(
    ...(open?.weave(shuffled) ?? shuffled),
    ...saved.map(({ port }, offset) => storeAt(plain, results, offset, port)),
  );
  const head = `component main(${builder.inputs.join(", ")}) -> (${builder.outputs.join(", ")})`;
  return {
    text: builder.finish(head, [block("seq", steps)]),
    externals: builder.externals,
    surroundings: open?.surroundings,
  };
}
