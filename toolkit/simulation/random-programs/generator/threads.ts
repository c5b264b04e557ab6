/** Arms of a `par` that pass words to each other. */
import { assignment, Builder, block } from "./builder.js";
import { call, multiplier } from "./calls.js";
import { type Context, divide, newRegister, outputOf, plainRegister, type Register } from "./context.js";
import { fold, type Source, set } from "./groups.js";
import { Logic } from "./logic.js";
import type { Body } from "./loops.js";
import { waitUntil } from "./protocols.js";

/** Stores a new word, often after work that a later statement could overtake. */
function produce(context: Context, register: Register): string[] {
  const slow = context.builder.random.chance(0.6) ? [call(context, multiplier(context.builder))] : [];
  const word: Source = (logic) => logic.mix(slow[0]?.value.port ?? logic.atom(), logic.constant());
  return [...slow.map(({ text }) => text), set(context, register, word)];
}

/**
 * One end of a two-phase handshake. The sender flips its `turn` when there is a word on its `out`, and the receiver flips
 * its own when it has taken that word.
 */
function defineEnd({ builder: { setting } }: Context, isSender: boolean, rounds: number, body: Body): string {
  const builder = new Builder(setting, 0);
  const { random, width } = builder;
  const [word, turn] = [newRegister(builder, "word"), plainRegister(builder.cell("turn", "std_reg(1)"))];
  const values = [outputOf(word.name), ...(isSender ? [{ port: "given", cells: [] }] : [])];
  const own: Context = { builder, values, registers: [word], memories: [], units: [], busy: new Set(), depth: 1 };
  const differs = builder.cell("differs", "std_xor(1)");
  const wires = { out: `${word.name}.out`, turn: `${turn.name}.out`, [`${differs}.left`]: "other" };
  for (const [target, source] of [...Object.entries(wires), [`${differs}.right`, wires.turn]])
    builder.wires.push(assignment(target, source));
  const flip = set(own, turn, (logic) => logic.apply("std_not(1)", { in: wires.turn }));
  const wait = (level: 0 | 1): string => waitUntil({ builder, context: own }, `${differs}.out`, level).text;
  const round = (): string[] =>
    isSender
      ? [...produce(own, word), flip, ...(rounds > 1 ? [wait(0)] : [])]
      : [wait(1), fold(own, () => "given"), flip, ...random.several(0, 1, () => body(own))];
  const control = random.chance(0.5)
    ? block(`repeat ${rounds}`, [block("seq", round())])
    : block("seq", random.several(rounds, rounds, round).flat());
  const name = `${isSender ? "sender" : "receiver"}${setting.definitions.size}`;
  const head = `component ${name}(given: ${width}, other: 1) -> (out: ${width}, turn: 1)`;
  setting.definitions.set(name, builder.finish(head, [control]));
  return `${name}()`;
}

function byHandshake(context: Context, body: Body): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("arms that shake hands");
  const rounds = random.pick([1, 1, 2]);
  const [sender, receiver] = [true, false].map((isSender) =>
    builder.cell("end", defineEnd(context, isSender, rounds, body), builder.sometimes("@inline", 0.4)),
  );
  const start = (cell: string, inputs: Record<string, string>): string => {
    const isWired = random.chance(0.3);
    const bindings = Object.entries(inputs).map((pair) => pair.join(" = "));
    if (isWired) builder.wires.push(...bindings.map((binding) => `${cell}.${binding};`));
    return `invoke ${cell}(${isWired ? "" : bindings.join(", ")})();`;
  };
  const arms = [
    start(sender, { given: new Logic(context).atom(), other: rounds > 1 ? `${receiver}.turn` : "1'd0" }),
    start(receiver, { given: `${sender}.out`, other: `${sender}.turn` }),
  ];
  return block("seq", [block("par", random.shuffled(arms)), fold(context, () => `${receiver}.out`)]);
}

/** A word goes one way, across a barrier. */
function byBarrier(context: Context): string {
  const { builder } = context;
  builder.note("word passed at a barrier");
  const [sender, receiver] = divide({ ...context, units: [] }, 2);
  const word = newRegister(builder, "word");
  const barrier = `@sync(${builder.number() + 1});`;
  const arms = [
    [...produce(sender, word), barrier],
    [barrier, fold(receiver, () => `${word.name}.out`)],
  ];
  return block("par", builder.random.shuffled(arms.map((steps) => block("seq", steps))));
}

/** A word crosses on a wire, in the one cycle that the arms are sure to share. */
function byStartingTogether(context: Context, body: Body): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("wire between arms that start together");
  const wire = builder.cell("across", `std_wire(${builder.width})`);
  const arms = divide(context, 2).map((arm, index) => {
    const [logic, register] = [new Logic(arm), random.pick(arm.registers)];
    if (index === 0) logic.drive(`${wire}.in`, logic.constant());
    logic.update(register, index === 0 ? logic.atom() : `${wire}.out`);
    const first = random.chance(0.3)
      ? builder.staticGroup("meet", 1, logic.lines)
      : builder.group("meet", logic.lines, `${register.name}.done`);
    return random.chance(0.7) ? `${first};` : block("seq", [`${first};`, body(arm)]);
  });
  return block("par", random.shuffled(arms));
}

export function talkingArms(context: Context, body: Body): string {
  const ways = context.registers.length > 1 ? [byBarrier, byStartingTogether, byStartingTogether] : [];
  return context.builder.random.pick([byHandshake, byHandshake, byHandshake, ...ways])(context, body);
}
