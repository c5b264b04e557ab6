import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { refuse, show, TestbenchError } from "../errors.js";
import { type Part, vectorType } from "../verilog/packed-types.js";
import { PROBES } from "./probes.js";
import { Select, type Target } from "./targets.js";

/** A port, a net, a variable, a word of a memory, a parameter, or a part of one of those. */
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
  /** As `[left:right]` in Verilog. */
  slice(left: number, right: number): Signal;
  /** A field of a packed struct. It is also a property, unless a signal has a member of that name. */
  field(name: string): Signal;
}

const INDEX = /^-?\d+$/;
const SLICE = /^\s*(-?\d+)\s*:\s*(-?\d+)\s*$/;

/** Its own state is hidden, so that any other name is free for an index or a field. */
export class SignalHandle implements Signal {
  readonly #target: Target;
  readonly #parts = new Map<string, SignalHandle>();

  static {
    // What an object does not have is looked for here. The usual members never come this far, and stay fast.
    const missing: ProxyHandler<object> = {
      get: (base, name, handle) =>
        typeof name === "symbol" || name in base || !(#target in handle)
          ? Reflect.get(base, name, handle)
          : handle.#member(name),
      set: (_, key, __, handle: SignalHandle) => {
        const name = String(key);
        if (handle.#part(name)) refuse(`cannot assign to ${handle.#member(name)}`, "assign to its .value");
        return refuse(
          `${handle} has nothing named ${name} to assign to`,
          suggestName(name, ["value", "signed", "bits"]),
        );
      },
    };
    Object.setPrototypeOf(SignalHandle.prototype, new Proxy({}, missing));
  }

  constructor(target: Target) {
    this.#target = target;
  }

  /** What a signal that a user gave stands for. */
  static targetOf(signal: Signal, user: string): Target {
    if (typeof signal === "object" && signal !== null && #target in signal) return signal.#target;
    const advice = typeof signal === "bigint" ? "pass the signal, not its .value" : undefined;
    return refuse(`${user} takes a signal, but got ${show(signal)}`, advice);
  }

  get path(): string {
    return this.#target.path;
  }

  get width(): number {
    return this.#target.width;
  }

  get value(): bigint {
    const bits = this.#target.read();
    if (!/[xz]/.test(bits)) return BigInt(`0b${bits}`);
    const shown = bits.length > 70 ? `${bits.slice(0, 64)}...` : bits;
    const message = `${this.path} is ${this.width}'b${shown} at ${this.#target.simulation.time}, which is not a number`;
    throw new TestbenchError("unresolved", `${message}\n  help: drive or reset it first, or read .bits`);
  }

  set value(value: bigint | number | boolean) {
    this.#target.write(this.#encode(value, false));
  }

  get signed(): bigint {
    return BigInt.asIntN(this.width, this.value);
  }

  set signed(value: bigint | number) {
    this.#target.write(this.#encode(value, true));
  }

  get bits(): string {
    return this.#target.read();
  }

  set bits(bits: string) {
    this.#target.write(this.#checkBits(bits));
  }

  get isResolvable(): boolean {
    return !/[xz]/.test(this.#target.read());
  }

  force(value: bigint | number | boolean | string): void {
    this.#target.force(typeof value === "string" ? this.#checkBits(value) : this.#encode(value, false));
  }

  release(): void {
    this.#target.force();
  }

  slice(left: number, right: number): Signal {
    const { type } = this.#target;
    const [high, low] = [left, right].map((index) => this.#element(index) ?? this.#refuseIndex(show(index)));
    if (high.offset < low.offset)
      refuse(
        `${this.path} is declared [${type.left}:${type.right}], so a slice cannot be [${left}:${right}]`,
        `write slice(${right}, ${left})`,
      );
    const width = high.offset + high.type.width - low.offset;
    return this.#select(`[${left}:${right}]`, {
      offset: low.offset,
      type: type.element ? { width, left, right, element: type.element } : vectorType(width),
    });
  }

  field(name: string): Signal {
    const { fields } = this.#target.type;
    const part = fields?.get(name);
    if (part) return this.#select(`.${name}`, part);
    const advice = suggestName(String(name), [...(fields?.keys() ?? []), "value", "signed", "bits", "width", "slice"]);
    return refuse(
      `${this.path} has no field named ${name}${fields ? "" : ": it is not a packed struct"}`,
      advice ?? (fields && `it has ${[...fields.keys()].join(", ")}`),
    );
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

  #select(suffix: string, part: Part): SignalHandle {
    const handle = this.#parts.get(suffix) ?? new SignalHandle(new Select(this.#target, this.path + suffix, part));
    this.#parts.set(suffix, handle);
    return handle;
  }

  #element(index: number): Part | undefined {
    const { left, right, element = vectorType(1) } = this.#target.type;
    const isThere = Number.isInteger(index) && index >= Math.min(left, right) && index <= Math.max(left, right);
    return isThere ? { offset: Math.abs(index - right) * element.width, type: element } : undefined;
  }

  #refuseIndex(index: string): never {
    const { left, right } = this.#target.type;
    return refuse(`${this.path} has no index ${index}: it is declared [${left}:${right}]`);
  }

  #part(name: string): Part | undefined {
    return INDEX.test(name) ? this.#element(Number(name)) : this.#target.type.fields?.get(name);
  }

  #member(name: string): Signal | undefined {
    if (PROBES.test(name)) return undefined;
    const [, left, right] = SLICE.exec(name) ?? [];
    if (left) return this.slice(Number(left), Number(right));
    if (INDEX.test(name)) return this.#select(`[${name}]`, this.#part(name) ?? this.#refuseIndex(name));
    // An array has a length, and a test may ask for it to tell the two apart.
    return name === "length" && !this.#part(name) ? undefined : this.field(name);
  }

  #encode(value: unknown, isSigned: boolean): bigint {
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

  #checkBits(text: unknown): string {
    if (typeof text !== "string" || !/^[01xz_]+$/i.test(text))
      refuse(`cannot write ${show(text)} to the bits of ${this.path}: they take a string of 0, 1, x and z`);
    const bits = text.replaceAll("_", "").toLowerCase();
    if (bits === "x" || bits === "z") return bits.repeat(this.width);
    if (bits.length !== this.width) refuse(`${this.path} has ${this.width} bits, but ${show(text)} has ${bits.length}`);
    return bits;
  }
}

export const { targetOf } = SignalHandle;
