/**
 * Ways in which a running component talks to its caller. None depends on how many cycles dynamic control takes: an answer
 * comes within the cycle, on a handshake, or inside static control.
 */
import { assignment, block, type Protocol } from "./builder.js";
import { call, instanceOf, multiplier, plainMultiplier } from "./calls.js";
import { freeMemories, newMemory, outputOf, plainRegister, type Register } from "./context.js";
import type { Source } from "./groups.js";
import type { Listener } from "./listener.js";
import { Logic } from "./logic.js";
import type { Speaker, Step } from "./speaker.js";

interface Script {
  /** The component's statements, in order. Others may come between them. */
  speak(speaker: Speaker): Step[];
  listen(listener: Listener): void;
  /** Whether the component waits for an answer, which static control cannot. */
  readonly waits?: true;
}

const HIGH: Source = () => "1'd1";
const LOW: Source = () => "1'd0";
const anyWord: Source = (logic) => logic.mix(logic.atom(), logic.constant());

function rounds({ builder }: Speaker, round: () => Step[]): Step[] {
  return builder.random.several(1, 2, round).flat();
}

/** Stores a new word, at times after work that a later statement could overtake. */
function announce(speaker: Speaker, register: Register): Step[] {
  const { builder, context } = speaker;
  if (speaker.isStatic || builder.random.chance(0.7)) return [speaker.store(register, anyWord)];
  const { text, value } = call({ ...context, units: [] }, multiplier(builder));
  return [{ text }, speaker.store(register, () => value.port)];
}

/** A group of one cycle, in which `build` gives the word to mix into the results. */
function oneCycle(speaker: Speaker, stem: string, build: Source): Step {
  const { builder, context } = speaker;
  const register = builder.random.pick(context.registers);
  const logic = new Logic(context);
  logic.update(register, build(logic));
  return speaker.isStatic || builder.random.chance(0.25)
    ? { text: `${builder.staticGroup(stem, 1, logic.lines)};`, latency: 1 }
    : { text: `${builder.group(stem, logic.lines, `${register.name}.done`)};` };
}

export function waitUntil(
  { builder, context }: Pick<Speaker, "builder" | "context">,
  port: string,
  level: 0 | 1,
): Step {
  const byLoop = (): string => {
    const logic = new Logic(context);
    const pending = logic.apply("std_neq(1)", { left: port, right: `1'd${level}` });
    const idle = builder.random.several(0, 1, () => `${builder.staticGroup("idle", 1, [])};`);
    return block(`while ${pending} with ${builder.combGroup(logic.lines)}`, idle);
  };
  const byGroup = (): string => `${builder.group("wait", [], level ? port : `!${port} ? 1'd1`)};`;
  return { text: builder.random.chance(0.5) ? byLoop() : byGroup() };
}

/** Answers within the cycle: by logic, from a memory or by a comb component. */
function answerAtOnce(listener: Listener): void {
  const { builder, logic, context } = listener;
  const { random, setting } = builder;
  const question = listener.read("question");
  const tables = freeMemories(context).filter(({ type }) => type.kind === "comb");
  const functions = setting.callees.filter(({ kind }) => kind === "comb");
  const fromMemory = (): string => {
    builder.note("answer from a memory");
    const table = tables[0] ?? newMemory(builder, { kind: "comb", sizes: [4], addressWidth: 2 }, "@external ");
    return `${logic.address(table, question)}.read_data`;
  };
  const answer = random.oneOf(
    [1, () => question],
    [4, () => logic.mix(question, logic.atom())],
    [(tables.length > 0 || builder.isEntry) && 3, fromMemory],
    [functions.length > 0 && 3, () => logic.call(random.pick(functions).name, question)],
  );
  listener.answer("answer", answer);
}

/** Serves a request with something that has `go` and `done`. */
function serve(listener: Listener): void {
  const { builder, logic } = listener;
  const { random } = builder;
  const [word, valid] = [listener.read("word"), listener.read("valid")];
  const servers = builder.setting.callees.filter(
    ({ kind, refs, talks, isInstant }) =>
      kind !== "comb" && kind !== "static" && refs.length === 0 && !talks && !isInstant,
  );
  const byUnit = (type: string): string => {
    const unit = builder.cell("server", type);
    logic.connect(unit, { left: word, right: logic.atom(), go: valid }, false);
    return unit;
  };
  const byComponent = (): string => {
    builder.note("answer from a component");
    return byUnit(instanceOf(random.pick(servers)).type);
  };
  const server = random.oneOf(
    [2, () => listener.log(word, valid)],
    [1, () => byUnit(multiplier(builder).type)],
    [servers.length > 0 && 6, byComponent],
  );
  listener.answer("ack", `${server}.done`);
  listener.answer("reply", `${server}.out`);
}

export const SCRIPTS: Readonly<Record<Protocol, Script>> = {
  "held question": {
    speak(speaker) {
      const [question, answer] = [speaker.shows("question"), speaker.hears("answer")];
      speaker.shared.registers.push(question);
      speaker.shared.values.push({ port: answer, cells: [question.name] });
      const steps = rounds(speaker, () => [...announce(speaker, question), speaker.keep(answer)]);
      return speaker.builder.random.chance(0.3) ? [speaker.keep(answer), ...steps] : steps;
    },
    listen: answerAtOnce,
  },

  "question from a group": {
    speak(speaker) {
      const [question, answer] = [speaker.says("question"), speaker.hears("answer")];
      const ask: Source = (logic) => {
        logic.drive(question, logic.atom());
        return answer;
      };
      return rounds(speaker, () => [oneCycle(speaker, "ask", ask)]);
    },
    listen: answerAtOnce,
  },

  "answer a cycle later": {
    speak(speaker) {
      const { builder, context } = speaker;
      const [question, answer] = [speaker.says("question"), speaker.hears("answer")];
      return rounds(speaker, () => {
        const [ask, take] = [new Logic(context), new Logic(context)];
        ask.drive(question, ask.atom());
        take.update(builder.random.pick(context.registers), answer);
        const groups = [ask, take].map(({ lines }) => `${builder.staticGroup("timed", 1, lines)};`);
        return [{ text: block("static seq", groups), latency: 2 }];
      });
    },
    listen(listener) {
      const { logic } = listener;
      const delayed = listener.register("delayed", () => logic.mix(listener.read("question"), logic.atom()));
      listener.answer("answer", `${delayed}.out`);
    },
  },

  "watched outputs": {
    speak(speaker) {
      const { builder } = speaker;
      const shown = [speaker.shows("first"), speaker.shows("second")];
      if (builder.isOrdered) speaker.shared.registers.push(...shown);
      speaker.needsEpilogue = true;
      return rounds(speaker, () => builder.random.shuffled(shown).flatMap((register) => announce(speaker, register)));
    },
    listen(listener) {
      const { builder, logic } = listener;
      const seen = logic.mix(listener.read("first"), listener.read("second"));
      // Zero is all that a binding carries between calls, for however many cycles.
      const isShown = `(${seen} != ${builder.literal(0)})`;
      const last = listener.register("last", () => seen, isShown);
      listener.log(seen, `${isShown} & (${seen} != ${last}.out)`);
    },
  },

  "data then valid": {
    speak(speaker) {
      const [word, valid] = [speaker.shows("word"), speaker.shows("valid", 1)];
      return rounds(speaker, () => [...announce(speaker, word), speaker.store(valid, HIGH), speaker.store(valid, LOW)]);
    },
    listen(listener) {
      const [word, valid] = [listener.read("word"), listener.read("valid")];
      if (listener.builder.random.chance(0.5)) {
        listener.records.push(outputOf(listener.register("latched", () => word, valid)));
      } else {
        listener.log(word, `${valid} & !${listener.register("was", () => valid, "", 1)}.out`);
      }
    },
  },

  "valid from a group": {
    speak(speaker) {
      const { random } = speaker.builder;
      const held = random.chance(0.5) ? speaker.shows("word") : undefined;
      const [word, valid] = [held ? "" : speaker.says("word"), speaker.says("valid", 1)];
      const say: Source = (logic) => {
        if (!held) logic.drive(word, anyWord(logic));
        logic.drive(valid, "1'd1", random.chance(0.15) ? logic.guard() : "");
        return logic.atom();
      };
      return random
        .several(2, 3, () => [...(held ? announce(speaker, held) : []), oneCycle(speaker, "say", say)])
        .flat();
    },
    listen: (listener) => void listener.log(listener.read("word"), listener.read("valid")),
  },

  "request until done": {
    waits: true,
    speak(speaker) {
      const { builder, context } = speaker;
      const [word, valid] = [speaker.says("word"), speaker.says("valid", 1)];
      const [ack, reply] = [speaker.hears("ack", 1), speaker.hears("reply")];
      const request = (): Step => {
        const logic = new Logic(context);
        logic.drive(word, logic.atom());
        logic.drive(valid, "1'd1", `!${ack}`);
        return { text: `${builder.group("request", logic.lines, ack)};` };
      };
      return rounds(speaker, () => [...builder.random.several(1, 2, request), speaker.keep(reply)]);
    },
    listen: serve,
  },

  "posted and awaited writes": {
    waits: true,
    speak(speaker) {
      const { builder, context } = speaker;
      const [word, valid, ack] = [speaker.says("word"), speaker.says("valid", 1), speaker.hears("ack", 1)];
      const post: Source = (logic) => {
        logic.drive(word, anyWord(logic));
        logic.drive(valid, "1'd1");
        return logic.atom();
      };
      // It must not take the `ack` of a posted write for its own.
      const awaited = (): Step => {
        const register = builder.random.pick(context.registers);
        const logic = new Logic(context);
        logic.drive(word, logic.atom());
        logic.drive(valid, "1'd1", `!${ack}`);
        logic.update(register, logic.atom(), ack);
        return { text: `${builder.group("write", logic.lines, `${register.name}.done`)};` };
      };
      return rounds(speaker, () => [oneCycle(speaker, "post", post), awaited()]);
    },
    listen: (listener) => listener.answer("ack", `${listener.log(listener.read("word"), listener.read("valid"))}.done`),
  },

  "four-phase handshake": {
    waits: true,
    speak(speaker) {
      const [word, request] = [speaker.shows("word"), speaker.shows("request", 1)];
      const [ack, reply] = [speaker.hears("ack", 1), speaker.hears("reply")];
      return [
        ...announce(speaker, word),
        speaker.store(request, HIGH),
        waitUntil(speaker, ack, 1),
        speaker.keep(reply),
        speaker.store(request, LOW),
        waitUntil(speaker, ack, 0),
      ];
    },
    listen(listener) {
      const request = listener.read("request");
      const delayed = (port: string): string => `${listener.register("ack", () => port, "", 1)}.out`;
      const seen = listener.builder.random.chance(0.5) ? delayed(request) : request;
      const ack = delayed(seen);
      listener.answer("reply", `${listener.log(listener.read("word"), `${seen} & !${ack}`)}.out`);
      listener.answer("ack", ack);
    },
  },

  "ready and valid": {
    waits: true,
    speak(speaker) {
      const { builder, context } = speaker;
      const [word, valid] = [speaker.says("word"), speaker.says("valid", 1)];
      const [ready, reply] = [speaker.hears("ready", 1), speaker.hears("reply")];
      const transfer = (): Step => {
        const register = builder.random.pick(context.registers);
        const logic = new Logic(context);
        logic.drive(word, logic.atom());
        logic.drive(valid, "1'd1");
        logic.drive(register.input, logic.mix(`${register.name}.out`, reply));
        logic.drive(register.enable, ready);
        return { text: `${builder.group("transfer", logic.lines, `${register.name}.done`)};` };
      };
      return builder.random.several(1, 3, transfer);
    },
    listen(listener) {
      const { builder, logic } = listener;
      const toggle = (own: string): string => logic.apply("std_not(1)", { in: own });
      const ready = builder.random.chance(0.3) ? "1'd1" : `${listener.register("ready", toggle, "", 1)}.out`;
      listener.answer("reply", `${listener.log(listener.read("word"), `${listener.read("valid")} & ${ready}`)}.out`);
      listener.answer("ready", ready);
    },
  },

  "word from the caller": {
    speak(speaker) {
      const word = speaker.hears("word");
      speaker.shared.values.push({ port: word, cells: [] });
      return [speaker.keep(word)];
    },
    listen: (listener) => listener.answer("word", listener.logic.expression()),
  },

  "ref operator driven by both": {
    speak(speaker) {
      const { random, width } = speaker.builder;
      const operator = speaker.borrow("half", `${random.pick(["std_add", "std_sub", "std_xor"])}(${width})`);
      const use: Source = (logic) => {
        logic.drive(`${operator}.left`, logic.atom());
        return `${operator}.out`;
      };
      return rounds(speaker, () => [oneCycle(speaker, "use", use)]);
    },
    listen: (listener) => listener.answer("half", listener.logic.expression(), "right"),
  },

  "ref register driven by both": {
    speak(speaker) {
      const { builder } = speaker;
      const { name, enable } = plainRegister(speaker.borrow("half", `std_reg(${builder.width})`));
      const lines = [assignment(enable, "1'd1")];
      const take = (): Step =>
        speaker.isStatic
          ? { text: `${builder.staticGroup("take", 1, lines)};`, latency: 1 }
          : { text: `${builder.group("take", lines, `${name}.done`)};` };
      return rounds(speaker, () => [take(), speaker.keep(`${name}.out`)]);
    },
    listen(listener) {
      const { logic } = listener;
      listener.answer("half", logic.mix(`${listener.cell("half")}.out`, logic.atom()));
    },
  },

  "ref multiplier driven by both": {
    speak(speaker) {
      const { builder, context } = speaker;
      const { type, latency } = plainMultiplier(builder);
      const unit = speaker.borrow("half", type);
      const left = new Logic(context).atom();
      const start = `invoke ${unit}(left = ${left})();`;
      return [speaker.isStatic ? { text: `static ${start}`, latency } : { text: start }, speaker.keep(`${unit}.out`)];
    },
    listen: (listener) => listener.answer("half", listener.logic.expression(), "right"),
  },
};
