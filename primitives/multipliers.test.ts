import { expect, test } from "vitest";
import {
  FIXED_POINT_FORMATS,
  fixedPointParameters,
  operandPairs,
  Random,
  WIDTHS,
} from "../suites/support/primitives/operands.js";
import { failuresOf } from "../suites/support/primitives/run-trials.js";
import { type Cycle, RESET, type Trial } from "../suites/support/primitives/trial.js";

interface Multiplier {
  readonly primitive: string;
  readonly width: number;
  readonly fraction: number;
}

const integer = (primitive: string): Multiplier[] => WIDTHS.map((width) => ({ primitive, width, fraction: 0 }));
const fixedPoint = (primitive: string): Multiplier[] => FIXED_POINT_FORMATS.map((format) => ({ primitive, ...format }));

function product({ primitive, width, fraction }: Multiplier, left: bigint, right: bigint): bigint {
  const read = primitive.includes("smult") ? BigInt.asIntN : BigInt.asUintN;
  return (read(width, left) * read(width, right)) >> BigInt(fraction);
}

function goDoneTrial(multiplier: Multiplier): Trial {
  const { primitive, width, fraction } = multiplier;
  const random = new Random();
  const cycles = [RESET];
  let [out, latched, edgesWithGo] = [0n, 0n, 0];
  const drive = (go: bigint, left: bigint, right: bigint, reset = 0n) => {
    cycles.push({ inputs: { go, left, right, reset }, outputs: { out, done: BigInt(edgesWithGo >= 2) } });
    if (reset) [out, latched, edgesWithGo] = [0n, 0n, 0];
    else if (go) [out, latched, edgesWithGo] = [latched, product(multiplier, left, right), edgesWithGo + 1];
    else [latched, edgesWithGo] = [0n, 0];
  };
  for (const [left, right] of operandPairs(width, 20)) {
    drive(1n, left, right);
    drive(1n, left, right);
    drive(random.flag(0.5), random.bits(width), random.bits(width));
  }
  for (let count = 0; count < 60; count++) {
    drive(random.flag(0.7), random.bits(width), random.bits(width), random.flag(0.1));
  }
  return { primitive, parameters: fixedPointParameters(width, fraction), cycles };
}

function pipelineTrial(multiplier: Multiplier): Trial {
  const { primitive, width, fraction } = multiplier;
  const random = new Random();
  const resets = primitive !== "pipelined_mult";
  const emptied = () => Array<bigint | undefined>(4).fill(resets ? 0n : undefined);
  const cycles: Cycle[] = resets ? [RESET] : [];
  let inFlight = emptied();
  for (const [index, [left, right]] of operandPairs(width, 80).entries()) {
    const stall = primitive === "stallable_mult" ? random.flag(0.3) : 0n;
    const reset = BigInt(resets && index % 50 === 49);
    cycles.push({ inputs: { left, right, stall, reset }, outputs: { out: inFlight[0] } });
    if (reset) inFlight = emptied();
    else if (!stall) inFlight = [...inFlight.slice(1), product(multiplier, left, right)];
  }
  return { primitive, parameters: fixedPointParameters(width, fraction), cycles };
}

test("multipliers with go answer after two edges and hold without go", () => {
  const multipliers = [
    ...integer("std_mult_pipe"),
    ...integer("std_smult_pipe"),
    ...fixedPoint("std_fp_mult_pipe"),
    ...fixedPoint("std_fp_smult_pipe"),
  ];
  expect(failuresOf(multipliers.map(goDoneTrial))).toEqual([]);
});

test("pipelined multipliers answer after four edges that are not stalled", () => {
  const multipliers = [...integer("pipelined_mult"), ...integer("stallable_mult"), ...fixedPoint("pipelined_fp_smult")];
  expect(failuresOf(multipliers.map(pipelineTrial))).toEqual([]);
});
