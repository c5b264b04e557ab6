/**
 * Variables that are born, written, read and dropped at random, under control that pays no heed to their lives. Few are
 * alive at once and all have one type, so there is much to share, to split and to reorder.
 */
import { branch } from "./branches.js";
import { assignment, Builder, block, type Setting } from "./builder.js";
import { type Callable, callableComponents, instanceOf, multiplier } from "./calls.js";
import { constantTest } from "./clutter.js";
import { argumentContext, type Context, divide, newRegister, outputOf, plainRegister } from "./context.js";
import { fold, foldGroup, set } from "./groups.js";
import type { Hookup } from "./listener.js";
import { continuously, Logic } from "./logic.js";
import { type Body, repeatLoop, whileLoop } from "./loops.js";
import { inInstance, inRegister, latched, tally, unusualWrite, type Variable, viewed } from "./variables.js";

/** How a function reaches a register of its caller's. */
type Borrowing = "ref" | "ports" | "none";

/** No two statements share an operator or a memory, so any of them can run again anywhere. */
function bare(context: Context): Context {
  return {
    ...context,
    memories: [],
    get units() {
      return [];
    },
  };
}

class Flow {
  private readonly context: Context;
  private readonly earlier: string[] = [];
  private readonly live: Variable[] = [];

  constructor(
    private readonly outer: Context,
    private readonly declare: (context: Context) => Variable,
    /** Makes a statement of any other kind. */
    private readonly other?: Body,
    private readonly lend?: (register: string) => string,
  ) {
    // Each step reads or writes one total, which keeps them in order. Doubled, it cannot cancel itself when folded back.
    const { random } = outer.builder;
    const total = random.pick(outer.registers);
    const { port, cells } = outputOf(total.name);
    const doubled = { cells, port: continuously(outer, (logic) => logic.binary("std_add", port, port)).port };
    const values = [doubled, doubled, ...random.shuffled(outer.values).slice(0, 1)];
    this.context = bare({ ...outer, registers: [total], values });
  }

  private read({ port }: Variable): string {
    return fold(this.context, () => port);
  }

  private write(variable: Variable, from?: Variable): string {
    const { lend, context } = this;
    if (lend && variable.lendable && context.builder.random.chance(0.7)) return lend(variable.lendable);
    return variable.write(from?.port ?? new Logic(context).atom());
  }

  private birth(from?: Variable): string {
    const variable = this.declare(this.context);
    this.live.push(variable);
    return this.write(variable, from);
  }

  private leaf(): string {
    const { live, earlier } = this;
    const { builder } = this.context;
    const { random } = builder;
    const any = (): Variable => random.pick(live);
    const last = (): Variable => live.splice(random.between(0, live.length - 1), 1)[0];
    const text = random.oneOf(
      [[20, 2][live.length] ?? 0, () => this.birth()],
      [live.length > 0 && 7, () => this.birth(last())],
      [live.length * 4, () => this.read(last())],
      [live.length > 0 && 4, () => this.read(any())],
      [live.length > 0 && 4, () => this.write(any(), random.chance(0.3) ? any() : undefined)],
      [earlier.length > 1 && 3, () => random.pick(earlier.slice(-4))],
    );
    earlier.push(text);
    return text;
  }

  private step(depth: number): string {
    const { context, other, declare, live } = this;
    const { builder } = context;
    const { random } = builder;
    if (depth === 0 || random.chance(0.6)) return this.leaf();
    const body = (most: number) => (): string =>
      block(
        "seq",
        random.several(1, most, () => this.step(depth - 1)),
      );
    // A variable that is born under a test is often read without having been written.
    const arm = live.length < 2 && random.chance(0.6) ? () => this.birth() : body(2);
    const arms = (): string[] => divide(this.outer, 2).map((arm) => new Flow(arm, declare).run(1, 2, 0));
    return random.oneOf(
      [3, () => branch(context, () => [arm(), ...random.several(0, 1, body(1))])],
      [2, () => constantTest(context, arm)],
      [3, () => whileLoop(context, body(4))],
      [3, () => repeatLoop(context, body(4))],
      [!builder.isOrdered && 1, () => block("par", arms())],
      [other !== undefined && 1, () => other?.(this.outer) ?? ""],
    );
  }

  /** Some steps, and then a last read of all that is still alive. */
  run(least: number, most: number, depth: number): string {
    const steps = this.context.builder.random.several(least, most, () => this.step(depth));
    return block("seq", [...steps, ...this.live.map((variable) => this.read(variable))]);
  }
}

/** A small component, of the kind that is inlined or shared. It may remember its last call. */
function defineFunction(setting: Setting, borrowing: Borrowing): Callable {
  const builder = new Builder(setting, 0);
  const { random, width } = builder;
  builder.note("small function");
  builder.isOrdered = true;
  const result = newRegister(builder, "r");
  const inputs = bare(argumentContext(builder, []));
  const context = bare(argumentContext(builder, [result]));
  const reset = (): string => set(inputs, result, (logic) => logic.mix("left", logic.expression()));
  const whileCalled = (logic: Logic): string =>
    logic.apply(`std_mux(${width})`, { cond: "go", tru: "left", fal: "right" });
  const withLastArgument = (): string => {
    const { port, write } = latched(inputs);
    return block("seq", [set(inputs, result, () => port), write(port)]);
  };
  // Control that starts with a dynamic group ignores `go` in the cycle of `done`.
  const isSum = random.chance(0.25);
  const steps = [
    isSum
      ? `${foldGroup(context)};`
      : random.oneOf(
          [2, reset],
          [2, () => set(inputs, result, whileCalled)],
          [2, withLastArgument],
          [6, () => branch(inputs, () => [reset()])],
        ),
  ];
  const borrowed: Variable[] = [];
  if (borrowing === "ref") {
    borrowed.push(inRegister(context, plainRegister(builder.declare("lent", `std_reg(${width})`, "ref "))));
  } else if (borrowing === "ports") {
    builder.inputs.push(`lent_out: ${width}`, "lent_done: 1");
    builder.outputs.push(`lent_in: ${width}`, "lent_write_en: 1");
    const ports = { name: "", input: "lent_in", enable: "lent_write_en" };
    borrowed.push({ port: "lent_out", write: (operand) => unusualWrite(context, ports, "lent_done", operand) });
  }
  for (const { port, write } of borrowed)
    steps.push(...random.several(1, 3, () => (random.chance(0.3) ? fold(context, () => port) : write("right"))));
  if (random.chance(0.15)) steps.push(new Flow(context, inRegister).run(1, 2, 0));
  // A component that reads its own go is not inlined, and so is left to be shared.
  if (borrowing === "none" && random.chance(0.5)) continuously(inputs, (logic) => logic.throughWires("go", 1));
  builder.wires.push(assignment("out", `${result.name}.out`));
  const name = `g${setting.definitions.size}`;
  // The attribute is a hint, which the compiler must check.
  const head = builder.signature(random.chance(0.6) ? `${name}<"state_share"=1>` : name);
  setting.definitions.set(name, builder.finish(head, [block("seq", steps)]));
  return { ...instanceOf({ name, kind: "dynamic", refs: [], sends: false, isOrdered: true }), toleratesHeldGo: isSum };
}

/** Calls of one instance, each on the register that it is given. Often they differ in nothing else. */
function lender(outer: Context): (register: string) => string {
  const context = bare(outer);
  const { random, setting } = context.builder;
  const borrowing = random.pick(["ref", "ref", "ref", "ports", "ports"] as const);
  const logic = new Logic(context);
  const [left, right] = [logic.atom(), logic.atom()];
  const isSame = random.chance(0.7);
  let instance: ReturnType<typeof inInstance> | undefined;
  return (register) => {
    instance ??= inInstance(context, {
      ...defineFunction(setting, borrowing),
      ...(isSame && { operands: () => ({ left, right }) }),
    });
    const bind = (...ports: string[]): [string, string][] =>
      ports.map((port) => [`lent_${port}`, `${register}.${port}`]);
    const more: Partial<Hookup> =
      borrowing === "ref"
        ? { refs: [`lent = ${register}`] }
        : { inputs: bind("out", "done"), outputs: bind("in", "write_en") };
    const { port, write } = instance;
    return block("seq", [write(left, more), fold(context, () => port)]);
  };
}

export function dataFlow(context: Context, other: Body): string {
  const { builder } = context;
  const { random, setting } = builder;
  builder.note("temporary");
  builder.fuel -= 4;
  const [least, most] = builder.isEntry ? [4, 7] : [2, 3];
  if (random.chance(0.35)) {
    builder.note("instances that take turns");
    const callees = callableComponents(bare(context)).filter(({ refs, sends }) => refs.length === 0 && !sends);
    const callable = random.oneOf(
      [5, () => defineFunction(setting, "none")],
      [2, () => multiplier(builder)],
      [callees.length > 0 && 1, () => instanceOf(random.pick(callees))],
    );
    return new Flow(context, (inner) => inInstance(inner, callable), other).run(least, most, 1);
  }
  const declare = (inner: Context): Variable =>
    random.oneOf(
      [10, () => inRegister(inner)],
      [1, () => latched(inner)],
      [2, () => viewed(inner)],
      [setting.own !== "none" && 3, () => tally(inner)],
    );
  const lend = random.chance(0.4) ? lender(context) : undefined;
  return new Flow(context, declare, other, lend).run(least, most, builder.isEntry ? 2 : 1);
}
