/**
 * Registers and operators that are in use in short bursts, in the arms of a `par` and around it. Their uses often just
 * miss each other, and as often just meet, which tests sharing that goes by cycles and by arms.
 */
import { block } from "./builder.js";
import { type Context, divide, plainRegister, type Register } from "./context.js";
import { fold, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";

class Bursts {
  constructor(
    private readonly context: Context,
    private readonly isStatic: boolean,
    /** The registers that hold a value which is still to be read, and those that are free to take another. */
    private readonly live: Register[] = [],
    private readonly spare: Register[] = [],
  ) {}

  private join(kind: "seq" | "par" | `repeat ${number}`, parts: readonly string[]): string {
    return block(this.isStatic ? `static ${kind}` : kind, parts);
  }

  /** A static group that works in some of its cycles. */
  private timed(fill: (logic: Logic, cycle: () => string) => void): string {
    const { builder } = this.context;
    const latency = builder.random.pick([1, 1, 1, 2, 3, 4]);
    const logic = new Logic(this.context);
    const cycle = (): string => {
      const start = builder.random.between(0, latency - 1);
      return builder.random.chance(0.75) ? `%${start}` : `%[${start}:${builder.random.between(start + 1, latency)}]`;
    };
    fill(logic, cycle);
    return `${builder.staticGroup("burst", latency, logic.lines)};`;
  }

  private write(register: Register): string {
    const source = (logic: Logic): string => logic.binary("std_add", logic.atom(), logic.constant());
    if (!this.isStatic) return set(this.context, register, source);
    return this.timed((logic, cycle) => {
      logic.when = cycle();
      logic.write(register, source(logic));
    });
  }

  /** Reads each of `registers`, in cycles of its own. */
  private read(...registers: Register[]): string {
    const { random } = this.context.builder;
    if (!this.isStatic)
      return block(
        "seq",
        registers.map(({ name }) => fold(this.context, () => `${name}.out`)),
      );
    const totals = random.shuffled(this.context.registers);
    return this.timed((logic, cycle) => {
      for (const [index, { name }] of registers.slice(0, totals.length).entries()) {
        logic.when = cycle();
        logic.write(totals[index], logic.binary("std_add", `${totals[index].name}.out`, `${name}.out`));
      }
    });
  }

  private take(): Register {
    const { builder } = this.context;
    const reused = builder.random.chance(0.7) ? this.spare.pop() : undefined;
    const register = reused ?? plainRegister(builder.cell("t", `std_reg(${builder.width})`));
    this.live.push(register);
    return register;
  }

  /** The last reads of all that is live. */
  finish(): string[] {
    const ended = this.live.splice(0);
    this.spare.push(...ended);
    return ended.length === 0 ? [] : [this.read(...ended)];
  }

  /** Each arm takes some of the registers, and may leave values in them for after the `par`. */
  arms(depth: number, isStatic = this.isStatic): string {
    const { random } = this.context.builder;
    const arms = divide(this.context, random.between(2, 3), isStatic).map((context) => new Bursts(context, isStatic));
    for (const kind of ["live", "spare"] as const)
      for (const each of this[kind].splice(0)) random.pick(arms)[kind].push(each);
    const texts = arms.map((arm) => arm.steps(depth, 2, 4));
    for (const kind of ["live", "spare"] as const) this[kind].push(...arms.flatMap((arm) => arm[kind]));
    return block(isStatic ? "static par" : "par", texts);
  }

  private branch(): string {
    const { port } = continuously(this.context, (logic) => logic.bit());
    const register = this.take();
    const arms = [0, 1].map(() => {
      const inner = new Bursts(this.context, this.isStatic);
      const after = this.context.builder.random.chance(0.5) ? [inner.write(inner.take()), ...inner.finish()] : [];
      return this.join("seq", [this.write(register), ...after]);
    });
    return `${block(`${this.isStatic ? "static " : ""}if ${port}`, [arms[0]])} ${block("else", [arms[1]])}`;
  }

  step(depth: number): string {
    const { live, isStatic } = this;
    const { builder } = this.context;
    const { random } = builder;
    return random.oneOf(
      [[8, 2][live.length] ?? 0, () => this.write(this.take())],
      [live.length > 0 && 8, () => this.finish()[0]],
      [live.length > 0 && 2, () => this.read(random.pick(live))],
      [isStatic && 5, () => this.timed(() => {})],
      [live.length === 0 && 1, () => this.branch()],
      [depth > 0 && 3, () => this.join(`repeat ${random.between(2, 3)}`, [this.steps(depth - 1, 2, 3)])],
      [
        depth > 0 && this.context.registers.length > 1 && (isStatic || !builder.isOrdered) && 1,
        () => this.arms(depth - 1),
      ],
    );
  }

  private steps(depth: number, least: number, most: number): string {
    return this.join(
      "seq",
      this.context.builder.random.several(least, most, () => this.step(depth)),
    );
  }
}

export function timeSharing(outer: Context): string {
  const { builder } = outer;
  const { random } = builder;
  const isStatic = builder.isOrdered || random.chance(0.6);
  builder.note(isStatic ? "bursts in a static par" : "values that enter and leave a par");
  builder.fuel -= 2;
  const bursts = new Bursts({ ...outer, memories: [], units: [] }, false);
  const around = (): string[] => random.several(0, 1, () => bursts.step(0));
  return block("seq", [...around(), bursts.arms(1, isStatic), ...around(), ...bursts.finish()]);
}
