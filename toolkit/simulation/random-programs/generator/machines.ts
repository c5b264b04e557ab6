/** `fsm` blocks. Each waits for `start` in state 0, only ever goes forward or waits, and comes back to state 0. */
import { assignment, block } from "./builder.js";
import type { Context } from "./context.js";
import { foldGroup } from "./groups.js";
import { Logic } from "./logic.js";

interface State {
  readonly lines: readonly string[];
  /** Guards and targets, tried in order. A lone target needs no guard. */
  readonly rules: readonly (readonly [guard: string, to: number])[];
}

/** How a machine says that it is done. */
type Ending = "last state" | "working last state" | "register" | "done needs start" | "early_done";

function print(name: string, states: readonly State[], { builder: { random } }: Context, attributes: string): string {
  const texts = states.map(({ lines, rules }, number) => {
    const isBare = rules.length === 1 && random.chance(0.8);
    // The last of several rules is taken whatever its guard.
    const last = rules.length > 1 && random.chance(0.2) ? "1'd0" : "default";
    const choices = rules.map(([guard, to], index) => `${index === rules.length - 1 ? last : guard} -> ${to},`);
    return `${block(`${number} :`, lines)} ${isBare ? `=> ${rules[0][1]}` : block("=>", choices)},`;
  });
  return block(`fsm ${name}${attributes}`, random.chance(0.2) ? random.shuffled(texts) : texts);
}

/** A cycle's work on one register. */
function work(context: Context, when = ""): string[] {
  const logic = new Logic(context);
  logic.when = when;
  logic.update(context.builder.random.pick(context.registers), logic.expression());
  return logic.lines;
}

/** The state numbered `own`, of a machine whose working states end before `end`. */
function middleState(context: Context, own: number, end: number): State {
  const { builder } = context;
  const { random } = builder;
  const onward = (): number => random.between(own + 1, end);
  const branching = (): State => {
    const logic = new Logic(context);
    const rules = random.several(1, 3, () => [logic.guard(), onward()] as const);
    return { lines: logic.lines, rules: [...rules, ["", onward()]] };
  };
  const running = (): State => {
    builder.note("state that runs a group");
    const group = foldGroup(context);
    const rules = [
      [`${group}[done]`, own + 1],
      ["", own],
    ] as const;
    return { lines: [assignment(`${group}[go]`, "1'd1", `!${group}[done]`)], rules };
  };
  return random.oneOf<State>(
    [4, () => ({ lines: work(context), rules: [["", own + 1]] })],
    [3, branching],
    [2, running],
    [1, () => ({ lines: [], rules: [["", own + 1]] })],
  );
}

/** Adds a machine, and returns its name. */
function defineMachine(context: Context, ending: Ending): string {
  const { builder } = context;
  const { random } = builder;
  builder.note("fsm");
  if (ending === "early_done") builder.note("early_done group");
  const name = `walk${builder.number()}`;
  const [start, done] = [`${name}[start]`, `${name}[done]`];
  const end = random.between(1, 4);
  const first = random.chance(0.5) ? work(context, start) : [];
  const middle = Array.from({ length: end - 1 }, (_, index) => middleState(context, index + 1, end));
  const last = ending === "last state" ? [] : work(context);
  if (ending === "register") {
    const looped = builder.cell("looped", "std_reg(1)", "@fsm_control ");
    builder.wires.push(assignment(`${looped}.write_en`, "1'd1"));
    first.push(assignment(done, `${looped}.out`));
    last.push(assignment(`${looped}.in`, "1'd1"));
  } else {
    last.push(assignment(done, ending === "done needs start" ? start : "1'd1"));
  }
  const waiting = [
    [start, 1],
    ["", 0],
  ] as const;
  const states: State[] = [{ lines: first, rules: waiting }, ...middle, { lines: last, rules: [["", 0]] }];
  builder.wires.push(print(name, states, context, ending === "early_done" ? '<"early_done"=1>' : ""));
  return name;
}

/** A statement that runs a machine: its enable, or a group that starts it. */
export function machine(context: Context): string {
  const { builder } = context;
  const { random } = builder;
  if (random.chance(0.8))
    return `${defineMachine(context, random.pick(["last state", "working last state", "register", "done needs start", "early_done"]))};`;
  builder.note("fsm started by a group");
  const name = defineMachine(context, random.pick(["last state", "register"]));
  return `${builder.group("relay", [assignment(`${name}[start]`, "1'd1")], `${name}[done]`)};`;
}

/** The control program of a component that is all one machine. It ignores `go` in the cycle of `done`. */
export function wholeMachine(context: Context): string {
  context.builder.note("fsm as the whole control");
  const enable = `${defineMachine(context, "last state")};`;
  return context.builder.random.pick([enable, enable, block("seq", [enable]), block("repeat 1", [enable])]);
}
