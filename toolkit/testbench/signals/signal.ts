import { type Declaration, isDriven } from "../building/hierarchy.js";
import { refuse, show, TestbenchError } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { command, OP } from "../simulator/protocol.js";

/** A port, a net, a variable, a word of a memory or a parameter. */
export interface Signal {
  readonly path: string;
  readonly width: number;
  /** Unsigned. Reading throws if any bit is X or Z. A negative number is written in two's complement. */
  get value(): bigint;
  set value(value: bigint | number | boolean);
  /** As two's complement. */
  get signed(): bigint;
  set signed(value: bigint | number);
  /** One of `0`, `1`, `x` and `z` for each bit, the highest first. Writing `"x"` or `"z"` alone sets every bit. */
  bits: string;
  /** No bit is X or Z. */
  readonly isResolvable: boolean;
  /** Holds a number, or bits, against every driver. */
  force(value: bigint | number | boolean | string): void;
  release(): void;
}

/** The views of a signal, over a subclass's way to reach its bits. */
export abstract class SignalViews implements Signal {
  constructor(
    readonly simulation: Simulation,
    readonly path: string,
    readonly width: number,
  ) {}

  protected abstract read(): string;
  protected abstract write(data: bigint | string): void;

  get value(): bigint {
    const bits = this.read();
    if (!/[xz]/.test(bits)) return BigInt(`0b${bits}`);
    const shown = bits.length > 70 ? `${bits.slice(0, 64)}...` : bits;
    const message = `${this.path} is ${this.width}'b${shown} at ${this.simulation.time}, which is not a number`;
    throw new TestbenchError("unresolved", `${message}\n  help: drive or reset it first, or read .bits`);
  }

  set value(value: bigint | number | boolean) {
    this.write(this.encode(value, false));
  }

  get signed(): bigint {
    return BigInt.asIntN(this.width, this.value);
  }

  set signed(value: bigint | number) {
    this.write(this.encode(value, true));
  }

  get bits(): string {
    return this.read();
  }

  set bits(bits: string) {
    this.write(this.checkBits(bits));
  }

  get isResolvable(): boolean {
    return !/[xz]/.test(this.read());
  }

  force(_value: bigint | number | boolean | string): void {
    refuse(`cannot force ${this.path}: Icarus forces only nets and variables`);
  }

  release(): void {
    refuse(`cannot release ${this.path}: Icarus forces only nets and variables`);
  }

  toString(): string {
    return this.path;
  }

  /** What console.log and test runners print, in place of the whole simulation. */
  toJSON(): string {
    return `Signal(${this.path})`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toJSON();
  }

  protected encode(value: unknown, isSigned: boolean): bigint {
    if (typeof value !== "bigint" && typeof value !== "boolean" && !Number.isSafeInteger(value)) {
      const advice =
        typeof value === "string"
          ? "write X and Z through .bits"
          : Number.isInteger(value)
            ? "a number past 2^53 is not exact: use a bigint"
            : undefined;
      refuse(`cannot write ${show(value)} to ${this.path}: it takes a whole number or a bigint`, advice);
    }
    const whole = BigInt(value as bigint | boolean | number);
    const bits = BigInt.asUintN(this.width, whole);
    if ((isSigned || whole < 0n ? BigInt.asIntN(this.width, bits) : bits) !== whole)
      refuse(
        `${whole} does not fit ${this.path}, which has ${this.width} ${isSigned ? "signed " : ""}bit${this.width === 1 ? "" : "s"}`,
      );
    return bits;
  }

  protected checkBits(text: unknown): string {
    if (typeof text !== "string" || !/^[01xz_]+$/i.test(text))
      refuse(`cannot write ${show(text)} to the bits of ${this.path}: they take a string of 0, 1, x and z`);
    const bits = text.replaceAll("_", "").toLowerCase();
    if (bits === "x" || bits === "z") return bits.repeat(this.width);
    if (bits.length !== this.width) refuse(`${this.path} has ${this.width} bits, but ${show(text)} has ${bits.length}`);
    return bits;
  }
}

/** A net or a variable. */
export class Vector extends SignalViews {
  readonly id: number;
  /** The edge triggers made of it so far. */
  triggers = 0;

  constructor(
    simulation: Simulation,
    readonly declaration: Declaration,
  ) {
    super(simulation, declaration.path.join("."), declaration.width);
    this.id = declaration.id;
  }

  override force(value: bigint | number | boolean | string): void {
    const data = typeof value === "string" ? this.checkBits(value) : this.encode(value, false);
    this.simulation.write(command(OP.force, this.id, 0, data), () => `force ${this.path}`);
    this.simulation.forced.add(this.id);
    this.simulation.edges.waves.delete(this.id);
  }

  override release(): void {
    this.simulation.write(command(OP.release, this.id), () => `release ${this.path}`);
    this.simulation.forced.delete(this.id);
  }

  protected read(): string {
    return this.simulation.connection.read(this.id);
  }

  protected write(data: bigint | string): void {
    const { declaration, width } = this;
    // $deposit, the only way to write a net, passes its value as a 32-bit integer.
    if (declaration.isNet && !isDriven(declaration) && (typeof data === "string" || (width > 32 && data >= 2n ** 31n)))
      refuse(`cannot write X, Z or a number this large to the net ${this.path}`, "use force() and release()");
    this.simulation.edges.waves.delete(this.id);
    // The way in which an enum is written would end the force.
    const op = this.simulation.forced.has(this.id) && !declaration.isNet ? OP.nothing : OP.write;
    this.simulation.write(command(op, this.id, 0, data), () => `write ${this.path}`);
  }
}

/** A parameter. */
export class Constant extends SignalViews {
  constructor(
    simulation: Simulation,
    path: string,
    private readonly content: string,
  ) {
    super(simulation, path, content.length);
  }

  protected read(): string {
    return this.content;
  }

  protected write(): void {
    refuse(`cannot write ${this.path}: it is a parameter`, "set it with the option parameters");
  }
}

export function vectorOf(signal: Signal, user: string): Vector {
  if (signal instanceof Vector) return signal;
  if (signal instanceof SignalViews) refuse(`${user} takes a net or a variable, but ${signal.path} is neither`);
  const advice = typeof signal === "bigint" ? "pass the signal, not its .value" : undefined;
  return refuse(`${user} takes a signal, but got ${show(signal)}`, advice);
}
