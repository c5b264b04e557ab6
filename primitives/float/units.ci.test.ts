import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { sweep } from "../../suites/support/floats/sweep.js";
import { drawInputs, everyInput, unitsFor } from "../../suites/support/floats/units.js";
import { declarationOf } from "../../suites/support/primitives/declarations.js";
import { Random } from "../../toolkit/simulation/random-programs/random.js";

/** FLOAT_SWEEP=1 tries every 8-bit input, and a million others for each unit. */
const IS_WHOLE = Boolean(process.env.FLOAT_SWEEP);
const [SIMULATOR, STRIDE, DRAWS] = IS_WHOLE ? ["verilator", 1, 500_000] : ["icarus", 997, 500];

function* drawn(unit) {
  const random = new Random(unit.parameters[1]);
  for (let count = 0; count < DRAWS; count++) yield drawInputs(unit, random);
}

describe("each unit agrees with the judge", { timeout: 3_600_000 }, () => {
  test.each(unitsFor([4, 4], 8))("$primitive in an 8-bit format", (unit) => {
    const stride = "in" in unit.operands ? 1 : STRIDE;
    const words = Object.values(unit.operands).reduce((product, width) => product * 2 ** width, 1);
    const all = Object.values(unit.settings).reduce((product, values) => product * values.length, words);
    expect(sweep(unit, everyInput(unit, stride), SIMULATOR)).toBe(Math.ceil(all / stride));
  });

  test.each([...unitsFor([8, 24], 32), ...unitsFor([11, 53], 64)])("$primitive $parameters", (unit) => {
    expect(sweep(unit, drawn(unit), SIMULATOR)).toBe(DRAWS);
  });
});

test.each(unitsFor([5, 11], 16))("Verilator's lint and Yosys accept $primitive", ({ primitive, parameters }) => {
  const { verilogPath, parameters: names } = declarationOf(primitive);
  const settings = names.map((name, index) => [name, parameters[index]]);
  const overrides = settings.map(([name, value]) => `-G${name}=${value}`);
  execFileSync("verilator", ["--lint-only", "--top-module", primitive, ...overrides, verilogPath]);
  const script = `read_verilog -sv ${JSON.stringify(verilogPath)}; chparam ${settings.map(([name, value]) => `-set ${name} ${value}`).join(" ")} ${primitive}; synth -noabc -flatten -top ${primitive}; check -assert; stat`;
  const report = execFileSync("yosys", ["-p", script], { encoding: "utf8" });
  expect(report).toMatch(/\$_S?DFF\w+ +\d/);
  expect(report).not.toMatch(/\$_DLATCH_\w+ +\d/);
});
