import { expect, test } from "vitest";
import { DECLARATIONS } from "../suites/support/primitives/declarations.js";
import { edgeValues, operandPairs, Random, WIDTHS } from "../suites/support/primitives/operands.js";
import { failuresOf } from "../suites/support/primitives/run-trials.js";
import type { Trial } from "../suites/support/primitives/trial.js";

type Operator = (left: bigint, right: bigint, width: number) => bigint | boolean | undefined;

const signed =
  (operator: Operator): Operator =>
  (left, right, width) =>
    operator(BigInt.asIntN(width, left), BigInt.asIntN(width, right), width);
const shiftDistance = (right: bigint, width: number) => (right < width ? right : BigInt(width));

const add: Operator = (left, right) => left + right;
const subtract: Operator = (left, right) => left - right;
const multiply: Operator = (left, right) => left * right;
const divide: Operator = (left, right) => (right === 0n ? undefined : left / right);
const remainder: Operator = (left, right) => (right === 0n ? undefined : left % right);
const shiftLeft: Operator = (left, right, width) => left << shiftDistance(right, width);
const greater: Operator = (left, right) => left > right;
const less: Operator = (left, right) => left < right;
const equal: Operator = (left, right) => left === right;
const unequal: Operator = (left, right) => left !== right;
const atLeast: Operator = (left, right) => left >= right;
const atMost: Operator = (left, right) => left <= right;

const OPERATORS: Record<string, Operator> = {
  std_add: add,
  std_sub: subtract,
  std_and: (left, right) => left & right,
  std_or: (left, right) => left | right,
  std_xor: (left, right) => left ^ right,
  std_lsh: shiftLeft,
  std_rsh: (left, right, width) => left >> shiftDistance(right, width),
  std_gt: greater,
  std_lt: less,
  std_eq: equal,
  std_neq: unequal,
  std_ge: atLeast,
  std_le: atMost,
  std_sadd: signed(add),
  std_ssub: signed(subtract),
  std_slsh: shiftLeft,
  std_srsh: (left, right, width) => BigInt.asIntN(width, left) >> shiftDistance(right, width),
  std_sgt: signed(greater),
  std_slt: signed(less),
  std_seq: signed(equal),
  std_sneq: signed(unequal),
  std_sge: signed(atLeast),
  std_sle: signed(atMost),
  std_fp_add: add,
  std_fp_sub: subtract,
  std_fp_gt: greater,
  std_fp_sadd: signed(add),
  std_fp_ssub: signed(subtract),
  std_fp_sgt: signed(greater),
  std_fp_slt: signed(less),
  std_unsyn_mult: multiply,
  std_unsyn_div: divide,
  std_unsyn_mod: remainder,
  std_unsyn_smult: signed(multiply),
  std_unsyn_sdiv: signed(divide),
  std_unsyn_smod: signed(remainder),
};

function operatorTrials(width: number): Trial[] {
  const random = new Random();
  const shifts = [width - 1, width, width + 1, 2 ** 32].map((distance) => [
    random.bits(width),
    BigInt.asUintN(width, BigInt(distance)),
  ]);
  const pairs = [...operandPairs(width, 60), ...shifts];
  return Object.entries(OPERATORS).map(([primitive, operator]) => ({
    primitive,
    parameters: [width, width >> 1, width - (width >> 1)],
    cycles: pairs.map(([left, right]) => {
      const result = operator(left, right, width);
      return { inputs: { left, right }, outputs: { out: result === undefined ? undefined : BigInt(result) } };
    }),
  }));
}

function wiringTrials(width: number): Trial[] {
  const random = new Random();
  const values = [...edgeValues(width), ...Array.from({ length: 12 }, () => random.bits(width))];
  const unary = (primitive: string, parameters: Trial["parameters"], model: (value: bigint) => bigint): Trial => ({
    primitive,
    parameters,
    cycles: values.map((value) => ({ inputs: { in: value }, outputs: { out: model(value) } })),
  });
  const bitSlice = (start: number, end: number, outWidth: number) =>
    unary(
      "std_bit_slice",
      [width, start, end, outWidth],
      (value) => (value % 2n ** BigInt(end + 1)) / 2n ** BigInt(start),
    );
  const middle = width >> 1;
  return [
    unary("std_wire", [width], (value) => value),
    unary("std_not", [width], (value) => -1n - value),
    ...WIDTHS.filter((narrow) => narrow <= width).map((narrow) =>
      unary("std_slice", [width, narrow], (value) => value),
    ),
    ...WIDTHS.filter((wide) => wide >= width).flatMap((wide) => [
      unary("std_pad", [width, wide], (value) => value),
      unary("std_signext", [width, wide], (value) => BigInt.asIntN(width, value)),
    ]),
    bitSlice(0, width - 1, width),
    bitSlice(middle, middle, 1),
    bitSlice(middle, width, width - middle),
    bitSlice(0, middle, width),
    bitSlice(middle, width - 1, 1),
    ...values
      .slice(0, 8)
      .flatMap((constant) => [
        unary("std_const_mult", [width, constant], (value) => value * constant),
        { primitive: "std_const", parameters: [width, constant], cycles: [{ inputs: {}, outputs: { out: constant } }] },
      ]),
    ...WIDTHS.map((rightWidth) => ({
      primitive: "std_cat",
      parameters: [width, rightWidth, width + rightWidth],
      cycles: values.map((left) => {
        const right = random.bits(rightWidth);
        return { inputs: { left, right }, outputs: { out: left * 2n ** BigInt(rightWidth) + right } };
      }),
    })),
    {
      primitive: "std_mux",
      parameters: [width],
      cycles: operandPairs(width, 10).flatMap(([tru, fal]) => [
        { inputs: { cond: 1n, tru, fal }, outputs: { out: tru } },
        { inputs: { cond: 0n, tru, fal }, outputs: { out: fal } },
      ]),
    },
    { primitive: "undef", parameters: [width], cycles: [{ inputs: {}, outputs: { out: "x" } }] },
  ];
}

/** -1.5 in single and in double precision. */
const FLOAT_TRIALS: Trial[] = [
  { width: 32, pattern: 0xbfc0_0000n },
  { width: 64, pattern: 0xbff8_0000_0000_0000n },
].map(({ width, pattern }) => ({
  primitive: "std_float_const",
  parameters: [0, width, pattern],
  cycles: [{ inputs: {}, outputs: { out: pattern } }],
}));

test("two-operand operators agree with bigint arithmetic", () => {
  expect(failuresOf(WIDTHS.flatMap(operatorTrials))).toEqual([]);
});

test("constants, slices, extensions and selectors give the right bits", () => {
  expect(failuresOf([...WIDTHS.flatMap(wiringTrials), ...FLOAT_TRIALS])).toEqual([]);
});

test("no combinational primitive lacks a model", () => {
  const modelled = new Set([...operatorTrials(7), ...wiringTrials(7), ...FLOAT_TRIALS].map((trial) => trial.primitive));
  expect(DECLARATIONS.filter(({ name, combinational }) => combinational && !modelled.has(name))).toEqual([]);
});

test("a wrong expectation is reported with its cycle and inputs", () => {
  const cycles = [{ inputs: { left: 2n, right: 2n }, outputs: { out: 5n } }];
  expect(failuresOf([{ primitive: "std_add", parameters: [4], cycles }])).toEqual([
    "std_add(4), cycle 0: out is 4, expected 5, with left=2 right=2",
  ]);
});
