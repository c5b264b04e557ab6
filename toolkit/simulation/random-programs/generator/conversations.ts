/** Components that talk while they run, and the statements that call them. */
import { block, type Callee, type Conversation, type Protocol } from "./builder.js";
import { call, instanceOf, staticCall } from "./calls.js";
import { deadStore } from "./clutter.js";
import { PROTOCOLS } from "./constructs.js";
import { type Context, freeMemories, newRegister, occupying, outputOf, type Value } from "./context.js";
import { fold, set } from "./groups.js";
import { type Hookup, Listener } from "./listener.js";
import { digest } from "./monitors.js";
import { SCRIPTS } from "./protocols.js";
import { Speaker, type Step } from "./speaker.js";
import { staticFold, staticSeq } from "./static-control.js";

export interface Talk {
  readonly conversations: readonly Conversation[];
  /** With the registers and values that the conversations share. */
  readonly context: Context;
  /** The conversations' statements, with `others` among them. */
  weave(others: readonly Step[]): Step[];
}

/** Gives a component one conversation or two. */
export function talk(own: Context, isStatic: boolean, mayWait = !isStatic): Talk {
  const { builder } = own;
  const { random } = builder;
  const usesRefs = random.chance(0.5);
  const possible = PROTOCOLS.filter(
    (name) => (mayWait || !SCRIPTS[name].waits) && (usesRefs || !name.startsWith("ref ")),
  );
  // These are the ones that only the order of statements keeps right.
  const favoured: Protocol[] = [
    "held question",
    "held question",
    "watched outputs",
    "watched outputs",
    "data then valid",
  ];
  const parts = random.several(1, 2, () => {
    const protocol = random.pick([...possible, ...favoured]);
    builder.note(protocol);
    const speaker = new Speaker(own, isStatic, usesRefs);
    return { speaker, steps: SCRIPTS[protocol].speak(speaker), conversation: speaker.conversation(protocol) };
  });
  const context = {
    ...own,
    registers: [...own.registers, ...parts.flatMap(({ speaker }) => speaker.shared.registers)],
    values: [...own.values, ...parts.flatMap(({ speaker }) => speaker.shared.values)],
  };
  const bare = { ...own, values: [], units: [] };
  const epilogue = parts.flatMap(({ speaker }) => (speaker.needsEpilogue ? [speaker] : [])).slice(0, 1);
  return {
    conversations: parts.map(({ conversation }) => conversation),
    context,
    weave: (others) => [
      ...random.interleaved([others, ...parts.map(({ steps }) => steps)]),
      ...epilogue.map((speaker) =>
        isStatic || random.chance(0.2) ? speaker.keep(builder.literal(1)) : { text: deadStore(bare) },
      ),
    ],
  };
}

/** Connects the other end of each conversation, and returns what it records and the memories that it reads. */
function listen(
  context: Context,
  conversations: readonly Conversation[],
  hookup: Hookup,
): { records: Value[]; tables: string[] } {
  const { random } = context.builder;
  const [records, tables]: [Value[], string[]] = [[], []];
  // Without a with group, the call is of the plainest kind to inline.
  const mayUseWith = random.chance(
    conversations.some(({ signals }) => [...signals.values()].some((signal) => "type" in signal)) ? 0.7 : 0.4,
  );
  for (const { protocol, signals } of conversations) {
    const isDuringCall = mayUseWith && random.chance(0.5);
    const memories = isDuringCall ? freeMemories(occupying(context, tables)) : [];
    const listener = Listener.ofInstance({ ...context, memories, units: [] }, signals, hookup, isDuringCall, [
      "continuous",
      "binding",
      "binding",
      ...(mayUseWith ? (["with", "with", "with", "with"] as const) : []),
    ]);
    SCRIPTS[protocol].listen(listener);
    listener.finish();
    records.push(...listener.records);
    tables.push(...memories.map(({ name }) => name).filter((name) => listener.logic.used.has(name)));
  }
  return { records, tables };
}

/** A digest of every value that a port has had, however long each lasted. */
function history(context: Context, port: string): Value {
  const { builder } = context;
  builder.note("history of an output");
  const last = builder.cell("last", `std_reg(${builder.width})`);
  return digest(context, port, (logic) => {
    const hasChanged = logic.binary("std_neq", port, `${last}.out`);
    logic.connect(last, { in: port, write_en: hasChanged }, false);
    return hasChanged;
  });
}

/** Calls a new instance once or twice, with someone listening, and mixes all that was heard into the results. */
export function converse(context: Context, callee: Callee): string {
  const { builder } = context;
  const { random } = builder;
  const prefix = builder.sometimes("@protected", 0.2) || builder.sometimes("@inline", 0.2);
  const cell = builder.cell(`${callee.name}_`, `${callee.name}()`, prefix);
  const hookup: Hookup = { cell, refs: [], inputs: [], outputs: [], lines: [] };
  // The listener reads only this, which nothing can change during a call.
  const key = callee.talks && random.chance(0.6) ? newRegister(builder, "key") : undefined;
  const values = key ? [outputOf(key.name)] : [];
  const { records, tables } = listen({ ...context, values }, callee.talks ?? [], hookup);
  if (callee.isOrdered && random.chance(callee.talks ? 0.25 : 1)) records.push(history(context, `${cell}.out`));
  const inner = occupying(context, tables);
  const results = random.shuffled([outputOf(cell), ...records]);
  const { latency } = callee;
  if (latency !== undefined && random.chance(0.5)) {
    builder.note("talk inside static control");
    // The calls follow each other, and are followed, without a cycle to spare.
    const timed = random.several(1, 2, () => staticCall(inner, { ...instanceOf(callee), hookup }, latency));
    const { text } = staticSeq([...timed, ...results.map(({ port }) => staticFold(context, () => port))]);
    return block("seq", [...(key ? [set(context, key, (logic) => logic.expression())] : []), text]);
  }
  const calls = random.several(1, 2, () => [
    ...(key ? [set(context, key, (logic) => logic.expression())] : []),
    call(inner, { ...instanceOf(callee), hookup }).text,
  ]);
  return block("seq", [...calls.flat(), ...results.map(({ port }) => fold(context, () => port))]);
}
