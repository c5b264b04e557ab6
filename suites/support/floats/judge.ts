/**
 * What the floating-point units must answer, from exact arithmetic. It shares no method with the Verilog or the
 * interpreter: nothing is shifted or normalised. A result is found by searching the format's words in their order,
 * and comparing each with the true value. All values are counted in units of the least subnormal.
 */

/** The exponent's width and the significand's. */
export type Format = readonly [number, number];

export interface Answer {
  readonly out: bigint;
  readonly exceptionFlags: bigint;
}

export const MODES = { nearestEven: 0n, towardZero: 1n, down: 2n, up: 3n, nearestAway: 4n, odd: 6n };

const FLAGS = { invalid: 16n, divisionByZero: 8n, overflow: 4n, underflow: 2n, inexact: 1n };

/** A real number that is not negative. The result has the sign of `scale` times that number, less `halves` / 2. */
type Real = (halves: bigint, scale: bigint) => bigint;

export class Judge {
  /** The words in each power of two. */
  private readonly binade: bigint;
  readonly sign: bigint;
  readonly infinity: bigint;
  readonly nan: bigint;
  readonly oneWord: bigint;
  private readonly one: bigint;

  constructor(readonly format: Format) {
    const [exponent, significand] = format.map(BigInt);
    this.binade = 2n ** (significand - 1n);
    this.sign = 2n ** exponent * this.binade;
    this.infinity = this.sign - this.binade;
    this.nan = this.infinity + this.binade / 2n;
    this.oneWord = (2n ** (exponent - 1n) - 1n) * this.binade;
    this.one = this.size(this.oneWord);
  }

  /** What a word without a sign is worth. From infinity's word on, it goes on as if the exponent had no bound. */
  private size(word: bigint): bigint {
    return word < this.binade ? word : (this.binade + (word % this.binade)) << (word / this.binade - 1n);
  }

  private value(word: bigint): bigint {
    return word < this.sign ? this.size(word) : -this.size(word - this.sign);
  }

  private isNan = (word: bigint): boolean => word % this.sign > this.infinity;
  private isInfinite = (word: bigint): boolean => word % this.sign === this.infinity;
  private isZero = (word: bigint): boolean => word % this.sign === 0n;
  private isSignaling = (word: bigint): boolean => this.isNan(word) && word % this.sign < this.nan;

  private exactly(isNegative: boolean, word: bigint, exceptionFlags = 0n): Answer {
    return { out: isNegative ? this.sign + word : word, exceptionFlags };
  }

  private invalid(): Answer {
    return this.exactly(false, this.nan, FLAGS.invalid);
  }

  private fromNan(...operands: bigint[]): Answer {
    return operands.some(this.isSignaling) ? this.invalid() : this.exactly(false, this.nan);
  }

  /** The greatest word that is at most `real`. A good guess at the real's size only makes this quicker. */
  private floor(real: Real, guess: bigint): bigint {
    const fits = (word: bigint): boolean => word <= 0n || real(2n * this.size(word), 1n) >= 0n;
    const binades = BigInt(Math.max(guess.toString(2).length - this.format[1], 0));
    let low = binades * this.binade + (guess >> binades);
    let step = 1n;
    for (; !fits(low); step *= 2n) low = low > step ? low - step : 0n;
    for (; fits(low + step); step *= 2n) low += step;
    for (step /= 2n; step > 0n; step /= 2n) if (fits(low + step)) low += step;
    return low;
  }

  /** One of the two words around `real`, and whether it differs from it. */
  private choose(real: Real, guess: bigint, isNegative: boolean, mode: bigint): [bigint, boolean] {
    const below = this.floor(real, guess);
    if (real(2n * this.size(below), 1n) === 0n) return [below, false];
    const pastMiddle = real(this.size(below) + this.size(below + 1n), 1n);
    const goesUp = new Map([
      [MODES.nearestEven, pastMiddle === 0n ? below % 2n === 1n : pastMiddle > 0n],
      [MODES.nearestAway, pastMiddle >= 0n],
      [MODES.up, !isNegative],
      [MODES.down, isNegative],
      [MODES.odd, below % 2n === 0n],
    ]).get(mode);
    return [goesUp ? below + 1n : below, true];
  }

  private round(real: Real, guess: bigint, isNegative: boolean, mode: bigint, control: bigint): Answer {
    const [word, isInexact] = this.choose(real, guess, isNegative, mode);
    if (word >= this.infinity) {
      const stops = [MODES.towardZero, MODES.odd, isNegative ? MODES.up : MODES.down].includes(mode);
      return this.exactly(isNegative, stops ? this.infinity - 1n : this.infinity, FLAGS.overflow + FLAGS.inexact);
    }
    if (!isInexact) return this.exactly(isNegative, word);
    // Twice a value just under the least normal is normal, and so rounds as if the exponent had no bound.
    const doubled: Real = (halves) => real(halves, 2n);
    const staysTiny = (): boolean => this.choose(doubled, 2n * guess, isNegative, mode)[0] < 2n * this.binade;
    const isTiny = real(2n * this.binade, 1n) < 0n && (control === 0n || staysTiny());
    return this.exactly(isNegative, word, isTiny ? FLAGS.underflow + FLAGS.inexact : FLAGS.inexact);
  }

  private ratio(top: bigint, bottom: bigint, isNegative: boolean, mode: bigint, control: bigint): Answer {
    return this.round((halves, scale) => 2n * scale * top - halves * bottom, top / bottom, isNegative, mode, control);
  }

  add(left: bigint, given: bigint, subOp: bigint, mode: bigint, control: bigint): Answer {
    const right = (given + subOp * this.sign) % (2n * this.sign);
    if (this.isNan(left) || this.isNan(right)) return this.fromNan(left, right);
    if (this.isInfinite(left) && this.isInfinite(right) && left !== right) return this.invalid();
    if (this.isInfinite(left) || this.isInfinite(right))
      return this.exactly(false, this.isInfinite(left) ? left : right);
    const sum = this.value(left) + this.value(right);
    if (sum === 0n) return left === right ? this.exactly(false, left) : this.exactly(mode === MODES.down, 0n);
    return this.ratio(sum < 0n ? -sum : sum, 1n, sum < 0n, mode, control);
  }

  multiply(left: bigint, right: bigint, mode: bigint, control: bigint): Answer {
    if (this.isNan(left) || this.isNan(right)) return this.fromNan(left, right);
    const isNegative = left < this.sign !== right < this.sign;
    if (this.isInfinite(left) || this.isInfinite(right))
      return this.isZero(left) || this.isZero(right) ? this.invalid() : this.exactly(isNegative, this.infinity);
    const product = this.size(left % this.sign) * this.size(right % this.sign);
    return this.ratio(product, this.one, isNegative, mode, control);
  }

  divide(left: bigint, right: bigint, mode: bigint, control: bigint): Answer {
    if (this.isNan(left) || this.isNan(right)) return this.fromNan(left, right);
    const isNegative = left < this.sign !== right < this.sign;
    if (this.isInfinite(left)) return this.isInfinite(right) ? this.invalid() : this.exactly(isNegative, this.infinity);
    if (this.isInfinite(right)) return this.exactly(isNegative, 0n);
    if (this.isZero(right))
      return this.isZero(left) ? this.invalid() : this.exactly(isNegative, this.infinity, FLAGS.divisionByZero);
    return this.ratio(this.size(left % this.sign) * this.one, this.size(right % this.sign), isNegative, mode, control);
  }

  squareRoot(word: bigint, mode: bigint, control: bigint): Answer {
    if (this.isNan(word)) return this.fromNan(word);
    if (this.isZero(word) || word === this.infinity) return this.exactly(false, word);
    if (word > this.sign) return this.invalid();
    const square = this.size(word) * this.one;
    const scale = BigInt(Math.max(2 * square.toString(16).length - 64, 0));
    const guess = BigInt(Math.floor(Math.sqrt(Number(square >> (2n * scale))))) << scale;
    return this.round((halves, times) => 4n * times * times * square - halves * halves, guess, false, mode, control);
  }

  compare(left: bigint, right: bigint, signaling: bigint): Record<string, bigint> {
    const unordered = this.isNan(left) || this.isNan(right);
    const isInvalid = signaling ? unordered : this.isSignaling(left) || this.isSignaling(right);
    const difference = this.value(left) - this.value(right);
    return {
      lt: BigInt(!unordered && difference < 0n),
      eq: BigInt(!unordered && difference === 0n),
      gt: BigInt(!unordered && difference > 0n),
      unordered: BigInt(unordered),
      exceptionFlags: isInvalid ? FLAGS.invalid : 0n,
    };
  }

  toInteger(word: bigint, width: number, isSigned: bigint): bigint {
    const count = 2n ** BigInt(width);
    const least = isSigned ? -count / 2n : 0n;
    const most = least + count - 1n;
    if (this.isNan(word)) return most;
    const whole = this.isInfinite(word) ? (word < this.sign ? most : least) : this.value(word) / this.one;
    return ((whole < least ? least : whole > most ? most : whole) + count) % count;
  }

  fromInteger(word: bigint, width: number, isSigned: bigint): bigint {
    const count = 2n ** BigInt(width);
    const isNegative = isSigned === 1n && 2n * word >= count;
    return this.ratio((isNegative ? count - word : word) * this.one, 1n, isNegative, MODES.nearestEven, 0n).out;
  }
}
