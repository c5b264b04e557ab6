/** Cells that are given `go` for one cycle, and then left to run while other statements do. */
import { assignment, block } from "./builder.js";
import { type Callable, divider } from "./calls.js";
import { type Context, newRegister, occupying, outputOf } from "./context.js";
import { fold, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import type { Body } from "./loops.js";
import { staticFold, staticSeq, staticStatement } from "./static-control.js";

interface Started {
  readonly cell: string;
  /** The port that is high in the cycle of the pulse. */
  readonly go: string;
  readonly result: string;
  /** What must run before the pulse. */
  readonly setup: readonly string[];
  readonly pulse: string;
}

function start(context: Context, callable: Callable): Started {
  const { builder } = context;
  const logic = new Logic(context);
  const cell = builder.cell("pulsed", callable.type);
  const setup: string[] = [];
  if (callable.callee) {
    builder.note("static component left running");
    // A component may read its arguments in any of its cycles.
    const argument = newRegister(builder, "t");
    setup.push(set(context, argument, (each) => each.expression()));
    continuously({ ...context, values: [outputOf(argument.name)] }, (wired) => {
      wired.connect(cell, callable.operands(wired), false);
      return cell;
    });
  } else {
    builder.note("divider left running");
    logic.connect(cell, callable.operands(logic), false);
  }
  const wire = builder.cell("go", "std_wire(1)");
  const go = `${wire}.out`;
  logic.drive(`${wire}.in`, "1'd1");
  logic.drive(`${cell}.go`, builder.random.chance(0.3) ? go : "1'd1");
  return {
    go,
    cell,
    result: `${cell}.${callable.result}`,
    setup,
    pulse: `${builder.staticGroup("pulse", 1, logic.lines)};`,
  };
}

/** A register remembers `done`, which dynamic control could otherwise miss. */
function awaitDone({ builder }: Context, { cell, go }: Started): string {
  const flag = builder.cell("finished", "std_reg(1)");
  builder.wires.push(
    assignment(`${flag}.in`, `${cell}.done`),
    assignment(`${flag}.write_en`, "1'd1", `(${go} | ${cell}.done)`),
  );
  return `${builder.group("await", [], `${flag}.out`)};`;
}

/** `callable` is a divider, a root or a static component. */
export function pulsed(context: Context, body: Body, callable = divider(context.builder)): string {
  const { builder } = context;
  const { random } = builder;
  // Two in flight at once are two cells, though no statement names both.
  const started = random.several(1, 2, () => start(context, callable));
  const inner = occupying(
    context,
    started.map(({ cell }) => cell),
  );
  const setup = started.flatMap((each) => each.setup);
  if (callable.callee || random.chance(0.3)) {
    const latency = callable.latency ?? 1 + Math.ceil(builder.width / 2);
    const meanwhile = random.several(0, 1, () => staticStatement(inner));
    const rest = latency - 1 - (meanwhile[0]?.latency ?? 0);
    const { text } = staticSeq([
      ...started.map(({ pulse }) => ({ text: pulse, latency: 1 })),
      ...meanwhile,
      ...(rest > 0 ? [{ text: `${builder.staticGroup("idle", rest, [])};`, latency: rest }] : []),
      ...started.map(({ result }) => staticFold(inner, () => result)),
    ]);
    return block("seq", [...setup, text]);
  }
  return block("seq", [
    ...started.map(({ pulse }) => pulse),
    ...random.several(0, 1, () => body(inner)),
    ...started.flatMap((each) => [awaitDone(inner, each), fold(inner, () => each.result)]),
  ]);
}
