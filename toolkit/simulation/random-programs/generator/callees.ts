/** The components that the entry point calls. Each may call those before it. */
import { assignment, Builder, block, type Callee, type RefCell, type Setting } from "./builder.js";
import { callableComponents, instanceOf, multiplier, plainMultiplier } from "./calls.js";
import { addUnused } from "./clutter.js";
import {
  argumentContext,
  type Context,
  newMemory,
  newRegister,
  outputOf,
  plainRegister,
  type Register,
} from "./context.js";
import { access, callAndUse, statement } from "./control.js";
import { talk } from "./conversations.js";
import { foldGroup, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import { wholeMachine } from "./machines.js";
import type { Step } from "./speaker.js";
import { staticFold, staticSeq, staticSet, staticStatement, type Timed } from "./static-control.js";

export interface Definition {
  readonly callee: Callee;
  readonly text: string;
}

function timedSignature(name: string, builder: Builder, kind: "static" | "interval", latency: number): string {
  return kind === "static"
    ? `static<${latency}> ${builder.signature(name)}`
    : builder.signature(name, `, @interval(${latency}) @go go: 1`, ", @done done: 1");
}

/** `out` shows every register, and no input. */
function driveOutput(context: Context, registers: readonly Register[]): void {
  const outputs = registers.map(({ name }) => `${name}.out`);
  const { port } = continuously(context, (logic) => outputs.reduce((left, right) => logic.mix(left, right)));
  context.builder.wires.push(assignment("out", port));
}

function withRefs(own: Context, isStatic: boolean): { context: Context; refs: RefCell[] } {
  const { builder } = own;
  const { random, setting } = builder;
  if (random.chance([0.6, 0.3][setting.callees.length] ?? 0.15)) return { context: own, refs: [] };
  const registers = random.several(0, 2, () =>
    plainRegister(builder.cell("lent", `std_reg(${builder.width})`, "ref ")),
  );
  const watched = random.chance(0.3) ? [builder.cell("seen", `std_reg(${builder.width})`, "ref ")] : [];
  const memories = random.several(0, 1, () => newMemory(builder, random.pick(setting.memoryTypes), "ref "));
  const lendable = setting.callees.filter(({ kind, refs, talks }) => kind !== "comb" && refs.length === 0 && !talks);
  const instances = (
    !isStatic && lendable.length > 0 && random.chance(0.4 + 0.25 * lendable.length) ? [random.pick(lendable)] : []
  ).map((callee) => ({ kind: "instance", name: builder.cell("unit", `${callee.name}()`, "ref "), callee }) as const);
  const operator = random.chance(0.25) ? [random.pick(["std_add", "std_add", "std_xor", "std_wire"])] : [];
  if (operator.length > 0) builder.note("ref operator");
  const units = [
    ...operator.map((primitive) => `${primitive}(${builder.width})`),
    ...(random.chance(0.25) ? [plainMultiplier(builder).type] : []),
  ].map((type) => ({ name: builder.cell("unit", type, "ref "), type }));
  return {
    context: {
      ...own,
      registers: [...own.registers, ...registers],
      values: [...own.values, ...[...registers.map(({ name }) => name), ...watched].map((name) => outputOf(name))],
      memories,
      units: [...units, ...instances.map(({ name, callee }) => ({ name, type: `${callee.name}()` }))],
    },
    refs: [
      ...registers.map(({ name }) => ({ kind: "register", name }) as const),
      ...watched.map((name) => ({ kind: "read-only register", name }) as const),
      ...memories.map((memory) => ({ kind: "memory", ...memory }) as const),
      ...units.map((unit) => ({ kind: "unit", ...unit }) as const),
      ...instances,
    ],
  };
}

/** Often, a call to which the component can lend the cells that were lent to it. */
function forwardingCall(context: Context): string[] {
  const { random, refs } = context.builder;
  const borrowers = callableComponents(context).filter((callee) => callee.refs.length > 0);
  const isWanted = refs.size > 0 && borrowers.length > 0 && random.chance(0.7);
  return isWanted ? [callAndUse(context, instanceOf(random.pick(borrowers)))] : [];
}

function dynamicCallee(name: string, builder: Builder): Definition {
  const { random, width } = builder;
  const isOrdered = random.chance(0.5);
  builder.isOrdered = isOrdered;
  const registers = random.several(1, 2, () => newRegister(builder, "r"));
  const { context, refs } = withRefs(argumentContext(builder, registers), false);
  driveOutput(context, registers);
  if (random.chance(0.2)) {
    const oneGroup = (): string => {
      builder.note("one-group component");
      return `${foldGroup(context, context.registers.at(-1))};`;
    };
    const control = random.oneOf([3, oneGroup], [2, () => wholeMachine(context)]);
    const text = builder.finish(builder.signature(name), [control]);
    return { callee: { name, kind: "dynamic", refs, sends: false, isOrdered }, text };
  }
  const isStateless = random.chance(0.5);
  if (isStateless) builder.note("stateless component");
  const fromInputs = argumentContext(builder, []);
  const opening = isStateless
    ? registers.map((register) => set(fromInputs, register, (logic) => logic.mix("left", logic.expression())))
    : [`${foldGroup(context)};`];
  const steps = [
    ...random.several(1, 2, () => statement(context)),
    ...refs.flatMap((ref) =>
      ref.kind === "unit" && ref.type.includes("mult") ? [callAndUse(context, multiplier(builder))] : [],
    ),
    ...forwardingCall(context),
    ...context.memories.map((memory) => access(context, memory)),
    ...refs.flatMap((ref) =>
      ref.kind === "instance" && !ref.callee.sends ? [callAndUse(context, instanceOf(ref.callee))] : [],
    ),
  ];
  const sends = random.chance(0.25);
  if (sends) {
    const lines = [assignment("sending", "1'd1")];
    (random.chance(0.5) ? lines : builder.wires).push(assignment("sent", `${registers[0].name}.out`));
    steps.push(`${builder.staticGroup("send", 1, lines)};`);
  }
  const head = builder.signature(name, "", sends ? `, sent: ${width}, sending: 1` : "");
  const text = builder.finish(head, [block("seq", [...opening, ...random.shuffled(steps)])]);
  return { callee: { name, kind: "dynamic", refs, sends, isOrdered }, text };
}

function timedCallee(name: string, builder: Builder, kind: "static" | "interval"): Definition {
  const { random } = builder;
  const registers = random.several(1, 2, () => newRegister(builder, "r"));
  const { context, refs } = withRefs(argumentContext(builder, registers), true);
  driveOutput(context, registers);
  const opening: Timed[] = random.chance(0.5)
    ? registers.map((register) =>
        staticSet(argumentContext(builder, []), register, (logic) => logic.mix("left", "right")),
      )
    : [staticFold(context, () => "left")];
  const { text, latency } = staticSeq([...opening, ...random.several(0, 2, () => staticStatement(context))]);
  const head = timedSignature(name, builder, kind, latency);
  return { callee: { name, kind, latency, refs, sends: false, isOrdered: true }, text: builder.finish(head, [text]) };
}

function talkingCallee(name: string, builder: Builder, kind: "dynamic" | "static" | "interval"): Definition {
  const { random } = builder;
  const isStatic = kind !== "dynamic";
  if (isStatic) builder.note("static component that talks");
  const isOrdered = isStatic || random.chance(0.7);
  builder.isOrdered = isOrdered;
  const registers = random.several(1, 2, () => newRegister(builder, "r"));
  const own = argumentContext(builder, registers);
  driveOutput(own, registers);
  const { context, conversations: talks, weave } = talk(own, isStatic);
  const other = (): Step => (isStatic ? staticStatement(context) : { text: statement(context) });
  const steps = weave(random.several(0, 2, other));
  const callee = { name, kind, refs: [], sends: false, isOrdered, talks };
  if (kind === "dynamic") {
    // Control that is one static statement would take `go` differently.
    if (steps.length === 1) steps.push({ text: `${foldGroup(own)};` });
    const texts = steps.map(({ text }) => text);
    return { callee, text: builder.finish(builder.signature(name), [block("seq", texts)]) };
  }
  const { text, latency } = staticSeq(steps.map((step) => ({ latency: 0, ...step })));
  return { callee: { ...callee, latency }, text: builder.finish(timedSignature(name, builder, kind, latency), [text]) };
}

/** One register, or two in a row, with no control program. It may be done in the cycle of `go`. */
function structuralCallee(name: string, builder: Builder): Definition {
  const registers = builder.random.several(1, 2, () => newRegister(builder, "r"));
  const context = argumentContext(builder, registers);
  const logic = new Logic(context);
  const [first, second] = registers;
  logic.update(first, logic.mix("left", "right"), second ? `go & !${first.name}.done` : "go");
  if (second) logic.update(second, `${first.name}.out`, `${first.name}.done`);
  const isInstant = !second && builder.random.chance(0.6);
  if (isInstant) builder.note("done that follows go");
  logic.drive("done", isInstant ? logic.throughWires("go", 1) : `${(second ?? first).name}.done`);
  builder.wires.push(...logic.lines);
  driveOutput(context, registers);
  const latency = !second && !isInstant && builder.random.chance(0.7) ? 1 : undefined;
  const head = builder.signature(name, `, ${latency ? "@interval(1) " : ""}@go go: 1`, ", @done done: 1");
  return {
    callee: { name, kind: "structural", latency, isInstant, refs: [], sends: false },
    text: builder.finish(head, []),
  };
}

function combCallee(name: string, builder: Builder): Definition {
  const { port } = continuously(argumentContext(builder, []), (logic) => logic.mix("left", logic.expression(2)));
  builder.wires.push(assignment("out", port));
  return {
    callee: { name, kind: "comb", refs: [], sends: false },
    text: builder.finish(`comb ${builder.signature(name)}`),
  };
}

export function defineCallee(setting: Setting, fuel: number): Definition {
  const name = `f${setting.callees.length}`;
  const builder = new Builder(setting, fuel);
  addUnused(builder);
  return setting.random.oneOf(
    [8, () => dynamicCallee(name, builder)],
    [6, () => talkingCallee(name, builder, "dynamic")],
    [1, () => talkingCallee(name, builder, setting.random.pick(["static", "interval"]))],
    [2, () => timedCallee(name, builder, "static")],
    [1, () => timedCallee(name, builder, "interval")],
    [2, () => structuralCallee(name, builder)],
    [1, () => combCallee(name, builder)],
  );
}
