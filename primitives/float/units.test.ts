import { expect, test } from "vitest";
import { drawInputs, unitsFor } from "../../suites/support/floats/units.js";
import { failuresOf } from "../../suites/support/primitives/run-trials.js";
import { RESET } from "../../suites/support/primitives/trial.js";
import { compile } from "../../toolkit/host/index.js";
import { Random } from "../../toolkit/simulation/random-programs/random.js";

/** Each with an integer width, and how many results of each unit to check. */
const FORMATS = [
  [[4, 4], 8, 300],
  [[8, 24], 32, 60],
  [[11, 53], 64, 40],
  [[2, 2], 1, 30],
  [[2, 9], 70, 30],
  [[9, 2], 3, 30],
  [[15, 113], 130, 8],
];

const zeros = (outputs) => Object.fromEntries(Object.keys(outputs).map((name) => [name, 0n]));

/** New inputs in every cycle, with `go` and `reset` at random. */
function twoCycleTrial(unit, count, random) {
  const cycles = [RESET];
  let [held, goes] = [undefined, 0];
  for (let cycle = 0; cycle < 2 * count; cycle++) {
    const inputs = drawInputs(unit, random);
    const result = unit.judge(inputs);
    const [go, reset] = [random.chance(0.7), cycle === 2 * count - 4];
    const outputs = unit.primitive === "std_intToFp" ? result : (held ?? zeros(result));
    cycles.push({
      inputs: { ...inputs, go: BigInt(go), reset: BigInt(reset) },
      outputs: { ...outputs, done: BigInt(goes >= 2) },
    });
    [held, goes] = reset ? [undefined, 0] : go ? [result, goes + 1] : [held, 0];
  }
  return { ...unit, cycles };
}

/** Calls that follow at once, after a rest, or after a `go` that stayed high too long. Only the first inputs count. */
function dividerTrial(unit, count, random) {
  const cycles = [RESET];
  let outputs = { out: 0n, exceptionFlags: 0n, done: 0n };
  const drive = (inputs, go) => {
    cycles.push({ inputs: { ...inputs, go }, outputs });
    outputs = { ...outputs, done: 0n };
  };
  const noise = drawInputs(unit, random);
  for (let call = 0; call < count; call++) {
    const inputs = drawInputs(unit, random);
    for (let edge = 1; edge <= 32; edge++) {
      drive(edge === 1 ? inputs : noise, 1n);
      if (edge >= 31) outputs = { ...unit.judge(inputs), done: BigInt(edge === 32) };
    }
    for (const go of random.pick([[], [0n], [1n, 0n], [1n, 1n, 0n, 0n]])) drive(noise, go);
  }
  for (let rest = 0; rest < 40; rest++) drive(noise, 0n);
  return { ...unit, cycles };
}

test("each unit gives the judge's answers in the right cycles, in formats large and small", () => {
  const random = new Random(7);
  const trials = FORMATS.flatMap(([format, intWidth, count]) =>
    unitsFor(format, intWidth).map((unit) => (unit.latency === 2 ? twoCycleTrial : dividerTrial)(unit, count, random)),
  );
  expect(failuresOf(trials)).toEqual([]);
});

test.each([
  ["addFN(8, 23, 32)", "unit has an exponent of 8 bits and a significand of 23, which make 31 bits and not 32"],
  ["intToFp(32, 11, 53, 32)", "which make 64 bits and not 32"],
  ["mulFN(7, 1, 8)", "unit needs an exponent and a significand of at least 2 bits each"],
])("std_%s is refused", (type, message) => {
  const text = `import "primitives/float/${type.split("(")[0]}.futil";
    component main() -> () { cells { unit = std_${type}; } wires {} control {} }`;
  expect(() => compile({ name: "p.futil", text }, [], { cwd: "/" })).toThrow(message);
});
