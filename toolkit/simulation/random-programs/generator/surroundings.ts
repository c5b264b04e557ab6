/** An entry point that talks through its own ports and `ref` cells, and what listens to it from outside the program. */
import { assignment, Builder, type Conversation } from "./builder.js";
import { type Context, newMemory } from "./context.js";
import { talk } from "./conversations.js";
import { Listener } from "./listener.js";
import { Logic } from "./logic.js";
import { SCRIPTS } from "./protocols.js";

export interface OpenEntry {
  readonly context: Context;
  /** The entry point's work, with its talk among it. */
  weave(work: readonly string[]): string[];
  /** A component `main` with no control. It has a cell named after each of the entry point's ports and `ref` cells. */
  readonly surroundings: string;
}

/** No pass counts this far in naming its own cells. */
const FIRST_NUMBER = 90_000;

function listenOutside(outside: Context, { protocol, signals }: Conversation): string[] {
  const { builder } = outside;
  const cells = new Map<string, string>();
  for (const [role, signal] of signals) {
    builder.declare(signal.name, "type" in signal ? signal.type : `std_wire(${signal.width})`);
    cells.set(role, signal.name);
  }
  const listener = Listener.ofCells({ ...outside, units: [] }, cells);
  SCRIPTS[protocol].listen(listener);
  listener.finish();
  return listener.records.map(({ port }) => port);
}

/** The entry point never waits for an answer, so it also ends with nothing around it. */
export function openEntry(own: Context): OpenEntry {
  const { builder } = own;
  builder.note("entry point that talks");
  const { context, conversations, weave } = talk(own, false, false);
  const farewell = `farewell${builder.number()}`;
  builder.outputs.push(`${farewell}: 1`);
  // A listener takes a cycle to record the last thing that it saw, and the memory another.
  const lastStep = `${builder.staticGroup("leave", 2, [assignment(farewell, "1'd1")])};`;
  const trace = newMemory(builder, { kind: "comb", sizes: [1], addressWidth: 1 }, "@external ");

  const definitions = new Map<string, string>();
  const around = new Builder({ ...builder.setting, callees: [], definitions }, 0, { firstNumber: FIRST_NUMBER });
  const outside: Context = { ...own, builder: around, values: [], memories: [], units: [] };
  const records = conversations.flatMap((conversation) => listenOutside(outside, conversation));
  if (builder.setting.own === "multiplier") around.ownType("std_mult_pipe");
  around.declare(farewell, "std_wire(1)");
  around.declare(trace.name, `comb_mem_d1(${builder.width}, 1, 1)`);
  const logic = new Logic({ ...outside, units: [] });
  const digest = records.reduce((sum, record) => logic.hash(sum, record), builder.literal(0));
  logic.connect(trace.name, { addr0: "1'd0", write_data: digest, write_en: `${farewell}.out` }, false);
  around.wires.push(...logic.lines);
  return {
    context,
    weave: (work) => [...weave(work.map((text) => ({ text }))).map(({ text }) => text), lastStep],
    surroundings: [...definitions.values(), around.finish("component main() -> ()", [])].join("\n\n"),
  };
}
