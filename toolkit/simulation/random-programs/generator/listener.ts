/** The caller's end of a conversation: logic and registers, outside all control, that watch and answer. */
import { assignment, type Builder, type Signal } from "./builder.js";
import { type Context, outputOf, type Value } from "./context.js";
import { Logic } from "./logic.js";

/** What every call of one instance connects, besides its arguments. */
export interface Hookup {
  readonly cell: string;
  readonly refs: string[];
  /** Each of the instance's ports, with what it is bound to. */
  readonly inputs: [string, string][];
  readonly outputs: [string, string][];
  /** Assignments that are active during the call. */
  readonly lines: string[];
}

type Wiring = "continuous" | "with" | "binding";

export class Listener {
  readonly builder: Builder;
  readonly logic: Logic;
  /** What it has recorded, to be read after a call. */
  readonly records: Value[] = [];
  /** The signals of one direction are wired alike, so that they come and go together. */
  private readonly outward: Wiring;
  private readonly inward: Wiring;

  /** Its logic is continuous, unless `isDuringCall`. */
  private constructor(
    readonly context: Context,
    /** By role, the cells that stand in for `ref` cells. */
    private readonly lent: ReadonlyMap<string, string>,
    private readonly signals: ReadonlyMap<string, Signal>,
    private readonly hookup: Hookup,
    readonly isDuringCall: boolean,
    wirings: readonly Wiring[],
  ) {
    this.builder = context.builder;
    this.logic = new Logic(context);
    [this.outward, this.inward] = [0, 1].map(() => this.builder.random.pick(wirings));
  }

  /** Listens to an instance, and lends it a new cell for each of the conversation's `ref` cells. */
  static ofInstance(
    context: Context,
    signals: ReadonlyMap<string, Signal>,
    hookup: Hookup,
    isDuringCall: boolean,
    wirings: readonly Wiring[],
  ): Listener {
    const lent = new Map<string, string>();
    for (const [role, signal] of signals) {
      if (!("type" in signal)) continue;
      const given = context.builder.cell(role, signal.type);
      lent.set(role, given);
      hookup.refs.push(`${signal.name} = ${given}`);
    }
    return new Listener(context, lent, signals, hookup, isDuringCall, wirings);
  }

  /** Listens all the time to signals that are cells already. */
  static ofCells(context: Context, cells: ReadonlyMap<string, string>): Listener {
    const hookup = { cell: "", refs: [], inputs: [], outputs: [], lines: [] };
    return new Listener(context, cells, new Map(), hookup, false, ["continuous"]);
  }

  /** The cell that stands in for a `ref` cell. */
  cell(role: string): string {
    return this.lent.get(role) ?? "";
  }

  private port(role: string): Extract<Signal, { width: number }> | undefined {
    const signal = this.signals.get(role);
    return signal && "width" in signal ? signal : undefined;
  }

  read(role: string): string {
    const { builder, hookup } = this;
    const port = this.port(role);
    if (!port) return `${this.cell(role)}.out`;
    const source = `${hookup.cell}.${port.name}`;
    if (this.outward === "continuous") return source;
    const wire = builder.cell("tap", `std_wire(${port.width})`);
    if (this.outward === "binding") {
      builder.note("output watched through a binding");
      hookup.outputs.push([port.name, `${wire}.in`]);
    } else hookup.lines.push(assignment(`${wire}.in`, source));
    return `${wire}.out`;
  }

  answer(role: string, source: string, pin = "in"): void {
    const { builder, hookup } = this;
    const port = this.port(role);
    const line = assignment(port ? `${hookup.cell}.${port.name}` : `${this.cell(role)}.${pin}`, source);
    if (port && this.inward === "binding") {
      builder.note("answer through a binding");
      hookup.inputs.push([port.name, source]);
    } else if (this.inward === "with") {
      builder.note(port ? "answer in a with group" : "ref driven by a with group");
      hookup.lines.push(line);
    } else {
      builder.note(port ? "continuous answer" : "ref driven continuously");
      builder.wires.push(line);
    }
  }

  /** A register that takes `next` of its own value in each cycle in which `when` holds. */
  register(stem: string, next: (own: string) => string, when = "", width = this.builder.width): string {
    const name = this.builder.cell(stem, `std_reg(${width})`);
    this.logic.drive(`${name}.in`, next(`${name}.out`));
    this.logic.drive(`${name}.write_en`, "1'd1", when);
    return name;
  }

  /** A register that records which words came, and in what order. */
  log(word: string, when: string): string {
    const name = this.register("log", (own) => this.logic.hash(own, word), when);
    this.records.push(outputOf(name));
    return name;
  }

  finish(): void {
    (this.isDuringCall ? this.hookup.lines : this.builder.wires).push(...this.logic.lines);
  }
}
