/** Statements that use the floating-point units, in a format as wide as the program's words. */
import { type Builder, block } from "./builder.js";
import { type Callable, call } from "./calls.js";
import { type Context, occupying } from "./context.js";
import { fold } from "./groups.js";
import { Logic } from "./logic.js";

type Body = (context: Context) => string;

function formatOf({ width }: Builder): string {
  const exponent = width <= 16 ? 4 : 8;
  return `${exponent}, ${width - exponent}, ${width}`;
}

/** A unit whose result is a word. */
export function floatUnit(builder: Builder): Callable {
  const { random, width } = builder;
  const format = formatOf(builder);
  builder.note("floating point");
  const common = { result: "out", latency: 2, toleratesHeldGo: true };
  const rounded = (name: string, ...switches: string[]): Callable => ({
    ...common,
    type: `${name}(${format})`,
    operands: (logic) => ({
      left: logic.expression(),
      right: logic.atom(),
      roundingMode: `3'd${random.pick([0, 0, 1, 2, 3, 4, 6])}`,
      ...Object.fromEntries(["control", ...switches].map((port) => [port, logic.bit()])),
    }),
  });
  const toInteger = (logic: Logic) => ({ in: logic.expression(), signedOut: logic.bit() });
  return random.oneOf<Callable>(
    [3, () => rounded("std_addFN", "subOp")],
    [2, () => rounded("std_mulFN")],
    [2, () => ({ ...rounded("std_divSqrtFN", "sqrtOp"), latency: 32 })],
    [1, () => ({ ...common, type: `std_fpToInt(${format}, ${width})`, operands: toInteger })],
  );
}

function widened(logic: Logic, port: string, from: number, to: number): string {
  return logic.apply(`std_pad(${from}, ${to})`, { in: port });
}

/** One call or two, since a unit must be ready again at once. Their results are read some time later. */
function arithmetic(context: Context, body: Body): string {
  const { builder } = context;
  const { random } = builder;
  const callable = floatUnit(builder);
  const calls = random.several(1, 2, () => call(context, callable));
  const { port, cells } = calls[calls.length - 1].value;
  const inner = occupying(context, cells);
  const flags = (logic: Logic): string => widened(logic, `${cells[0]}.exceptionFlags`, 5, builder.width);
  return block("seq", [
    ...calls.map(({ text }) => text),
    ...random.several(0, 1, () => body(inner)),
    fold(inner, (logic) => (callable.type.includes("FN(") ? logic.mix(port, flags(logic)) : port)),
  ]);
}

/** A group that runs a unit and stores what `result` makes of it, as those from front ends do. */
function storing(
  context: Context,
  type: string,
  inputs: (logic: Logic) => Record<string, string>,
  result: (logic: Logic, cell: string) => string,
): string {
  const { builder } = context;
  builder.note("floating point");
  const logic = new Logic(context);
  const cell = logic.unit(type);
  const register = builder.random.pick(context.registers);
  logic.connect(cell, inputs(logic), false);
  logic.drive(`${cell}.go`, "1'd1", builder.random.chance(0.7) ? `!${cell}.done` : "");
  logic.update(register, result(logic, cell), `${cell}.done`);
  return `${builder.group("convert", logic.lines, `${register.name}.done`)};`;
}

export function floatingPoint(context: Context, body: Body): string {
  const { builder } = context;
  const { random, width } = builder;
  const format = formatOf(builder);
  const comparison = (): string =>
    storing(
      context,
      `std_compareFN(${format})`,
      (logic) => ({ left: logic.expression(), right: logic.atom(), signaling: logic.bit() }),
      (logic, cell) => widened(logic, `${cell}.${random.pick(["lt", "gt", "eq", "unordered"])}`, 1, width),
    );
  const conversion = (): string =>
    storing(
      context,
      `std_intToFp(${width}, ${format})`,
      (logic) => ({ in: logic.expression(), signedIn: logic.bit() }),
      (_, cell) => `${cell}.out`,
    );
  return random.oneOf([4, () => arithmetic(context, body)], [1, comparison], [1, conversion]);
}
