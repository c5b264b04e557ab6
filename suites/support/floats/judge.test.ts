import { expect, test } from "vitest";
import { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { Judge, MODES } from "./judge.js";
import { unitsFor } from "./units.js";

const view = new DataView(new ArrayBuffer(8));
const SINGLE = {
  format: [8, 24],
  toNumber: (word) => {
    view.setUint32(0, Number(word));
    return view.getFloat32(0);
  },
  // A double has more than twice a single's digits, so rounding these operations twice does no harm.
  narrow: Math.fround,
};
const DOUBLE = {
  format: [11, 53],
  toNumber: (word) => {
    view.setBigUint64(0, word);
    return view.getFloat64(0);
  },
  narrow: (value) => value,
};

test.each([SINGLE, DOUBLE])(
  "the judge agrees with JavaScript in the format $format",
  ({ format, toNumber, narrow }) => {
    const judge = new Judge(format);
    const random = new Random(1);
    const units = unitsFor(format, 32);
    const nearest = [MODES.nearestEven, 0n];
    const wrong = [];
    for (let count = 0; count < Number(process.env.FLOAT_RUNS ?? 1500); count++) {
      const { left, right } = units[count % 3].drawOperands(random);
      const [a, b] = [left, right].map(toNumber);
      const integer = units[5].drawOperands(random).in;
      const { lt, eq, gt } = judge.compare(left, right, 0n);
      const pairs = [
        [toNumber(judge.add(left, right, 0n, ...nearest).out), narrow(a + b)],
        [toNumber(judge.add(left, right, 1n, ...nearest).out), narrow(a - b)],
        [toNumber(judge.multiply(left, right, ...nearest).out), narrow(a * b)],
        [toNumber(judge.divide(left, right, ...nearest).out), narrow(a / b)],
        [toNumber(judge.squareRoot(left, ...nearest).out), narrow(Math.sqrt(a))],
        [toNumber(judge.fromInteger(integer, 32, 1n)), narrow(Number(integer) | 0)],
        [toNumber(judge.fromInteger(integer, 32, 0n)), narrow(Number(integer))],
        [Number(judge.toInteger(left, 32, 1n)) | 0, Math.max(-(2 ** 31), a < 2 ** 31 ? a : 2 ** 31 - 1) | 0],
        [`${lt}${eq}${gt}`, [a < b, a === b, a > b].map(Number).join("")],
      ];
      const index = pairs.findIndex(([found, expected]) => !Object.is(found, expected));
      if (index >= 0) wrong.push({ a, b, integer, index });
    }
    expect(wrong).toEqual([]);
  },
);

test("the judge gives the other modes and the flags that were worked out on paper", () => {
  const judge = new Judge([8, 24]);
  const inEachMode = (operate) => Object.values(MODES).map((mode) => Number(operate(mode).out));
  const [one, three, halfUlp, largest, leastNormal] = [0x3f800000n, 0x40400000n, 0x33800000n, 0x7f7fffffn, 0x800000n];
  // The order is nearest even, toward zero, down, up, nearest away, odd.
  expect(
    inEachMode((mode) => judge.divide(judge.sign + one, three, mode, 0n)).map((word) => word - 0xbeaaaaaa),
  ).toEqual([1, 0, 1, 0, 1, 1]);
  expect(inEachMode((mode) => judge.add(one, halfUlp, 0n, mode, 0n)).map((word) => word - 0x3f800000)).toEqual([
    0, 0, 0, 1, 1, 1,
  ]);
  expect(inEachMode((mode) => judge.add(largest, largest, 0n, mode, 0n)).map((word) => word - 0x7f7fffff)).toEqual([
    1, 0, 0, 1, 1, 0,
  ]);
  expect(inEachMode((mode) => judge.add(one, one, 1n, mode, 0n))).toEqual([0, 0, 0x80000000, 0, 0, 0]);
  expect(
    [
      judge.add(judge.infinity, judge.infinity, 1n, 0n, 0n),
      judge.divide(one, 0n, 0n, 0n),
      judge.multiply(largest, three, 1n, 0n),
      judge.divide(leastNormal, three, 0n, 0n),
      judge.divide(leastNormal, 0x40000000n, 0n, 0n),
      // (1 + 2^-23) * (1 - 2^-23) is 1 - 2^-46, so this product is tiny only before it is rounded.
      judge.multiply(one + 1n, leastNormal - 1n, 0n, 0n),
      judge.multiply(one + 1n, leastNormal - 1n, 0n, 1n),
      // 1 - 2^-24 needs only 24 bits, so this one is tiny either way, though it rounds to a normal number.
      judge.multiply(one - 1n, leastNormal, 0n, 1n),
    ].map(({ exceptionFlags }) => exceptionFlags.toString(2).padStart(5, "0")),
  ).toEqual(["10000", "01000", "00101", "00011", "00000", "00011", "00001", "00011"]);
});
