/** Loops that end: each counts at most three iterations on a register that its body cannot write. */
import { block } from "./builder.js";
import { type Context, divide, holding, occupying, outputOf, plainRegister } from "./context.js";
import { type Source, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import { staticSeq, staticSet, staticStatement, watchDone } from "./static-control.js";

export type Body = (context: Context) => string;

export function repeatLoop(context: Context, body: Body): string {
  const { builder } = context;
  const count = builder.random.pick([0, 1, 2, 2, 2, 3, 3]);
  builder.note(count === 0 ? "zero iterations" : "repeat");
  return block(`repeat ${count}`, [body(context)]);
}

/** `helper` has whatever else the `with` group is to do. */
export function whileLoop(context: Context, body: Body, helper = new Logic(context)): string {
  const { builder } = context;
  const { random, width } = builder;
  builder.note("while");
  const counter = plainRegister(builder.cell("i", `std_reg(${width})`));
  const { port: count } = outputOf(counter.name);
  const trips = random.pick([0, 1, 2, 2, 3, 3]);
  const isCountdown = random.chance(0.25);
  const isBound = !isCountdown && random.chance(helper.lines.length > 0 ? 0.8 : 0.35);
  if (isBound) builder.note("@bound");
  const first: Source = (logic) => (isCountdown ? logic.lowBits(2, width) : builder.literal(0));
  const next: Source = (logic) => logic.binary(isCountdown ? "std_sub" : "std_add", count, builder.literal(1));
  const test: Source = (logic) =>
    logic.binary(isCountdown ? "std_neq" : "std_lt", count, builder.literal(isCountdown ? 0 : trips));

  const flag = random.chance(0.2) ? plainRegister(builder.cell("more", "std_reg(1)")) : undefined;
  let condition = random.oneOf(
    [flag === undefined && 4, () => test(helper)],
    [flag === undefined && 2, () => continuously(context, test).port],
    [flag === undefined && isCountdown && 3, () => count],
    [flag !== undefined && 1, () => `${flag?.name}.out`],
  );
  if (helper.lines.length > 0) condition += ` with ${builder.combGroup(helper.lines)}`;
  const free = occupying(context, helper.used);
  const inner = holding(free, outputOf(counter.name));
  const retest = flag ? [staticSet(free, flag, test)] : [];
  const retests = retest.map(({ text }) => text);
  const staticBody = (): string => {
    builder.note("while with a static body");
    // Without `with`, an iteration starts in the cycle of the `done` that the one before left.
    const watch = helper.lines.length === 0 && random.chance(0.4) ? [watchDone(inner, flag ?? counter)] : [];
    return staticSeq([...watch, staticStatement(inner), staticSet(free, counter, next), ...retest]).text;
  };
  const besideCounter = (): string => {
    const counting = set({ ...free, units: [] }, counter, next);
    return block("seq", [block("par", [body(divide(free, 1)[0]), counting]), ...retests]);
  };
  const iteration = random.oneOf(
    [5, () => block("seq", [...random.shuffled([body(inner), set(free, counter, next)]), ...retests])],
    [2, staticBody],
    [!builder.isOrdered && 1, besideCounter],
  );
  const loop = block(`${isBound ? `@bound(${trips}) ` : ""}while ${condition}`, [iteration]);
  const reset = set(context, counter, first);
  // A counter that is cleared afterward is live from the start, and from one call to the next.
  return block("seq", !isCountdown && random.chance(0.2) ? [...retests, loop, reset] : [reset, ...retests, loop]);
}
