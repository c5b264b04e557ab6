/** IEEE-754 operations on the words of any format, as docs/primitives.md states them. */

const [INVALID, DIVISION_BY_ZERO, OVERFLOW, UNDERFLOW, INEXACT] = [16n, 8n, 4n, 2n, 1n];
const [NEAREST_EVEN, DOWN, UP, NEAREST_AWAY, ODD] = [0n, 2n, 3n, 4n, 6n];

export interface Rounding {
  readonly mode: bigint;
  readonly isTinyAfterRounding: boolean;
}

export type Result = readonly [word: bigint, flags: bigint];

/** A number worth `significand` times 2^`exponent`. */
interface Finite {
  readonly isNegative: boolean;
  readonly significand: bigint;
  readonly exponent: bigint;
}

interface Decoded extends Finite {
  readonly kind: "zero" | "finite" | "infinite" | "nan";
  readonly isSignaling: boolean;
}

function bitLength(value: bigint): bigint {
  const digits = value.toString(16);
  return BigInt(4 * digits.length + 28 - Math.clz32(Number.parseInt(digits[0], 16)));
}

export function floorRoot(value: bigint): bigint {
  let root = 0n;
  for (let bit = 1n << (bitLength(value) >> 1n); bit > 0n; bit >>= 1n) if ((root | bit) ** 2n <= value) root |= bit;
  return root;
}

/** `value` without its lowest `count` bits, rounded as `mode` says, and whether that changed it. */
function dropBits(value: bigint, count: bigint, isNegative: boolean, mode: bigint): [bigint, boolean] {
  if (count <= 0n) return [value << -count, false];
  const kept = value >> count;
  const rest = value - (kept << count);
  if (rest === 0n) return [kept, false];
  if (mode === ODD) return [kept | 1n, true];
  const half = 1n << (count - 1n);
  const isUp =
    mode === NEAREST_EVEN || mode === NEAREST_AWAY
      ? rest > half || (rest === half && (mode === NEAREST_AWAY || (kept & 1n) === 1n))
      : mode === (isNegative ? DOWN : UP);
  return [isUp ? kept + 1n : kept, true];
}

export class FloatFormat {
  private readonly precision: bigint;
  private readonly hiddenBit: bigint;
  private readonly signBit: bigint;
  private readonly infinity: bigint;
  /** The exponent of a subnormal's last bit. */
  private readonly leastExponent: bigint;

  constructor(exponentWidth: bigint, significandWidth: bigint) {
    this.precision = significandWidth;
    this.hiddenBit = 1n << (significandWidth - 1n);
    this.signBit = this.hiddenBit << exponentWidth;
    this.infinity = this.signBit - this.hiddenBit;
    this.leastExponent = 3n - (1n << (exponentWidth - 1n)) - significandWidth;
  }

  private decode(word: bigint): Decoded {
    const body = word & (this.signBit - 1n);
    const field = body >> (this.precision - 1n);
    const fraction = body & (this.hiddenBit - 1n);
    const kind = body === 0n ? "zero" : body < this.infinity ? "finite" : fraction === 0n ? "infinite" : "nan";
    return {
      kind,
      isNegative: word !== body,
      isSignaling: kind === "nan" && fraction < this.hiddenBit >> 1n,
      significand: field === 0n ? fraction : fraction | this.hiddenBit,
      exponent: field === 0n ? this.leastExponent : this.leastExponent + field - 1n,
    };
  }

  private signed(isNegative: boolean, body: bigint, flags = 0n): Result {
    return [isNegative ? this.signBit | body : body, flags];
  }

  private nan(isInvalid: boolean): Result {
    return [this.infinity | (this.hiddenBit >> 1n), isInvalid ? INVALID : 0n];
  }

  /** The result if an operand is a NaN. */
  private propagated(left: Decoded, right = left): Result | undefined {
    return left.kind === "nan" || right.kind === "nan" ? this.nan(left.isSignaling || right.isSignaling) : undefined;
  }

  private round({ isNegative, significand, exponent }: Finite, { mode, isTinyAfterRounding }: Rounding): Result {
    if (significand === 0n) return this.signed(isNegative, 0n);
    const excess = bitLength(significand) - this.precision;
    const height = exponent + excess - this.leastExponent;
    // Further down, all is below half of the last bit anyway.
    const depth = height >= 0n ? 0n : -height > this.precision ? this.precision + 1n : -height;
    const [kept, isInexact] = dropBits(significand, excess + depth, isNegative, mode);
    // The significand's leading one adds itself to the exponent field, which also covers subnormals and a carry.
    const body = height > 0n ? height * this.hiddenBit + kept : kept;
    if (body >= this.infinity) {
      const isInfinite = mode === NEAREST_EVEN || mode === NEAREST_AWAY || mode === (isNegative ? DOWN : UP);
      return this.signed(isNegative, isInfinite ? this.infinity : this.infinity - 1n, OVERFLOW | INEXACT);
    }
    const reachesNormal = (): boolean =>
      height === -1n && dropBits(significand, excess, isNegative, mode)[0] === 2n * this.hiddenBit;
    const isTiny = height < 0n && !(isTinyAfterRounding && reachesNormal());
    return this.signed(isNegative, body, !isInexact ? 0n : isTiny ? UNDERFLOW | INEXACT : INEXACT);
  }

  add(leftWord: bigint, rightWord: bigint, subtracts: boolean, rounding: Rounding): Result {
    const [left, right] = [this.decode(leftWord), this.decode(subtracts ? rightWord ^ this.signBit : rightWord)];
    const nan = this.propagated(left, right);
    if (nan) return nan;
    const [high, low] = left.exponent >= right.exponent ? [left, right] : [right, left];
    const cancels = high.isNegative !== low.isNegative;
    if (high.kind === "infinite")
      return low.kind === "infinite" && cancels ? this.nan(true) : this.signed(high.isNegative, this.infinity);
    // Any operand that is this far below the other rounds the sum in the same way.
    const [distance, farthest] = [high.exponent - low.exponent, this.precision + 3n];
    const shift = distance < farthest ? distance : farthest;
    const sum = (high.significand << shift) + (cancels ? -low.significand : low.significand);
    const isNegative = sum === 0n && cancels ? rounding.mode === DOWN : sum < 0n !== high.isNegative;
    return this.round({ isNegative, significand: sum < 0n ? -sum : sum, exponent: high.exponent - shift }, rounding);
  }

  multiply(leftWord: bigint, rightWord: bigint, rounding: Rounding): Result {
    const [left, right] = [this.decode(leftWord), this.decode(rightWord)];
    const nan = this.propagated(left, right);
    if (nan) return nan;
    const isNegative = left.isNegative !== right.isNegative;
    if (left.kind === "infinite" || right.kind === "infinite")
      return left.kind === "zero" || right.kind === "zero" ? this.nan(true) : this.signed(isNegative, this.infinity);
    const significand = left.significand * right.significand;
    return this.round({ isNegative, significand, exponent: left.exponent + right.exponent }, rounding);
  }

  divide(leftWord: bigint, rightWord: bigint, rounding: Rounding): Result {
    const [left, right] = [this.decode(leftWord), this.decode(rightWord)];
    const nan = this.propagated(left, right);
    if (nan) return nan;
    const isNegative = left.isNegative !== right.isNegative;
    if (left.kind === right.kind && left.kind !== "finite") return this.nan(true);
    if (left.kind === "infinite") return this.signed(isNegative, this.infinity);
    if (right.kind === "infinite") return this.signed(isNegative, 0n);
    if (right.kind === "zero") return this.signed(isNegative, this.infinity, DIVISION_BY_ZERO);
    // Enough digits even from a subnormal, and then one that is set if anything remains.
    const shift = 2n * this.precision + 2n;
    const dividend = left.significand << shift;
    const significand = 2n * (dividend / right.significand) + (dividend % right.significand === 0n ? 0n : 1n);
    return this.round({ isNegative, significand, exponent: left.exponent - right.exponent - shift - 1n }, rounding);
  }

  squareRoot(word: bigint, rounding: Rounding): Result {
    const value = this.decode(word);
    if (value.kind === "nan") return this.nan(value.isSignaling);
    if (value.kind !== "zero" && value.isNegative) return this.nan(true);
    if (value.kind !== "finite") return [word, 0n];
    const shift = 2n * this.precision + 2n + (value.exponent & 1n);
    const radicand = value.significand << shift;
    const root = floorRoot(radicand);
    const significand = 2n * root + (root * root === radicand ? 0n : 1n);
    return this.round({ isNegative: false, significand, exponent: (value.exponent - shift) / 2n - 1n }, rounding);
  }

  /** Whether it is less, equal, greater and unordered, and then the flags. */
  compare(leftWord: bigint, rightWord: bigint, isSignaling: boolean): bigint[] {
    const nan = this.propagated(this.decode(leftWord), this.decode(rightWord));
    if (nan) return [0n, 0n, 0n, 1n, isSignaling ? INVALID : nan[1]];
    const [left, right] = [leftWord, rightWord].map((word) => (word < this.signBit ? word : this.signBit - word));
    return [left < right, left === right, left > right, 0, 0].map(BigInt);
  }

  toInteger(word: bigint, width: bigint, isSigned: boolean): bigint {
    const { kind, isNegative, significand, exponent } = this.decode(word);
    const most = (1n << (isSigned ? width - 1n : width)) - 1n;
    if (kind === "nan") return most;
    const whole = kind === "infinite" || exponent > width ? 1n << width : significand << exponent;
    const limit = !isNegative ? most : isSigned ? most + 1n : 0n;
    const magnitude = whole > limit ? limit : whole;
    return isNegative ? -magnitude : magnitude;
  }

  fromInteger(value: bigint): bigint {
    const exact = { isNegative: value < 0n, significand: value < 0n ? -value : value, exponent: 0n };
    return this.round(exact, { mode: NEAREST_EVEN, isTinyAfterRounding: false })[0];
  }
}
