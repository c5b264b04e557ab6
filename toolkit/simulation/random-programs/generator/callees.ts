/** The components that the entry point calls. Each may call those before it. */
import { assignment, Builder, block, type Callee, type RefCell, type Setting } from "./builder.js";
import { callableComponents, instanceOf, multiplier, plainMultiplier } from "./calls.js";
import { addUnused } from "./clutter.js";
import { access, callAndUse, statement } from "./control.js";
import { talk } from "./conversations.js";
import { foldGroup, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import type { Step } from "./speaker.js";
import { staticFold, staticSeq, staticSet, staticStatement, type Timed } from "./static-control.js";
import {
  argumentTerritory,
  newMemory,
  newRegister,
  outputOf,
  plainRegister,
  type Register,
  type Territory,
} from "./territory.js";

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
function driveOutput(territory: Territory, registers: readonly Register[]): void {
  const outputs = registers.map(({ name }) => `${name}.out`);
  const { port } = continuously(territory, (logic) => outputs.reduce((left, right) => logic.mix(left, right)));
  territory.builder.wires.push(assignment("out", port));
}

function withRefs(own: Territory, isStatic: boolean): { territory: Territory; refs: RefCell[] } {
  const { builder } = own;
  const { random, setting } = builder;
  if (random.chance([0.6, 0.3][setting.callees.length] ?? 0.15)) return { territory: own, refs: [] };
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
    territory: {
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
function forwardingCall(territory: Territory): string[] {
  const { random, refs } = territory.builder;
  const borrowers = callableComponents(territory).filter((callee) => callee.refs.length > 0);
  const isWanted = refs.size > 0 && borrowers.length > 0 && random.chance(0.7);
  return isWanted ? [callAndUse(territory, instanceOf(random.pick(borrowers)))] : [];
}

function dynamicCallee(name: string, builder: Builder): Definition {
  const { random, width } = builder;
  const isOrdered = random.chance(0.5);
  builder.isOrdered = isOrdered;
  const registers = random.several(1, 2, () => newRegister(builder, "r"));
  const { territory, refs } = withRefs(argumentTerritory(builder, registers), false);
  driveOutput(territory, registers);
  if (random.chance(0.12)) {
    builder.note("one-group component");
    const text = builder.finish(builder.signature(name), [`${foldGroup(territory, territory.registers.at(-1))};`]);
    return { callee: { name, kind: "dynamic", refs, sends: false, isOrdered }, text };
  }
  const isStateless = random.chance(0.5);
  if (isStateless) builder.note("stateless component");
  const fromInputs = argumentTerritory(builder, []);
  const opening = isStateless
    ? registers.map((register) => set(fromInputs, register, (logic) => logic.mix("left", logic.expression())))
    : [`${foldGroup(territory)};`];
  const steps = [
    ...random.several(1, 2, () => statement(territory)),
    ...refs.flatMap((ref) =>
      ref.kind === "unit" && ref.type.includes("mult") ? [callAndUse(territory, multiplier(builder))] : [],
    ),
    ...forwardingCall(territory),
    ...territory.memories.map((memory) => access(territory, memory)),
    ...refs.flatMap((ref) =>
      ref.kind === "instance" && !ref.callee.sends ? [callAndUse(territory, instanceOf(ref.callee))] : [],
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
  const { territory, refs } = withRefs(argumentTerritory(builder, registers), true);
  driveOutput(territory, registers);
  const opening: Timed[] = random.chance(0.5)
    ? registers.map((register) =>
        staticSet(argumentTerritory(builder, []), register, (logic) => logic.mix("left", "right")),
      )
    : [staticFold(territory, () => "left")];
  const { text, latency } = staticSeq([...opening, ...random.several(0, 2, () => staticStatement(territory))]);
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
  const own = argumentTerritory(builder, registers);
  driveOutput(own, registers);
  const { territory, conversations: talks, weave } = talk(own, isStatic);
  const other = (): Step => (isStatic ? staticStatement(territory) : { text: statement(territory) });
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
  const territory = argumentTerritory(builder, registers);
  const logic = new Logic(territory);
  const [first, second] = registers;
  logic.update(first, logic.mix("left", "right"), second ? `go & !${first.name}.done` : "go");
  if (second) logic.update(second, `${first.name}.out`, `${first.name}.done`);
  const isInstant = !second && builder.random.chance(0.6);
  if (isInstant) builder.note("done that follows go");
  logic.drive("done", isInstant ? logic.throughWires("go", 1) : `${(second ?? first).name}.done`);
  builder.wires.push(...logic.lines);
  driveOutput(territory, registers);
  const latency = !second && !isInstant && builder.random.chance(0.7) ? 1 : undefined;
  const head = builder.signature(name, `, ${latency ? "@interval(1) " : ""}@go go: 1`, ", @done done: 1");
  return {
    callee: { name, kind: "structural", latency, isInstant, refs: [], sends: false },
    text: builder.finish(head, []),
  };
}

function combCallee(name: string, builder: Builder): Definition {
  const { port } = continuously(argumentTerritory(builder, []), (logic) => logic.mix("left", logic.expression(2)));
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
