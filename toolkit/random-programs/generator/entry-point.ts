/** The `main` component, which ends by saving all of its registers. */
import { assignment, Builder, block, type Memory, type Setting } from "./builder.js";
import { callableComponents, instanceOf, suppliableComponents } from "./calls.js";
import { callAndUse, statement } from "./control.js";
import { converse } from "./conversations.js";
import { set, storeAt } from "./groups.js";
import { continuously } from "./logic.js";
import { newMemory, newRegister, outputOf, type Territory, type Value } from "./territory.js";

export interface EntryPoint {
  readonly text: string;
  readonly externals: readonly Memory[];
}

export function wordCount({ type }: Memory): number {
  return type.sizes.reduce((product, size) => product * size);
}

/** A register outside all control, which counts the writes to another. It lags by a cycle, so it is read only at the end. */
function countWrites(territory: Territory): Value {
  const { builder } = territory;
  builder.note("done counted");
  const counter = builder.cell("writes", `std_reg(${builder.width})`);
  const { port } = continuously(territory, (logic) => logic.binary("std_add", `${counter}.out`, builder.literal(1)));
  const watched = builder.random.pick(territory.registers);
  builder.wires.push(assignment(`${counter}.in`, port), assignment(`${counter}.write_en`, `${watched.name}.done`));
  return outputOf(counter);
}

export function defineEntryPoint(setting: Setting, fuel: number): EntryPoint {
  const builder = new Builder(setting, fuel, true);
  const { random } = builder;
  const registers = random.several(2, 4, () => newRegister(builder, "r"));
  const externals = setting.memoryTypes.map((type) => newMemory(builder, type, "@external "));
  const internals = random.chance(0.15) ? [newMemory(builder, setting.memoryTypes[0], "")] : [];
  const values = registers.map(({ name }) => outputOf(name));
  const plain: Territory = { builder, values, registers, memories: externals, units: [], busy: new Set(), depth: 0 };
  const views = random.several(0, 1, () => continuously(plain, (logic) => logic.mix(logic.expression(), logic.atom())));
  const territory = { ...plain, values: [...values, ...views], memories: [...externals, ...internals] };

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
  const work = callableComponents(territory)
    .slice(-1)
    .map((callee) => callAndUse(territory, instanceOf(callee)));
  for (const callee of suppliableComponents(territory)) if (callee.talks) work.push(converse(territory, callee));
  while (builder.fuel > 0) work.push(statement(territory));
  steps.push(...random.shuffled(work), ...saved.map(({ port }, offset) => storeAt(plain, results, offset, port)));
  return { text: builder.finish("component main() -> ()", [block("seq", steps)]), externals: builder.externals };
}
