/** Between IEEE-754 words and text. */
import { floatBits, parseDecimal } from "../../../compiler/ir/ieee754.js";

/** The words that JSON has no number for. */
export const NAMED_FLOATS: Readonly<Record<32 | 64, ReadonlyMap<string, bigint>>> = {
  32: new Map([
    ["Infinity", 0x7f80_0000n],
    ["-Infinity", 0xff80_0000n],
    ["NaN", 0x7fc0_0000n],
  ]),
  64: new Map([
    ["Infinity", 0x7ff0_0000_0000_0000n],
    ["-Infinity", 0xfff0_0000_0000_0000n],
    ["NaN", 0x7ff8_0000_0000_0000n],
  ]),
};

export function floatValue(word: bigint, width: 32 | 64): number {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, word);
  return width === 32 ? view.getFloat32(4) : view.getFloat64(0);
}

function shortestSingle(value: number, word: bigint): number {
  for (let digits = 1; digits < 9; digits++) {
    const text = value.toPrecision(digits);
    const exact = parseDecimal(text);
    if (exact && floatBits(exact, 32) === word) return Number(text);
  }
  return Number(value.toPrecision(9));
}

/** The shortest text that reads back as the same bits. */
export function floatText(word: bigint, width: 32 | 64): string {
  const value = floatValue(word, width);
  if (!Number.isFinite(value)) {
    // A NaN other than the usual one would lose its payload under that name.
    return [...NAMED_FLOATS[width]].find(([, bits]) => bits === word)?.[0] ?? `0x${word.toString(16)}`;
  }
  if (value === 0) return word === 0n ? "0.0" : "-0.0";
  const text = String(width === 32 ? shortestSingle(value, word) : value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}
