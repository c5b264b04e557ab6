/** From a number's text to a word's bits, never by way of a double. */
import { floatBits, parseDecimal, scaleAndRound } from "../../../compiler/ir/ieee754.js";
import { floatValue, NAMED_FLOATS } from "./floats.js";
import { describeFormat, isFloatWidth, limitsOf, type NumberFormat } from "./number-format.js";
import { wordText } from "./word-text.js";

/** Why a text is no word of a format. `problem` completes "the value, which …". */
export interface WordProblem {
  readonly problem: string;
  readonly help: string;
}

const BIT_PATTERN = /^0(?:x[0-9a-f]+|b[01]+)$/i;

const NOT_A_NUMBER: WordProblem = {
  problem: "is not a number",
  help: 'write a number, or a string such as "-1.5", "0x1f" or "0b101"',
};

function tooLarge(format: NumberFormat, help: string): WordProblem {
  return { problem: `does not fit ${describeFormat(format)}`, help };
}

function parseFloatWord(text: string, format: NumberFormat, width: 32 | 64): bigint | WordProblem {
  const value = parseDecimal(text);
  if (!value) return NAMED_FLOATS[width].get(text) ?? NOT_A_NUMBER;
  const word = floatBits(value, width);
  if (Number.isFinite(floatValue(word, width))) return word;
  return tooLarge(format, 'use a smaller value, or "Infinity" or "-Infinity"');
}

function wordOfUnits(units: bigint, format: NumberFormat): bigint | WordProblem {
  const { least, most } = limitsOf(format);
  if (units >= least && units <= most) return BigInt.asUintN(format.width, units);
  const range = `use a value from ${wordText(least, format)} to ${wordText(most, format)}`;
  return tooLarge(format, units < 0n && !format.isSigned ? `set "is_signed" to true, or ${range}` : range);
}

/** A decimal is a value, rounded to the nearest that the format holds. `0x…` and `0b…` are the bits themselves. */
export function parseWord(text: string, format: NumberFormat): bigint | WordProblem {
  const { type, width, fractionBits } = format;
  if (BIT_PATTERN.test(text)) {
    const word = BigInt(text);
    return word >> BigInt(width) === 0n ? word : tooLarge(format, `use at most ${width} bits`);
  }
  if (type === "ieee754_float" && isFloatWidth(width)) return parseFloatWord(text, format, width);
  if (/^-?\d+$/.test(text)) return wordOfUnits(BigInt(text) << BigInt(fractionBits), format);
  const value = parseDecimal(text);
  if (!value) return NOT_A_NUMBER;
  if (type === "bitnum" && value.numerator % value.denominator !== 0n)
    return { problem: "is not a whole number", help: 'round it, or use the "numeric_type" "fixed_point"' };
  const magnitude = scaleAndRound(value, fractionBits);
  return wordOfUnits(value.isNegative ? -magnitude : magnitude, format);
}
