/** A component's own end of a conversation: the signals that it shows and hears while it runs. */
import { assignment, Builder, type Carrier, type Conversation, type Protocol, type Signal } from "./builder.js";
import { type Context, plainRegister, type Register, type Value } from "./context.js";
import { type Source, set } from "./groups.js";
import { continuously, type Logic } from "./logic.js";
import { staticSet } from "./static-control.js";

/** A statement, with its latency if it is known to be static. */
export interface Step {
  readonly text: string;
  readonly latency?: number;
}

/** A register inside a component of its own. */
function nestedRegister(builder: Builder, width: number): Register {
  builder.note("output from a nested component");
  const { setting } = builder;
  const type = `keeper${width}`;
  if (!setting.definitions.has(type)) {
    const inner = new Builder(setting, 0);
    const kept = inner.cell("kept", `std_reg(${width})`, "");
    const wires = { [`${kept}.in`]: "word", [`${kept}.write_en`]: "go", out: `${kept}.out`, done: `${kept}.done` };
    inner.wires.push(...Object.entries(wires).map(([target, source]) => assignment(target, source)));
    const go = `${builder.random.chance(0.7) ? "@interval(1) " : ""}@go go: 1`;
    const head = `component ${type}(word: ${width}, ${go}) -> (out: ${width}, @done done: 1)`;
    setting.definitions.set(type, inner.finish(head, []));
  }
  const name = builder.cell("keeper", `${type}()`, builder.sometimes("@inline", 0.25));
  return { name, input: `${name}.word`, enable: `${name}.go` };
}

export class Speaker {
  readonly builder: Builder;
  /** What the component's other statements may write and read too. */
  readonly shared: { registers: Register[]; values: Value[] } = { registers: [], values: [] };
  /** Whether another statement must follow its last, for a caller's bindings to carry what that one stores. */
  needsEpilogue = false;
  private readonly signals = new Map<string, Signal>();
  private readonly outward: Carrier;
  private readonly inward: Carrier;

  constructor(
    readonly context: Context,
    readonly isStatic: boolean,
    mayUseRefs: boolean,
  ) {
    this.builder = context.builder;
    const { random } = this.builder;
    this.outward = mayUseRefs ? random.pick(["port", "wire", "register", "register"]) : "port";
    this.inward = mayUseRefs ? random.pick(["port", "wire", "wire"]) : "port";
  }

  /** Declares a `ref` cell that both ends use. */
  borrow(role: string, type: string): string {
    const name = this.builder.cell(role, type, "ref ");
    this.signals.set(role, { name, type });
    return name;
  }

  private declare(role: string, width: number, carrier: Carrier, side: "in" | "out"): string {
    const { builder } = this;
    if (carrier !== "port") {
      builder.note("ref wire");
      return `${this.borrow(role, `std_wire(${width})`)}.${side === "out" ? "in" : "out"}`;
    }
    const name = `${role}${builder.number()}`;
    (side === "out" ? builder.outputs : builder.inputs).push(`${name}: ${width}`);
    this.signals.set(role, { name, width, side });
    return name;
  }

  /** A signal to drive. */
  says(role: string, width = this.builder.width): string {
    return this.declare(role, width, this.outward, "out");
  }

  /** A signal to read. */
  hears(role: string, width = this.builder.width): string {
    return this.declare(role, width, this.inward, "in");
  }

  /** A register whose value the other end can see. */
  shows(role: string, width = this.builder.width): Register {
    const { builder } = this;
    const { random } = builder;
    if (this.outward === "register") return plainRegister(this.borrow(role, `std_reg(${width})`));
    const register = random.chance(0.15)
      ? nestedRegister(builder, width)
      : plainRegister(builder.cell(role, `std_reg(${width})`));
    const out = `${register.name}.out`;
    const inverse = (logic: Logic, port: string): string => logic.apply(`std_not(${width})`, { in: port });
    const { port } = continuously(this.context, (logic) =>
      random.oneOf(
        [5, () => out],
        [1, () => logic.throughWires(out, width)],
        [1, () => inverse(logic, inverse(logic, out))],
        [width > 1 && 1, () => logic.mix(out, logic.constant())],
      ),
    );
    const target = this.says(role, width);
    builder.wires.push(width === 1 && random.chance(0.3) ? assignment(target, "1'd1", port) : assignment(target, port));
    return register;
  }

  store(register: Register, source: Source): Step {
    return this.isStatic ? staticSet(this.context, register, source) : { text: set(this.context, register, source) };
  }

  /** Mixes what was heard into the component's results. */
  keep(port: string): Step {
    const register = this.builder.random.pick(this.context.registers);
    return this.store(register, (logic) => logic.mix(`${register.name}.out`, port));
  }

  conversation(protocol: Protocol): Conversation {
    return { protocol, signals: this.signals };
  }
}
