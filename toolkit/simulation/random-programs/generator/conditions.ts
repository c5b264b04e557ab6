/** Tests that are more than a function of registers, and so cannot be moved or left out. */
import { block } from "./builder.js";
import { type Context, plainRegister } from "./context.js";
import { fold, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import { type Body, whileLoop } from "./loops.js";

function branches(context: Context, test: string, arm: () => string): string {
  const heads = [`if ${test}`, "else"].slice(0, context.builder.random.between(1, 2));
  return heads.map((head) => block(head, [arm()])).join(" ");
}

/** An `if` or a `while` whose `with` group also writes a register, with a value that does not depend on how often. */
function storingTest(context: Context, body: Body): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("with group that stores");
  const kept = plainRegister(builder.cell("kept", `std_reg(${builder.width})`));
  const helper = new Logic({ ...context, units: [], memories: [] });
  helper.write(kept, helper.mix(helper.atom(), helper.constant()));
  const branch = (): string => {
    const condition = random.chance(0.3) ? helper.bit() : continuously(context, (logic) => logic.bit()).port;
    const test = `${condition} with ${builder.combGroup(helper.lines)}`;
    return branches(context, test, () => (random.chance(0.7) ? fold(context) : body(context)));
  };
  const test = random.chance(0.5) ? branch() : whileLoop(context, body, helper);
  const take = (logic: Logic): string => {
    if (random.chance(0.5)) logic.write(kept, logic.constant());
    return `${kept.name}.out`;
  };
  return block("seq", [test, fold(context, take)]);
}

/** A choice whose guards exclude each other only while it is in use. */
function overlappingGuards(context: Context, body: Body): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("guards that overlap when idle");
  const selector = plainRegister(builder.cell("selector", `std_reg(${builder.width})`));
  const key = builder.literal(random.between(1, 9));
  const choose = (logic: Logic): string => {
    const wire = builder.cell("choice", `std_wire(${builder.width})`);
    for (const relation of random.shuffled(["<=", "!="]))
      logic.drive(`${wire}.in`, logic.mix(logic.atom(), logic.constant()), `${selector.name}.out ${relation} ${key}`);
    return `${wire}.out`;
  };
  const branch = (): string => {
    const helper = new Logic({ ...context, units: [] });
    const test = `${helper.lowBits(1, 1, choose(helper))} with ${builder.combGroup(helper.lines)}`;
    return branches(context, test, () => body(context));
  };
  return block("seq", [set(context, selector, () => key), random.chance(0.7) ? branch() : fold(context, choose)]);
}

/** A condition that would flip if it were read while a branch, or the statement before, is active. */
function drivenCondition(context: Context): string {
  const { builder } = context;
  builder.note("condition that a branch drives");
  const wire = builder.cell("busy", "std_wire(1)");
  const flipped = (logic: Logic): string => logic.apply("std_xor(1)", { left: logic.bit(), right: `${wire}.out` });
  const step = (): string =>
    fold(context, (logic) => {
      logic.drive(`${wire}.in`, "1'd1");
      return logic.atom();
    });
  const test = continuously(context, flipped).port;
  return block("seq", [...builder.random.several(0, 1, step), branches(context, test, step)]);
}

export function awkwardTest(context: Context, body: Body): string {
  const make = context.builder.random.pick([storingTest, storingTest, storingTest, overlappingGuards, drivenCondition]);
  return make(context, body);
}
