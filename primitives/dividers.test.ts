import { expect, test } from "vitest";
import { handshakeCycles, type Job } from "../suites/support/primitives/handshake.js";
import {
  FIXED_POINT_FORMATS,
  fixedPointParameters,
  operandPairs,
  WIDTHS,
} from "../suites/support/primitives/operands.js";
import { failuresOf } from "../suites/support/primitives/run-trials.js";
import type { Trial } from "../suites/support/primitives/trial.js";

function dividerTrial(primitive: string, width: number, fraction: number, pairs: readonly bigint[][]): Trial {
  const read = primitive.includes("sdiv") ? BigInt.asIntN : BigInt.asUintN;
  const jobs = pairs.map(([left, right]): Job => {
    const [dividend, divisor] = [read(width, left), read(width, right)];
    return {
      operands: { left, right },
      latency: left === 0n ? 1 : 1 + Math.ceil((width + fraction) / 2),
      results:
        divisor === 0n
          ? {}
          : {
              out_quotient: (dividend << BigInt(fraction)) / divisor,
              out_remainder: ((dividend % divisor) + divisor) % divisor,
            },
    };
  });
  const unit = { width, resultsAfterReset: { out_quotient: 0n, out_remainder: 0n }, holdsWhileBusy: false };
  return { primitive, parameters: fixedPointParameters(width, fraction), cycles: handshakeCycles(unit, jobs) };
}

const ALL_FOUR_BIT_PAIRS = Array.from({ length: 256 }, (_, pair) => [BigInt(pair >> 4), BigInt(pair & 15)]);

test.each(["std_div_pipe", "std_sdiv_pipe"])("%s divides two bits a cycle", (primitive) => {
  const trials = WIDTHS.map((width) => dividerTrial(primitive, width, 0, operandPairs(width, 40)));
  expect(failuresOf([...trials, dividerTrial(primitive, 4, 0, ALL_FOUR_BIT_PAIRS)])).toEqual([]);
});

test.each(["std_fp_div_pipe", "std_fp_sdiv_pipe"])("%s scales the quotient but not the remainder", (primitive) => {
  const trials = [
    ...FIXED_POINT_FORMATS.map(({ width, fraction }) =>
      dividerTrial(primitive, width, fraction, operandPairs(width, 18)),
    ),
    ...[2, 3].map((fraction) => dividerTrial(primitive, 4, fraction, ALL_FOUR_BIT_PAIRS)),
  ];
  expect(failuresOf(trials)).toEqual([]);
});
