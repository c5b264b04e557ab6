/** `mrxl`, `calyx-gen`, and their states in `fud2`. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { calyxGen } from "../../toolkit/commands/calyx-gen/command.js";
import { fud2 } from "../../toolkit/commands/fud2/fud2.js";
import { mrxl } from "../../toolkit/commands/mrxl/command.js";
import { generateNtt } from "../../toolkit/frontends/index.js";
import { capture } from "../support/capture.js";
import { scratchFolder } from "../support/scratch-folder.js";

const FILES = {
  "p.mrxl":
    "\ufeffinput v: int[4]\r\noutput w: int[4]\r\noutput s: int\r\nw := map 2 (x <- v) { x / 2 }\r\ns := reduce 2 (t, x <- v) 20 { t - x }\r\n",
  "p.json": '{"v": [2, 4, 6, 8], "spare": []}',
  "odd.json": '{"v": [2, 5, 6, 8]}',
  "t.ntt": '\ufeff{"input_bitwidth": 8,\r\n"input_size": 4, "modulus": 17}\r\n',
  "tree.json": '{"RR": [{"FIFO": ["A"]}, {"Strict": [{"FIFO": ["B"]}, {"FIFO": ["C"]}]}]}',
  "bad.ntt": '{"input_bitwidth": 8,\n"input_size": 6, "modulus": 17, "paralel_reduction": 2}',
  "bad-tree.json": '{"RR": [{"WFQ": []}]}',
};

const run = (command, line, files = {}, stdin = "") =>
  capture(command, line.split(" "), { cwd: scratchFolder({ ...FILES, ...files }), stdin });

async function printed(...call) {
  const { status, stdout, stderr } = await run(...call);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

async function refusal(...call) {
  const { status, stdout, stderr } = await run(...call);
  expect([status, stdout]).toEqual([1, ""]);
  return stderr;
}

describe("mrxl", () => {
  test("it interprets with true division, and warns where the hardware would differ", async () => {
    expect(await printed(mrxl, "p.mrxl --data p.json -i")).toBe("{'w': [1.0, 2.0, 3.0, 4.0], 's': 0}\n");
    const { stdout, stderr } = await run(mrxl, "p.mrxl --data odd.json --interpret");
    expect(stdout).toBe("{'w': [1.0, 2.5, 3.0, 4.0], 's': -1}\n");
    expect(stderr).toContain("the hardware gives 2 for w[1]");
  });

  test("it converts data to banks", async () => {
    const text = await printed(mrxl, "p.mrxl --data p.json --convert");
    const banks = Object.entries(JSON.parse(text)).map(([name, { data }]) => `${name}: ${data}`);
    expect(banks).toEqual(["s: 0", "v_b0: 2,4", "v_b1: 6,8", "w_b0: 0,0", "w_b1: 0,0"]);
    expect(text).toMatch(/^{\n {4}"s": {\n {8}"data": \[\n {12}0\n {8}\],\n {8}"format": {\n {12}"is_signed": false,/);
  });

  test("its program leads back to the statements", async () => {
    expect(await printed(mrxl, "p.mrxl")).toMatch(/FILES\n +0: p.mrxl\n[\s\S]*: 0 5\n/);
  });

  test.each([
    ["o := map 3 (x <- v) { x + 1 }", "3:10", "the factor 3 does not divide 4"],
    ["o := map 0 (x <- v) { x + 1 }", "3:10", "a parallelism factor must be from 1"],
    ["o := map 1 (x <- v) { x + y }", "3:27", "y is not bound"],
    ["o := map 1 (x <- u) { x + 1 }", "3:18", "there is no array named u"],
    ["o := map 1 (x <- o) { x + 1 }", "3:18", "read before any statement has written it"],
    ["o := map 1 (x <- v, x <- v) { x + 1 }", "3:21", "x is bound twice"],
    ["o := map 1 (x <- v) { x % 2 }", "3:25", "expected + or - or * or /, but found %"],
    ["o := map 1 (x <- v) { x + 1", "3:28", "found the end of the file"],
    ["o := map 1 (x <- v) { x / 0 }", "3:27", "divides by zero"],
    ["o := map 1 (x <- v) { x + 4294967296 }", "3:27", "does not fit in 32 bits"],
    ["o := reduce 1 (a, x <- v) 0 { a + x }", "3:1", "a reduce writes a declared scalar"],
    ["t := map 1 (x <- v) { x + 1 }", "2:8", "no statement uses the array o"],
    ["input u: int[2] o := map 1 (x <- v, y <- u) { x + y }", "3:42", "u has 2 elements, but v has 4"],
    ["input v_b0: int o := map 1 (x <- v) { x + 1 }", "3:7", "also the name of a bank"],
    ["input reg: int o := map 1 (x <- v) { x + 1 }", "3:7", "reg is a keyword"],
    ["input u: int[9999999999] o := map 1 (x <- v) { x + 1 }", "3:14", "a size must be from 1 to 1048576"],
    [`input u: int[1024] ${"u := map 1024 (x <- u) { x + 1 } ".repeat(17)}`, "3:557", "more than 16384 banks"],
  ])("%s is refused", async (rest, place, message) => {
    const stderr = await refusal(mrxl, "-", {}, `input v: int[4]\noutput o: int[4]\n${rest}\n`);
    expect(stderr).toContain(message);
    expect(stderr).toContain(`<stdin>:${place}\n`);
  });

  test.each([
    ['{"v": [1, 2, 3]}', "v must be a list of 4 numbers, but has 3"],
    ['{"v": [1, 2, 3, -4]}', "v must hold whole numbers from 0 to 4294967295"],
    ['{"vv": [1, 2, 3, 4]}', "did you mean v?"],
  ])("the data %s is refused", async (text, message) => {
    expect(await refusal(mrxl, "p.mrxl --data d --convert", { d: text })).toContain(message);
  });
});

describe("calyx-gen", () => {
  test("flags in any spelling, a file and standard input give the same program", async () => {
    const text = await printed(calyxGen, "ntt t.ntt");
    expect(text).toContain("// | 3 | a[1] - a[3] * phis[1] | a[2] - a[3] * phis[3] |\n");
    for (const line of ["ntt -b=8 -n=4 -q=17", "ntt bad.ntt --input_bitwidth 8 -n 4 --modulus=17", "ntt -"])
      expect(await printed(calyxGen, line, {}, FILES["t.ntt"])).toBe(text);
    const units = async (line) => (await printed(calyxGen, line)).match(/= butterfly\(\)/g).length;
    expect([await units("ntt t.ntt -n 16"), await units("ntt t.ntt -n 16 -par_red 4")]).toEqual([8, 2]);
  });

  test.each([
    ["systolic -tl 2 -td 3 -ll 1 -ld 3", /systolic_array\(depth: 32/],
    ["systolic -tl 2 -td 3 -ll 1 -ld 3 --fixed-dim -p leaky-relu", /static<9> component systolic_array/],
    ["exp -d 2 -w 8 -i 4 -s false -e False", /@external b =/],
    ["queue tree.json 5 --capacity 4", /flow_1_1_slots = comb_mem_d1\(32, 4, 2\)/],
    ["queue stable_binheap 5 --keepgoing", /@external ranks = comb_mem_d1\(32, 5, 3\)/],
  ])("%s", async (line, pattern) => {
    expect(await printed(calyxGen, line)).toMatch(pattern);
  });

  test.each([
    [
      "ntt bad.ntt",
      /did you mean parallel_reduction[\s\S]*input_size must be a power of two, but is 6\n +--> bad.ntt:2:15/,
    ],
    ["ntt -b 8 -n 4", /ntt needs --modulus/],
    ["ntt -b 8 -n 4 -q 129", /modulus must be a whole number from 2 to 128/],
    ["ntt -b 8 -n 1073741824 -q 17", /input_size must be a whole number from 2 to 4096/],
    ["ntt t.ntt -par_red 4", /parallel_reduction must be a whole number from 1 to 2/],
    ["systolic -tl 2 -td 3 -ll 1 -ld 4", /left_depth must equal top_depth/],
    ["systolic -tl 100000 -td 1 -ll 1 -ld 1", /top_length must be a whole number from 1 to 128/],
    ["systolic -tl 1 -td 1 -ll 1 -ld 1 -p rleu", /post_op cannot be "rleu"[\s\S]*did you mean relu/],
    ["exp -d 2 -w 8 -i 9 -s true -e true", /int_width must be a whole number from 0 to 8/],
    ["exp -d 2 -w 8 -i 4 -s maybe -e true", /is_signed must be true or false/],
    ["queue fifo", /queue needs POLICY and COMMANDS/],
    ["queue fifi 4", /did you mean fifo/],
    ["queue rr_99999999999flow 4", /policy has more than 256 flows/],
    ["queue bad-tree.json 4", /policy holds a node with WFQ/],
    ["sistolic", /did you mean systolic/],
  ])("%s is refused", async (line, pattern) => {
    expect(await refusal(calyxGen, line)).toMatch(pattern);
  });

  test("a function refuses what its types would", () => {
    expect(() => generateNtt({ input_bitwidth: 8, input_size: 4 })).toThrow("the parameter modulus is missing");
    expect(() => generateNtt({ size: 4 })).toThrow("ntt has no parameter named size");
  });
});

describe("fud2", () => {
  test("MrXL runs on its own data", async () => {
    const result = JSON.parse(await printed(fud2, "p.mrxl --to dat --through cider -s mrxl.data=odd.json"));
    expect(result).toEqual({ s: [2 ** 32 - 1], v_b0: [2, 5], v_b1: [6, 8], w_b0: [1, 2], w_b1: [3, 4] });
    expect(await refusal(fud2, "p.mrxl --to dat -s mrxl.data=p.json -s sim.data=p.json")).toContain(
      "cannot go together",
    );
  });

  test("a generator's state gives what its command does", async () => {
    const files = { "q.queue": '{"policy": "sdn", "commands": 3}' };
    expect(await printed(fud2, "q.queue --to calyx", files)).toBe(await printed(calyxGen, "queue sdn 3"));
    expect((await run(fud2, "t.ntt --to verilog -m cmds")).stdout).toBe("calyx-gen ntt t.ntt | calyx -b verilog\n");
  });

  test("ntt.exe runs another generator", async () => {
    const cwd = scratchFolder({ ...FILES, other: '#!/bin/sh\necho "// from $1"\n' });
    chmodSync(join(cwd, "other"), 0o755);
    const { stdout } = await capture(fud2, ["t.ntt", "--to", "calyx", "-s", `ntt.exe=${cwd}/other`], { cwd });
    expect(stdout).toBe("// from t.ntt\n");
  });
});
