import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { floatBits, parseDecimal, scaleAndRound } from "./ieee754.js";

const SEEDED = { seed: 754, numRuns: 2000 };
const view = new DataView(new ArrayBuffer(8));
const bitsOf = (text, width) => floatBits(parseDecimal(text), width);

function doubleBits(value) {
  view.setFloat64(0, value);
  return view.getBigUint64(0);
}

function singleBits(value) {
  view.setFloat32(0, Math.fround(value));
  return BigInt(view.getUint32(0));
}

/** Every digit of `significand` × 2^`exponent`, since 2^-n is 5^n × 10^-n. */
const exactly = (significand, exponent) =>
  exponent >= 0 ? `${significand << BigInt(exponent)}` : `${significand * 5n ** BigInt(-exponent)}e${exponent}`;

describe("floatBits", () => {
  test("agrees with JavaScript's own reading of up to 20 digits, which is exact", () => {
    const digits = fc.bigInt({ min: 0n, max: 10n ** 20n - 1n });
    fc.assert(
      fc.property(fc.constantFrom("", "-"), digits, fc.integer({ min: -345, max: 310 }), (sign, whole, power) => {
        const text = `${sign}${whole}e${power}`;
        expect(bitsOf(text, 64)).toBe(doubleBits(Number(text)));
      }),
      SEEDED,
    );
  });

  test("rounds a double to 32 bits as Math.fround does", () => {
    // Significands of 25 bits are often ties.
    const significand = fc.oneof(fc.bigInt({ min: 0n, max: 2n ** 25n }), fc.bigInt({ min: 0n, max: 2n ** 53n }));
    fc.assert(
      fc.property(significand, fc.integer({ min: -205, max: 110 }), (whole, exponent) => {
        expect(bitsOf(exactly(whole, exponent), 32)).toBe(singleBits(Number(whole) * 2 ** exponent));
      }),
      SEEDED,
    );
  });

  test("rounds once", () => {
    // 1 + 2^-24 is half way between two numbers. A double cannot see the 2^-80 that breaks the tie.
    expect(bitsOf(exactly(2n ** 24n + 1n, -24), 32)).toBe(0x3f800000n);
    expect(bitsOf(exactly(2n ** 80n + 2n ** 56n + 1n, -80), 32)).toBe(0x3f800001n);
  });

  test.each([
    ["-0.0", 0x80000000n],
    ["-1.5", 0xbfc00000n],
    [exactly(1n, -149), 1n],
    [exactly(1n, -150), 0n],
    [exactly(2n ** 24n - 1n, -150), 0x00800000n],
    [exactly(2n ** 24n - 1n, 104), 0x7f7fffffn],
    [exactly(2n ** 25n - 1n, 103), 0x7f800000n],
    ["-1e99999999999", 0xff800000n],
    ["1e-99999999999", 0n],
  ])("edge case %#", (text, bits) => expect(bitsOf(text, 32)).toBe(bits));
});

test.each(["", "-", ".", "e3", "1e", "1.2.3", "0x10", "NaN", " 1"])("parseDecimal refuses %j", (text) => {
  expect(parseDecimal(text)).toBeUndefined();
});

test.each([
  ["2.5", 0, 2n],
  ["3.5", 0, 4n],
  ["-0.3", 4, 5n],
  ["20", -3, 2n],
])("scaleAndRound takes %s times 2^%i to %s", (text, shift, rounded) => {
  expect(scaleAndRound(parseDecimal(text), shift)).toBe(rounded);
});
