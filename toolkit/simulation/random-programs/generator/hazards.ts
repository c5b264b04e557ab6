/** Small components, and ways to call them, that are right only if the compiler looks on both sides of the call. */
import { assignment, Builder, block } from "./builder.js";
import { argumentContext, type Context, plainRegister } from "./context.js";
import { fold, foldGroup, set } from "./groups.js";
import { Logic } from "./logic.js";
import { repeatLoop } from "./loops.js";

/** Defines a component whose `out` shows one register, and returns its type. `control` gets a context with that register. */
function define({ builder: { setting } }: Context, control: (inner: Context) => string[], attributes = ""): string {
  const builder = new Builder(setting, 0);
  const result = builder.declare("result", `std_reg(${builder.width})`);
  const steps = control(argumentContext(builder, [plainRegister(result)]));
  builder.wires.push(assignment("out", `${result}.out`));
  const name = `h${setting.definitions.size}`;
  setting.definitions.set(name, builder.finish(builder.signature(name + attributes), [block("seq", steps)]));
  return `${name}()`;
}

/** Mostly one that is not inlined. */
function instance({ builder }: Context, type: string): string {
  return builder.cell("unit", type, builder.sometimes("@protected", 0.8));
}

function callAndFold(context: Context, cell: string, refs = "", left = new Logic(context).atom()): string[] {
  const call = `invoke ${cell}${refs}(left = ${left}, right = ${new Logic(context).constant()})();`;
  return [call, fold(context, () => `${cell}.out`)];
}

/** A call may leave the result as it was, so two instances cannot take turns, whatever the attribute says. */
function keptResult(context: Context): string[] {
  const { builder } = context;
  const control = (inner: Context): string[] => {
    const asked = inner.builder.cell("asked", "std_wire(1)");
    inner.builder.wires.push(assignment(`${asked}.in`, "go", `left != ${builder.literal(0)}`));
    const store = inner.builder.group("store", ["result.in = right;", "result.write_en = 1'd1;"], "result.done");
    return [block(`if ${asked}.out`, [`${store};`])];
  };
  const type = define(context, control, '<"state_share"=1>');
  return [1, 0, builder.random.between(0, 1)].flatMap((left) =>
    callAndFold(context, builder.cell("unit", type), "", builder.literal(left)),
  );
}

/** Only a callee reads the register, in each iteration of a loop that has other short-lived values. */
function lentInLoop(context: Context): string[] {
  const { builder } = context;
  const type = `std_reg(${builder.width})`;
  const read = (inner: Context): string[] => [fold(inner, () => `${inner.builder.declare("lent", type, "ref ")}.out`)];
  const reader = instance(context, define(context, read));
  const [lent, other] = [builder.cell("t", type), builder.cell("t", type)].map(plainRegister);
  const body = (inner: Context): string =>
    block("seq", [
      ...callAndFold(inner, reader, `[lent = ${lent.name}]`),
      set(inner, other, (logic) => logic.mix(`${reader}.out`, logic.constant())),
      fold(inner, () => `${other.name}.out`),
    ]);
  return [set(context, lent, (logic) => logic.expression()), repeatLoop(context, body)];
}

/** A `ref` cell's type has a fixed latency, and the cell that is bound to it has another. */
function slowerStandIn(context: Context): string[] {
  const [declared, given] = context.builder.random
    .shuffled([1, 3])
    .map((steps) => define(context, (inner) => Array(steps).fill(`${foldGroup(inner)};`)));
  const user = define(context, (inner) => callAndFold(inner, inner.builder.declare("lent", declared, "ref ")));
  return callAndFold(context, instance(context, user), `[lent = ${context.builder.cell("unit", given)}]`);
}

/** A component of one dynamic group ignores `go` in the cycle of `done`, even once that group has become static. */
function heldGo(context: Context): string[] {
  const adder = instance(
    context,
    define(context, (inner) => [`${foldGroup(inner)};`]),
  );
  const logic = new Logic(context);
  const total = context.builder.random.pick(context.registers);
  logic.connect(adder, { left: logic.constant(), right: logic.constant(), go: "1'd1" }, false);
  logic.update(total, `${adder}.out`, `${adder}.done`);
  return [`${context.builder.group("run", logic.lines, `${total.name}.done`)};`, ...callAndFold(context, adder)];
}

/** The condition is an output that only the call in the else branch raises. */
function busyTest(context: Context): string[] {
  const busy = define(context, (inner) => {
    const logic = new Logic(inner);
    inner.builder.outputs.push("busy: 1");
    logic.drive("busy", "1'd1");
    logic.update(inner.registers[0], "right");
    return [`${inner.builder.group("work", logic.lines, "result.done")};`];
  });
  const cell = instance(context, busy);
  return [`${block(`if ${cell}.busy`, [fold(context)])} ${block("else", callAndFold(context, cell))}`];
}

/** Requests leave through logic, and each is answered by a `done`. One that waits must not take the answer to the last. */
function gatedRequests(context: Context): string[] {
  const { builder } = context;
  const client = define(context, (inner) => {
    const gate = inner.builder.cell("gate", builder.random.pick(["std_wire(1)", "std_pad(1, 1)"]));
    inner.builder.inputs.push("ack: 1");
    inner.builder.outputs.push("valid: 1");
    inner.builder.wires.push(assignment("valid", `${gate}.out`));
    const request = (waits: boolean): string => {
      const logic = new Logic(inner);
      logic.drive(`${gate}.in`, "1'd1", waits ? "!ack" : "");
      logic.update(inner.registers[0], "right", waits ? "ack" : "");
      return `${inner.builder.group("request", logic.lines, "result.done")};`;
    };
    return [false, true, builder.random.chance(0.5), true].map(request);
  });
  const [cell, count] = [instance(context, client), builder.cell("count", `std_reg(${builder.width})`)];
  const logic = new Logic(context);
  logic.drive(`${count}.in`, logic.hash(`${count}.out`, logic.constant()));
  const call = `invoke ${cell}(ack = ${count}.done)(valid = ${count}.write_en) with ${builder.combGroup(logic.lines)};`;
  return [call, fold(context, () => `${count}.out`)];
}

/** One group that writes a counter again and again, until a guard on its `done` holds. */
function countingGroup(context: Context): string[] {
  const { builder } = context;
  const count = plainRegister(builder.cell("count", `std_reg(${builder.width})`));
  const [value, done] = [`${count.name}.out`, `${count.name}.done`];
  const logic = new Logic(context);
  logic.write(count, logic.binary("std_add", value, builder.literal(1)), `!${done}`);
  logic.update(builder.random.pick(context.registers), value, done);
  const ending = `${value} >= ${builder.literal(builder.random.between(2, 4))} ? ${done}`;
  return [set(context, count, () => builder.literal(0)), `${builder.group("count_up", logic.lines, ending)};`];
}

export function hazard(context: Context): string {
  const kinds = [keptResult, lentInLoop, slowerStandIn, heldGo, busyTest, gatedRequests, countingGroup];
  context.builder.note("hazard across a call");
  return block("seq", context.builder.random.pick(kinds)(context));
}
