import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { dataGen } from "./command.js";

const PROGRAM = `import "primitives/memories/comb.futil";
component main() -> () {
  cells { @external A = comb_mem_d1(3, 200, 8); ref B = comb_mem_d2(32, 2, 4, 1, 2); inner = comb_mem_d1(8, 1, 1); }
  wires {}
  control {}
}`;
const LIKE =
  '{"B": {"data": [], "format": {"numeric_type": "fixed_point", "is_signed": true, "width": 32, "int_width": 8}}}';

const run = (flags, cwd = scratchFolder({ "p.futil": PROGRAM, "like.json": LIKE })) =>
  capture(dataGen, [...flags, "p.futil"], { cwd, env: {} });
const generate = async (...flags) => JSON.parse((await run(flags)).stdout);
const distinct = ({ data }) => [...new Set(data.flat())].sort((a, b) => a - b);

test("writes zeros for the external and ref memories", async () => {
  const format = (width) => ({ is_signed: false, numeric_type: "bitnum", width });
  const zeros = {
    A: { data: Array(200).fill(0), format: format(3) },
    B: { data: Array(2).fill([0, 0, 0, 0]), format: format(32) },
  };
  expect(await generate()).toEqual(zeros);
  expect(await generate("-r", "false", "-f", "false")).toEqual(zeros);
});

test("a random run prints the seed that repeats it", async () => {
  const first = await run(["-r"]);
  const seed = Number(/^seed: (\d+)\n$/.exec(first.stderr)[1]);
  expect(await run(["-r", "true", "--seed", `${seed}`])).toEqual({ status: 0, stdout: first.stdout, stderr: "" });
  expect((await run(["--seed", `${(seed + 1) % 2 ** 32}`])).stdout).not.toBe(first.stdout);
});

test.each([
  [[], [0, 1, 2, 3, 4, 5, 6, 7]],
  [
    ["--format", "A=signed"],
    [-4, -3, -2, -1, 0, 1, 2, 3],
  ],
  [
    ["--range", "5:100"],
    [5, 6, 7],
  ],
  [
    ["--range", "0:0", "--range", "A=-1.5:1.5", "--format", "signed"],
    [-1, 0, 1],
  ],
  [
    ["--format", "A=fixed:2", "--range", "A=0.3:1"],
    ["0.5", "0.75", "1"],
  ],
  [["--edges"], [0, 1, 7]],
  [
    ["--edges", "--format", "A=signed"],
    [-4, -1, 0, 1, 3],
  ],
])("%j draws from exactly %j", async (flags, values) => {
  expect(distinct((await generate("--seed", "1", ...flags)).A)).toEqual(values);
});

test("floats keep to their range", async () => {
  const { B } = await generate("--seed", "1", "--format", "B=float", "--range", "B=-8:-2");
  expect(B.format.numeric_type).toBe("ieee754_float");
  expect(distinct(B).filter((value) => value >= -8 && value <= -2)).toHaveLength(8);
});

test("the edges of floats include subnormals, infinities and NaNs", async () => {
  const text = PROGRAM.replace(/B = [^;]*/, "B = comb_mem_d1(32, 40, 6)");
  const { stdout } = await run(["--edges", "--seed", "1", "--format", "B=float"], scratchFolder({ "p.futil": text }));
  const magnitudes = [0, 1e-45, 1.1754942e-38, 1.1754944e-38, 0.99999994, 1, 1.0000001, 3.4028235e38];
  const named = ["Infinity", "-Infinity", "NaN", "0x7f800001", "0xffffffff"];
  expect(new Set(JSON.parse(stdout).B.data)).toEqual(
    new Set([...magnitudes.flatMap((each) => [each, -each]), ...named]),
  );
});

test("-f gives 16 fraction bits where they fit, and yields to --like and then --format", async () => {
  const fractions = async (...flags) => Object.values(await generate(...flags)).map(({ format }) => format.frac_width);
  expect(await fractions("-f", "true")).toEqual([1, 16]);
  expect(await fractions("-f", "--like", "like.json")).toEqual([1, 24]);
  expect(await fractions("--like", "like.json", "--format", "B=signed-fixed:5")).toEqual([undefined, 5]);
});

test("-o writes a file", async () => {
  const cwd = scratchFolder({ "p.futil": PROGRAM });
  expect((await run(["-o", "d.json"], cwd)).stdout).toBe("");
  expect(readFileSync(join(cwd, "d.json"), "utf8")).toBe((await run([])).stdout);
});

test.each([
  [["--format", "C=signed"], "no external memory named C"],
  [["--format", "A=float"], "its width is 3"],
  [["--format", "fixed:4"], "A cannot have 4 fraction bits"],
  [["--format", "hex"], "no format named hex"],
  [["--range", "9:1"], "is empty"],
  [["--range", "9"], "MIN:MAX"],
  [["--range", "8:9"], "no value in the range fits A"],
  [["--seed", "4294967296"], "below 2^32"],
  [["-o", "p.futil"], "would overwrite p.futil"],
])("%j is refused", async (flags, message) => {
  expect(await run(flags)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
});
