import { expect, test } from "vitest";
import { handshakeCycles } from "../suites/support/primitives/handshake.js";
import {
  edgeValues,
  FIXED_POINT_FORMATS,
  fixedPointParameters,
  Random,
  WIDTHS,
} from "../suites/support/primitives/operands.js";
import { failuresOf } from "../suites/support/primitives/run-trials.js";
import type { Trial } from "../suites/support/primitives/trial.js";

/** Newton's method, which shares nothing with the hardware's digit by digit one. */
function floorRoot(value: bigint): bigint {
  let root = value;
  while (root * root > value) root = (root + value / root) / 2n;
  return root;
}

function radicands(width: number): bigint[] {
  if (width <= 7) return Array.from({ length: 2 ** width }, (_, value) => BigInt(value));
  const random = new Random();
  const samples = Array.from({ length: 5 }, () => random.operand(width) | 1n);
  return [
    ...edgeValues(width),
    ...samples.flatMap((value) => [value, floorRoot(value) ** 2n, floorRoot(value) ** 2n - 1n]),
  ];
}

function rootTrial(primitive: string, width: number, fraction: number): Trial {
  const jobs = radicands(width).map((value) => ({
    operands: { in: value },
    results: { out: floorRoot(value << BigInt(fraction)) },
    latency: 1 + Math.ceil((width + fraction) / 4),
  }));
  const cycles = handshakeCycles({ width, resultsAfterReset: { out: 0n }, holdsWhileBusy: true }, jobs);
  return { primitive, parameters: fixedPointParameters(width, fraction), cycles };
}

test("sqrt rounds down and holds its root until the next one", () => {
  expect(failuresOf([...WIDTHS, 4, 31].map((width) => rootTrial("sqrt", width, 0)))).toEqual([]);
});

test("fp_sqrt keeps the binary point in place", () => {
  expect(failuresOf(FIXED_POINT_FORMATS.map(({ width, fraction }) => rootTrial("fp_sqrt", width, fraction)))).toEqual(
    [],
  );
});
