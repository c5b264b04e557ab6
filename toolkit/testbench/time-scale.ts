import { suggestName } from "../../compiler/diagnostics/nearest-name.js";
import { refuse, show } from "./errors.js";

/** A `step` is the design's time precision. */
export type TimeUnit = "step" | "fs" | "ps" | "ns" | "us" | "ms" | "s" | "sec";

const EXPONENTS: ReadonlyMap<string, number> = new Map(
  Object.entries({ sec: 0, s: 0, ms: -3, us: -6, ns: -9, ps: -12, fs: -15 }),
);
const FINEST = -15;

/** No timer may reach this far. A simulation that gets here has nothing left to do. */
export const END_OF_TIME = 1n << 63n;

/** 10^exponent seconds as Verilog writes it: `100fs`. */
export function timeLiteral(exponent: number): string {
  const base = Math.min(0, Math.floor(exponent / 3) * 3);
  return `${10 ** (exponent - base)}${["s", "ms", "us", "ns", "ps", "fs"][Math.abs(base / 3)]}`;
}

/**
 * Tests count in steps. The simulator counts in ticks, ten to a step: Verilog cannot ask to run first or last in a
 * time step, but it can run a tick before or a tick after.
 */
export class TimeScale {
  readonly tickExponent: number;
  readonly ticksPerStep: bigint;
  /** The tick that separates us from the design's events. A precision of 1 fs leaves no room for it. */
  readonly margin: bigint;

  /** A step is 10^`exponent` seconds. */
  constructor(readonly exponent: number) {
    const hasRoom = exponent > FINEST;
    this.tickExponent = hasRoom ? exponent - 1 : exponent;
    this.ticksPerStep = hasRoom ? 10n : 1n;
    this.margin = hasRoom ? 1n : 0n;
  }

  nearestStep(ticks: bigint): bigint {
    return (ticks + this.margin) / this.ticksPerStep;
  }

  toSteps(amount: number | bigint, unit: TimeUnit): bigint {
    const shift = this.exponentOf(unit) - this.exponent;
    if (!(typeof amount === "bigint" || Number.isFinite(amount)) || amount <= 0)
      refuse(`a duration must be a number above 0, but is ${show(amount)}`);
    // Fifteen digits drop the noise of a sum such as 0.1 + 0.2.
    const isWhole = typeof amount === "bigint" || Number.isInteger(amount);
    const [digits, power] = isWhole ? [amount, 14] : amount.toExponential(14).replace(".", "").split("e");
    const scale = Number(power) - 14 + shift;
    const scaled = BigInt(digits) * 10n ** BigInt(Math.max(scale, 0));
    const divisor = 10n ** BigInt(Math.max(-scale, 0));
    if (scaled % divisor !== 0n)
      refuse(`${amount} ${unit} is not a whole number of the design's steps of ${timeLiteral(this.exponent)}`);
    return scaled / divisor;
  }

  inUnit(steps: bigint, unit: TimeUnit): number {
    return Number(`${steps}e${this.exponent - this.exponentOf(unit)}`);
  }

  describe(steps: bigint): string {
    return `${this.inUnit(steps, "ns")} ns`;
  }

  private exponentOf(unit: TimeUnit): number {
    if (unit === "step") return this.exponent;
    const advice = (): string | undefined => suggestName(String(unit), [...EXPONENTS.keys(), "step"]);
    return EXPONENTS.get(unit) ?? refuse(`${show(unit)} is not a unit of time`, advice());
  }
}
