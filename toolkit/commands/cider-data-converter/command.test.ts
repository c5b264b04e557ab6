import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { ciderDataConverter } from "./command.js";

const memory = (data, numeric_type, more) => ({ data, format: { numeric_type, is_signed: true, width: 32, ...more } });
const DATA = JSON.stringify({
  a: memory([[1, -2, 300]], "bitnum"),
  f: memory([0.5], "ieee754_float"),
  q: memory([1.25, "-0.5"], "fixed_point", { frac_width: 4 }),
});

function project(files = {}) {
  const cwd = scratchFolder({ "p.data": DATA, ...files });
  const run = (line, stdin) => capture(ciderDataConverter, line.split(" "), { cwd, env: {}, stdin });
  return { cwd, run, read: (name) => readFileSync(join(cwd, name), "latin1") };
}

test("passes JSON through, to a target that it is given or works out", async () => {
  const { run, read } = project();
  for (const line of ["p.data", "--to cider", "-t data-dump", "--to JSON"])
    expect(await run(line, DATA)).toEqual({ status: 0, stdout: DATA, stderr: "" });
  await run("-o p.dump", DATA);
  expect(read("p.dump")).toBe(DATA);
  expect((await run("--to json --legacy-quotes", '{"1.5": [1, -2.5e-3, "0.5"]}')).stdout).toBe(
    '{"1.5": [1, "-2.5e-3", "0.5"]}',
  );
});

test("writes a folder of hex words, and reads it back", async () => {
  const { cwd, run, read } = project();
  await run("p.data --to verilog -o out");
  expect(["a", "f", "q"].map((name) => read(`out/${name}.dat`))).toEqual([
    "1\nfffffffe\n12c\n",
    "3f000000\n",
    "14\nfffffff8\n",
  ]);
  expect(read("out/header")).toContain(
    "\xa3dnameaajdimensions\xa1bD2\x82\x01\x03fformat\xa1fBitnum\xa2fsigned\xf5ewidth\x18\x20",
  );
  expect(JSON.parse((await run("out")).stdout)).toEqual({ a: [[1, -2, 300]], f: [0.5], q: [1.25, -0.5] });
  for (const [name, words] of Object.entries({ a: "// 0x0\r\n7 8 xx", f: "0", q: "1 2" }))
    writeFileSync(join(cwd, `out/${name}.out`), words);
  expect(JSON.parse((await run("out -e out --legacy-quotes")).stdout)).toEqual({
    a: [[7, 8, "x"]],
    f: ["0.0"],
    q: ["0.0625", "0.125"],
  });
  writeFileSync(join(cwd, "out/q.dat"), "1");
  expect((await run("out")).stderr).toContain("q.dat has 1 word, but the header says 2");
});

test("rounds a fixed-point value only when asked", async () => {
  const { run, read } = project({ "p.data": DATA.replace("1.25", "1.3") });
  expect(await run("p.data")).toMatchObject({ status: 1, stderr: expect.stringContaining("q holds 1.3") });
  await run("p.data -r -t dat -o out");
  expect(read("out/q.dat")).toMatch(/^15\n/);
});

test.each([
  ["p.json", "do not tell what to convert to"],
  ["p.data --to yaml", "no target named yaml"],
  ["p.data --to dat", "name it with -o"],
  ["p.data -o p.data", "would overwrite"],
  ["escape.data --to dat -o out", "cannot be the name of a memory"],
  ["ragged.data", "must be an array of length 2"],
  ["damaged", "it is damaged"],
  ["p.dump", "not valid JSON"],
])("%s is refused", async (line, message) => {
  const { run } = project({
    "escape.data": JSON.stringify({ "../a": memory([1], "bitnum") }),
    "ragged.data": JSON.stringify({ a: memory([[1, 2], [3]], "bitnum") }),
    "damaged/header": "\x7a\x7f",
    "p.dump": "\x01",
  });
  expect(await run(line)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
});
