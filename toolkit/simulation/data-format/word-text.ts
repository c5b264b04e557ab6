/** From a word's bits to the number that they stand for. */
import { floatText } from "./floats.js";
import { isFloatWidth, type NumberFormat } from "./number-format.js";

/** A word's bits as an unsigned integer, or undefined where a simulation left any of them unknown. */
export type Word = bigint | undefined;

export const UNDEFINED_MARK = "x";

/** `units` / 2^`fractionBits`, exactly. Below 1e-6 it takes an exponent, as existing golden files have it. */
function exactDecimal(units: bigint, fractionBits: number): string {
  if (units < 0n) return `-${exactDecimal(-units, fractionBits)}`;
  if (units === 0n || fractionBits === 0) return String(units);
  const scaled = String(units * 5n ** BigInt(fractionBits));
  const point = scaled.length - fractionBits;
  let end = scaled.length;
  while (end > point && scaled[end - 1] === "0") end--;
  const digits = scaled.slice(0, end);
  if (point <= -6) return `${digits[0]}${end > 1 ? "." : ""}${digits.slice(1)}E${point - 1}`;
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return end === point ? digits : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** A word as a person reads it. */
export function wordText(word: Word, { type, width, isSigned, fractionBits }: NumberFormat): string {
  if (word === undefined) return UNDEFINED_MARK;
  if (type === "ieee754_float" && isFloatWidth(width)) return floatText(word, width);
  return exactDecimal(isSigned ? BigInt.asIntN(width, word) : word, fractionBits);
}

/** A word as a JSON value. Fixed point is a string, so that no reader rounds it. */
export function wordJson(word: Word, format: NumberFormat): string {
  const text = wordText(word, format);
  return format.type === "fixed_point" || /[xNI]/.test(text) ? `"${text}"` : text;
}
