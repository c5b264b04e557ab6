/** Statements that start a component, a multiplier or a divider: by `invoke`, or by driving its ports. */
import type { Builder, Callee, RefCell } from "./builder.js";
import { type Context, freeMemories, occupying, outputOf, withoutValuesOf } from "./context.js";
import type { Production } from "./groups.js";
import type { Hookup } from "./listener.js";
import { Logic } from "./logic.js";

/** Something with a `go` port. */
export interface Callable {
  readonly type: string;
  readonly result: string;
  readonly latency?: number;
  readonly callee?: Callee;
  /** Whether its result survives a `go` that is still high in the cycle of `done`. */
  readonly toleratesHeldGo?: boolean;
  /** Whether it is `static<N>`, and so takes `go` as a pulse and need have no `done`. */
  readonly isStatic?: boolean;
  /** The instance to use and what to connect to it, if these are settled. */
  readonly hookup?: Hookup;
  operands(logic: Logic): Record<string, string>;
}

export interface TimedProduction extends Production {
  readonly latency: number;
}

function twoOperands(logic: Logic): Record<string, string> {
  return { left: logic.expression(), right: logic.atom() };
}

/** The `std_mult_pipe` of the library, or the program's own. */
export function plainMultiplier(builder: Builder): Callable & { latency: number } {
  const isOwn = builder.setting.own === "multiplier";
  const type = isOwn ? builder.ownType("std_mult_pipe") : `std_mult_pipe(${builder.width})`;
  return { type, result: "out", latency: isOwn ? 4 : 3, toleratesHeldGo: true, operands: twoOperands };
}

export function ownUnit(builder: Builder, name: "own_total" | "own_slow" | "own_staged"): Callable {
  const timing = { own_total: { latency: 1 }, own_slow: {}, own_staged: { latency: 2, isStatic: true } }[name];
  return { type: builder.ownType(name), result: "out", operands: twoOperands, ...timing };
}

export function multiplier(builder: Builder): Callable {
  const { random, width } = builder;
  builder.note("multiplier");
  const common = plainMultiplier(builder);
  if (builder.setting.own === "multiplier") return common;
  if (random.chance(0.9)) return { ...common, type: `std_${random.chance(0.85) ? "" : "s"}mult_pipe(${width})` };
  builder.note("fixed point");
  const fraction = random.pick([0, 3, width]);
  return { ...common, type: `std_fp_mult_pipe(${width}, ${width - fraction}, ${fraction})` };
}

export function divider(builder: Builder): Callable {
  const { random, width } = builder;
  if (random.chance(0.25)) {
    builder.note("square root");
    return { type: `sqrt(${width})`, result: "out", operands: (logic) => ({ in: logic.atom() }) };
  }
  builder.note("divider");
  return {
    type: `std_${random.chance(0.8) ? "" : "s"}div_pipe(${width})`,
    result: random.pick(["out_quotient", "out_remainder"]),
    operands: (logic) => ({
      left: logic.atom(),
      right: random.chance(0.5)
        ? builder.literal(random.between(1, 9))
        : logic.binary("std_or", logic.atom(), builder.literal(1)),
    }),
  };
}

export function instanceOf(callee: Callee): Callable {
  return {
    type: `${callee.name}()`,
    result: "out",
    latency: callee.latency,
    callee,
    isStatic: callee.kind === "static",
    toleratesHeldGo: callee.kind === "dynamic",
    operands: twoOperands,
  };
}

/** The registers that can be handed to a callee: those that no continuous assignment drives. */
function lendable({ registers }: Context): string[] {
  return registers.filter(({ name, input }) => input === `${name}.in`).map(({ name }) => name);
}

/** The components whose `ref` cells and outputs this context can supply. */
export function suppliableComponents(context: Context): Callee[] {
  return context.builder.setting.callees.filter(
    ({ kind, refs, sends, isOrdered }) =>
      kind !== "comb" &&
      (isOrdered || !context.builder.isOrdered || (refs.length === 0 && !sends)) &&
      refs.filter((ref) => ref.kind.endsWith("register")).length + Number(sends) <= lendable(context).length &&
      refs.every((ref) => ref.kind !== "memory" || freeMemories(context).some(({ type }) => type === ref.type)),
  );
}

/** Those of them that need no one to listen. */
export function callableComponents(context: Context): Callee[] {
  return suppliableComponents(context).filter(({ talks }) => !talks);
}

function bind(context: Context, logic: Logic, ref: RefCell, registers: string[]): string {
  const { builder } = context;
  if (ref.kind === "memory") {
    builder.note("ref memory");
    return builder.random.pick(freeMemories(context).filter(({ type }) => type === ref.type)).name;
  }
  if (ref.kind === "unit") return logic.unit(ref.type);
  if (ref.kind !== "instance") {
    builder.note("ref register");
    return registers.splice(0, 1)[0];
  }
  return logic.unit(`${builder.random.chance(0.5) ? subtypeOf(builder, ref.callee) : ref.callee.name}()`);
}

/** A component with the same ports and one more, which computes something else, and if it is dynamic takes longer. */
function subtypeOf(builder: Builder, { name, kind }: Callee): string {
  builder.note("ref subtyped");
  const { definitions } = builder.setting;
  const subtype = `${name}_swapped`;
  const swapped = (definitions.get(name) ?? "")
    .replace(/(?<![.\w])(left|right)\b(?! =)/g, (port) => (port === "left" ? "right" : "left"))
    .replace(`component ${name}(`, `component ${subtype}(extra: 1, `);
  definitions.set(
    subtype,
    kind === "dynamic" ? swapped.replace(/control {(.*)}/s, "control { repeat 2 {$1}\n}") : swapped,
  );
  return subtype;
}

function claim(context: Context, logic: Logic, { type, callee, hookup }: Callable): string {
  const cell = hookup?.cell ?? logic.unit(type);
  if (callee) context.builder.note(`${callee.kind} component`);
  if (context.builder.refs.has(cell)) context.builder.note("ref invoked");
  return cell;
}

function invoke(context: Context, callable: Callable, keyword: "invoke" | "static invoke"): Production {
  const { builder } = context;
  builder.note(keyword);
  const claims = new Logic(context);
  const cell = claim(context, claims, callable);
  const registers = builder.random.shuffled(lendable(context));
  const lent: string[] = [];
  const refs = (callable.callee?.refs ?? []).map((ref) => {
    const isAlias = ref.kind === "read-only register" && callable.callee?.isOrdered && builder.random.chance(0.8);
    const given = isAlias ? builder.random.pick(lendable(context)) : bind(context, claims, ref, registers);
    if (lent.includes(given)) builder.note("ref aliased");
    const key = `${cell}.${ref.name}`;
    if (builder.refs.has(given)) builder.note("ref forwarded");
    if ((builder.bindings.get(key) ?? given) !== given) builder.note("ref rebound");
    builder.bindings.set(key, given);
    lent.push(given);
    return `${ref.name} = ${given}`;
  });
  const { hookup } = callable;
  refs.push(...(hookup?.refs ?? []));
  const outputs = [...(hookup?.outputs ?? [])];
  if (callable.callee?.sends && builder.random.chance(0.7)) {
    builder.note("invoke outputs");
    outputs.push(["sent", `${registers[0]}.in`], ["sending", `${registers[0]}.write_en`]);
    lent.push(registers[0]);
  }
  // An argument that changes under a callee would race with the arms of its par.
  const changing = callable.callee?.isOrdered ? [] : lent;
  const logic = new Logic(occupying(withoutValuesOf(context, changing), [cell, ...lent]));
  const inputs = [...Object.entries(callable.operands(logic)), ...(hookup?.inputs ?? [])];
  logic.lines.push(...(hookup?.lines ?? []));
  const list = (pairs: readonly [string, string][]): string => pairs.map((pair) => pair.join(" = ")).join(", ");
  if (logic.lines.length > 0) builder.note("invoke with");
  const helper = logic.lines.length > 0 ? ` with ${builder.combGroup(logic.lines)}` : "";
  const bindings = refs.length > 0 ? `[${refs.join(", ")}]` : "";
  return {
    text: `${keyword} ${cell}${bindings}(${list(inputs)})(${list(outputs)})${helper};`,
    value: outputOf(cell, callable.result),
  };
}

function driveOperands(context: Context, logic: Logic, callable: Callable): string {
  context.builder.note("driven by hand");
  const { hookup } = callable;
  const isPrivate = !hookup && context.builder.random.chance(0.15);
  const cell = claim(context, isPrivate ? new Logic({ ...context, units: [] }) : logic, callable);
  const operands = callable.operands(logic);
  // Only a component's inputs are sure to be 0 while they are undriven.
  if (callable.callee && !callable.callee.talks && context.builder.random.chance(0.3)) {
    context.builder.note("guarded argument");
    for (const [port, source] of Object.entries(operands)) logic.drive(`${cell}.${port}`, source, logic.guard());
  } else {
    logic.connect(cell, operands, isPrivate);
  }
  for (const [port, source] of hookup?.inputs ?? []) logic.drive(`${cell}.${port}`, source);
  for (const [port, target] of hookup?.outputs ?? []) logic.drive(target, `${cell}.${port}`);
  logic.lines.push(...(hookup?.lines ?? []));
  return cell;
}

function byGroup(context: Context, callable: Callable): Production {
  const { builder } = context;
  const { random } = builder;
  const logic = new Logic(context);
  const cell = driveOperands(context, logic, callable);
  const value = outputOf(cell, callable.result);
  const register = random.chance(0.5) ? random.pick(context.registers) : undefined;
  // A group that stores the result is still active in the cycle of `done`, where `go` would start some cells again.
  const isHeld = callable.callee?.isInstant || ((!register || callable.toleratesHeldGo) && random.chance(0.6));
  if (register && isHeld) builder.note("go held through done");
  logic.drive(`${cell}.go`, "1'd1", isHeld ? "" : `!${cell}.done`);
  if (register) {
    logic.drive(
      register.input,
      !callable.hookup && random.chance(0.3) ? value.port : logic.mix(`${register.name}.out`, value.port),
    );
    logic.drive(register.enable, `${cell}.done`);
  }
  return { text: `${builder.group("run", logic.lines, `${register?.name ?? cell}.done`)};`, value };
}

function byStaticGroup(context: Context, callable: Callable, cycles: number): TimedProduction {
  const { builder } = context;
  const logic = new Logic(context);
  const during = `%[0:${cycles}]`;
  logic.when = builder.random.chance(0.5) ? during : "";
  const cell = driveOperands(context, logic, callable);
  const value = outputOf(cell, callable.result);
  logic.when = callable.isStatic ? "%0" : during;
  logic.drive(`${cell}.go`, "1'd1");
  const latency = cycles + builder.random.between(0, 1);
  logic.when = `%${cycles}`;
  if (latency > cycles) logic.update(builder.random.pick(context.registers), value.port);
  return { text: `${builder.staticGroup("run", latency, logic.lines)};`, value, latency };
}

function takesRefs({ callee, hookup }: Callable): boolean {
  return Boolean(callee?.refs.length || hookup?.refs.length);
}

/** `cycles` is the latency of `callable`. */
export function staticCall(context: Context, callable: Callable, cycles: number): TimedProduction {
  return takesRefs(callable) || context.builder.random.chance(0.6)
    ? { ...invoke(context, callable, "static invoke"), latency: cycles }
    : byStaticGroup(context, callable, cycles);
}

export function call(context: Context, callable: Callable): Production {
  const { callee, latency } = callable;
  return context.builder.random.oneOf<Production>(
    [4, () => invoke(context, callable, "invoke")],
    [!takesRefs(callable) && !callable.isStatic && (callee ? 2 : 6), () => byGroup(context, callable)],
    [latency !== undefined && 2, () => staticCall(context, callable, latency ?? 0)],
  );
}
