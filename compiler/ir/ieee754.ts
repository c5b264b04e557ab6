const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** No format here reaches past 10^±20000, so a larger exponent need not be computed to be refused or rounded. */
const LARGEST_EXPONENT = 100_000;

export interface Fraction {
  readonly isNegative: boolean;
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** The exact value of a number such as `-1.5e3`. */
export function parseDecimal(text: string): Fraction | undefined {
  const [, sign, whole, decimals = "", power] = DECIMAL.exec(text) ?? [];
  if (!whole && !decimals) return undefined;
  const exponent = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Number(power ?? 0))) - decimals.length;
  return {
    isNegative: sign === "-",
    numerator: BigInt(whole + decimals) * 10n ** BigInt(Math.max(exponent, 0)),
    denominator: 10n ** BigInt(Math.max(-exponent, 0)),
  };
}

/** The magnitude of `value` times 2^`shift`, rounded to the nearest integer, and a tie to the even one. */
export function scaleAndRound(value: Fraction, shift: number): bigint {
  const numerator = value.numerator << BigInt(Math.max(shift, 0));
  const denominator = value.denominator << BigInt(Math.max(-shift, 0));
  const quotient = numerator / denominator;
  const twiceRest = 2n * (numerator % denominator);
  return twiceRest > denominator || (twiceRest === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** The nearest IEEE-754 number, as bits. It rounds once, where going through a double would round twice. */
export function floatBits(value: Fraction, width: 32 | 64): bigint {
  const [fractionBits, bias] = width === 32 ? [23, 127] : [52, 1023];
  const sign = value.isNegative ? 1n << BigInt(width - 1) : 0n;
  const { numerator, denominator } = value;
  if (numerator === 0n) return sign;
  let exponent = numerator.toString(2).length - denominator.toString(2).length;
  if (numerator << BigInt(Math.max(-exponent, 0)) < denominator << BigInt(Math.max(exponent, 0))) exponent--;
  exponent = Math.max(exponent, 1 - bias);
  // The significand's leading one adds itself to the exponent field, which also covers subnormals and a carry.
  const bits = (BigInt(exponent + bias - 1) << BigInt(fractionBits)) + scaleAndRound(value, fractionBits - exponent);
  const infinity = BigInt(2 * bias + 1) << BigInt(fractionBits);
  return sign | (bits < infinity ? bits : infinity);
}
