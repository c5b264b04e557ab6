/** Cells that hold a value for a while, and the ways to write them. Each starts at a known value, so any read is defined. */
import { assignment, block } from "./builder.js";
import { type Callable, call } from "./calls.js";
import { type Context, newMemory, newRegister, outputOf, type Register } from "./context.js";
import { set } from "./groups.js";
import type { Hookup } from "./listener.js";
import { continuously, Logic } from "./logic.js";

export interface Variable {
  readonly port: string;
  /** The name of a plain register, which a call can borrow. */
  readonly lendable?: string;
  /** A statement that may give it a new value, and whose effect depends on `operand`. */
  write(operand: string): string;
}

/** A write and a fold of `operand` in one group, in cycles that may differ; or a write that may not happen. */
export function unusualWrite(context: Context, target: Register, done: string, operand: string): string {
  const { builder } = context;
  const { random } = builder;
  const logic = new Logic(context);
  const total = random.pick(context.registers);
  const source = logic.mix(logic.atom(), logic.constant());
  const timed = (): string => {
    const latency = random.pick([1, 2, 3, 3]);
    logic.write(target, source, `%${random.between(0, latency - 1)}${random.chance(0.4) ? ` & ${logic.guard()}` : ""}`);
    logic.update(total, operand, `%${latency - 1}`);
    return builder.staticGroup("stagger", latency, logic.lines);
  };
  const chained = (): string => {
    logic.write(target, source, `!${done}`);
    logic.update(total, operand, done);
    return builder.group("stagger", logic.lines, `${total.name}.done`);
  };
  const skippable = (): string => {
    builder.note("group that is already done");
    logic.write(target, source);
    return builder.group("unless", logic.lines, `${done} | ${logic.atom()} > ${logic.constant()} ? 1'd1`);
  };
  return `${random.oneOf([4, timed], [2, chained], [1, skippable])};`;
}

export function inRegister(context: Context, register = newRegister(context.builder, "t")): Variable {
  const { name, input } = register;
  return {
    port: `${name}.out`,
    lendable: input === `${name}.in` ? name : undefined,
    write: (operand) =>
      context.builder.random.chance(0.45)
        ? set(context, register, (logic) => logic.mix(operand, logic.expression()))
        : unusualWrite(context, register, `${name}.done`, operand),
  };
}

/** A register whose input is wired for good, so that a write only raises its enable. */
export function latched(context: Context): Variable {
  const { builder } = context;
  builder.note("continuous operand");
  const name = builder.cell("t", `std_reg(${builder.width})`);
  const { port } = continuously(context, (logic) => logic.mix(logic.atom(), logic.expression()));
  builder.wires.push(assignment(`${name}.in`, port));
  let enable = `${name}.write_en`;
  if (builder.random.chance(0.4)) {
    const gate = builder.cell("via", "std_pad(1, 1)");
    builder.wires.push(assignment(enable, `${gate}.out`));
    enable = `${gate}.in`;
  }
  const lines = [assignment(enable, "1'd1")];
  const take = (): string =>
    builder.random.chance(0.6) ? builder.group("take", lines, `${name}.done`) : builder.staticGroup("take", 1, lines);
  return { port: `${name}.out`, write: () => `${take()};` };
}

/** A register that is read through continuous logic, or as the address of a table. */
export function viewed(context: Context): Variable {
  const { builder } = context;
  const { port, write } = inRegister(context);
  const view = continuously(context, (logic) => {
    if (!builder.isEntry || builder.random.chance(0.3)) return logic.mix(port, logic.constant());
    const table = newMemory(builder, { kind: "comb", sizes: [4], addressWidth: 2 }, "@external ");
    return `${logic.address(table, port)}.read_data`;
  });
  return { port: view.port, write };
}

/** A cell with no `go`, whose sum is right two cycles after it is given a word. */
export function tally({ builder }: Context): Variable {
  const name = builder.cell("tally", builder.ownType("own_tally"));
  const add = (operand: string): string => builder.staticGroup("add", 1, [assignment(`${name}.in`, operand)]);
  return {
    port: `${name}.out`,
    write: (operand) => block("static seq", [`${add(operand)};`, `${builder.staticGroup("idle", 1, [])};`]),
  };
}

/** The result of an instance of its own. A call may get more connections. */
export function inInstance(
  context: Context,
  callable: Callable,
): Variable & { write(operand: string, more?: Partial<Hookup>): string } {
  const cell = context.builder.cell("unit", callable.type);
  const { port } = outputOf(cell, callable.result);
  return {
    port,
    write: (operand, more?: Partial<Hookup>) => {
      const values = operand === port ? context.values : [{ port: operand, cells: [] }];
      const hookup = { cell, refs: [], inputs: [], outputs: [], lines: [], ...more };
      return call({ ...context, values }, { ...callable, hookup }).text;
    },
  };
}
