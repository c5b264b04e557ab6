/** Constants to any precision. Each is a whole number of units of 2^-bits, rounded to the nearest. */

/** More than the rounding of any series here can use up. */
const SPARE = 32n;

function rounded(value: bigint, extra: bigint): bigint {
  return (value + (1n << (extra - 1n))) >> extra;
}

/** 1/0!, 1/1! and so on to 1/degree!, or to the last one that does not round to zero. */
export function seriesCoefficients(degree: number, bits: number): bigint[] {
  const coefficients: bigint[] = [];
  for (let term = 1n << (BigInt(bits) + SPARE); coefficients.length <= degree && rounded(term, SPARE) > 0n; ) {
    coefficients.push(rounded(term, SPARE));
    term /= BigInt(coefficients.length);
  }
  return coefficients;
}

/** e^power, for a whole power of either sign. */
export function powerOfE(power: number, bits: number): bigint {
  const [size, unit] = [BigInt(Math.abs(power)), BigInt(bits) + SPARE + 2n * BigInt(Math.abs(power))];
  let sum = 0n;
  for (let term = 1n << unit, index = 1n; term > 0n; term = (term * size) / index++) sum += term;
  return rounded(power < 0 ? (1n << (2n * unit)) / sum : sum, unit - BigInt(bits));
}

/** `factor` times ln(1 + 2^-shift), which is 2 atanh(1 / (2^(shift + 1) + 1)). With a shift of 0, that is ln 2. */
export function logOfOnePlus(shift: number, bits: number, factor = 1): bigint {
  const divisor = (2n << BigInt(shift)) + 1n;
  let sum = 0n;
  for (
    let power = (2n << (BigInt(bits) + SPARE)) / divisor, index = 1n;
    power > 0n;
    power /= divisor ** 2n, index += 2n
  )
    sum += power / index;
  return rounded(sum * BigInt(factor), SPARE);
}
