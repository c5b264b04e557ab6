/** What front ends emit and people tidy away: tests whose answers are fixed, and work that no one uses. */
import { type Builder, block } from "./builder.js";
import { type Context, newRegister, occupying } from "./context.js";
import { set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import type { Body } from "./loops.js";

/** An `if` that always goes one way, or a `while` that never runs. */
export function constantTest(context: Context, body: Body): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("dead branch");
  const isLoop = random.chance(0.25);
  const value = !isLoop && random.chance(0.5);
  const helper = new Logic(context);
  let condition = random.chance(0.5)
    ? helper.constantBit(value)
    : continuously(context, (logic) => logic.constantBit(value)).port;
  if (helper.lines.length > 0) condition += ` with ${builder.combGroup(helper.lines)}`;
  const inner = occupying(context, helper.used);
  const heads = isLoop ? [`while ${condition}`] : [`if ${condition}`, "else"].slice(0, random.between(1, 2));
  return heads.map((head) => block(head, [body(inner)])).join(" ");
}

/** A write to one register, beside assignments that never apply or that nothing reads. */
export function deadAssignments(context: Context): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("dead assignment");
  const [register, other] = random.shuffled(context.registers);
  const logic = new Logic(context);
  logic.update(register, logic.expression(), random.chance(0.5) ? logic.constantGuard(true) : "");
  if (other) logic.update(other, logic.atom(), logic.constantGuard(false));
  if (random.chance(0.5)) logic.mix(logic.expression(), logic.atom());
  return `${builder.group("untidy", logic.lines, `${register.name}.done`)};`;
}

export function deadStore(context: Context): string {
  context.builder.note("dead store");
  return set(context, newRegister(context.builder, "unread"), (logic) => logic.expression());
}

/** Now and then, cells and ports that nothing names. */
export function addUnused(builder: Builder): void {
  const { random, width } = builder;
  if (random.chance(0.2)) {
    builder.note("unused cell");
    builder.cell("spare", `${random.pick(["std_add", "std_wire", builder.isEntry ? "std_reg" : "std_not"])}(${width})`);
  }
  if (!builder.isEntry && random.chance(0.2)) {
    builder.note("unused port");
    random.pick([builder.inputs, builder.outputs]).push(`spare${builder.number()}: ${random.pick([1, width])}`);
  }
}
