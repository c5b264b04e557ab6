/** Whatever is done to a file, a reader accepts it or explains why not. MANGLE_SEED and MANGLE_RUNS search further. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CompileError } from "../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../compiler/diagnostics/render.js";
import { calyx } from "../toolkit/commands/calyx/command.js";
import { cider } from "../toolkit/commands/cider/command.js";
import { runt } from "../toolkit/commands/runt/runt.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { readData } from "../toolkit/simulation/data-format/read-data.js";
import { dataJson } from "../toolkit/simulation/data-format/write-json.js";
import { capture } from "./support/capture.js";
import { mangled } from "./support/mangling.js";
import { validPrograms } from "./support/programs.js";
import { scratchFolder } from "./support/scratch-folder.js";

const read = (path) => readFileSync(join(packageRoot(), path), "utf8");

/** `accepts` throws for a fault. Both answers must come up, or the mangling is too mild or too harsh to test much. */
async function survey(inputs, runs, accepts) {
  const answers = new Set();
  const property = fc.asyncProperty(inputs, async (text) => void answers.add(await accepts(text)));
  const { MANGLE_SEED = 1, MANGLE_RUNS = runs } = process.env;
  await fc.assert(property, { seed: Number(MANGLE_SEED), numRuns: Number(MANGLE_RUNS), endOnFailure: true });
  expect(answers).toEqual(new Set([true, false]));
}

async function explained(command, argv, options) {
  const result = await capture(command, argv, { env: {}, ...options });
  expect(result.stderr).not.toMatch(/internal error|^\s+at .*:\d+:\d+/m);
  if (result.status !== 0) expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/error/i) });
  return result;
}

test("Calyx goes through format, the compiler and the interpreter", async () => {
  const samples = validPrograms()
    .map((path) => read(path).replace(/^\s*\/\/.*\n/gm, ""))
    .filter((text) => text.length < 3000);
  const vocabulary = "static comb ref with else /* // ! %0 %[1:0] 0'd0 1'b2 @sync(1) @bound(0) @external @go @inline";
  await survey(mangled(samples, vocabulary.split(" ")), 1500, async (stdin) => {
    const formatted = await explained(calyx, ["format"], { stdin });
    const compiled = await explained(calyx, ["-b", "verilog"], { stdin });
    if (formatted.status !== 0) {
      expect(compiled.status).toBe(1);
      return false;
    }
    expect((await explained(calyx, ["format"], { stdin: formatted.stdout })).stdout).toBe(formatted.stdout);
    await explained(cider, ["--cycle-limit", "200", "--check-data-race"], { stdin });
    return compiled.status === 0;
  });
});

test("a data file is refused, or gives words that survive being written and read again", async () => {
  const entry = (data, numeric_type, width, rest = {}) => ({ data, format: { numeric_type, width, ...rest } });
  const sample = {
    grid: entry(
      [
        [1, -2],
        ["0x7f", "0b11"],
      ],
      "bitnum",
      8,
      { is_signed: true },
    ),
    gain: entry([0.75, "2.5e-1"], "fixed_point", 70, { frac_width: 66 }),
    real: entry([-1.5, "NaN"], "ieee754_float", 32),
  };
  const shapes = new Map([
    ["grid", { width: 8, sizes: [2, 2], words: 4 }],
    ["gain", { width: 70, sizes: [2], words: 2 }],
    ["real", { width: 32, sizes: [2], words: 2 }],
  ]);
  const vocabulary = ["null", "NaN", "[]", "{}", '""', '"int_width": 4,', '"data": 1,', "1e-400", "//"];
  await survey(mangled([JSON.stringify(sample, null, 1)], vocabulary), 2000, (text) => {
    let data: unknown;
    try {
      data = readData({ name: "a.json", text }, shapes);
    } catch (problem) {
      if (!(problem instanceof CompileError)) throw problem;
      expect(renderDiagnostics(problem.diagnostics)).toContain("a.json");
      return false;
    }
    expect(readData({ name: "b.json", text: dataJson(data) }, shapes)).toEqual(data);
    return true;
  });
});

test("runt.toml is refused by name, or gives a list of commands", async () => {
  const sample = `ver = "0.4.1"
[[tests]]
name = "first"
paths = ["cases/*.{txt,in}", "cases/[ab].txt"]
exclude = ["cases/b*"]
cmd = """cat {} {args}"""
timeout = 5
[[tests]]
name = 'second'
paths = ["cases/a.txt"]
cmd = "wc -c {}"
expect_dir = "golden"
env = { LEVEL = "2" }
filters = [{ pattern = '(\\d+) ms', replace = "$1" }]
`;
  const cwd = scratchFolder({ "cases/a.txt": "a", "cases/b.txt": "b" });
  const vocabulary = [
    "[[tests]]",
    "[tests]",
    "true",
    "inf",
    "nan",
    "1979-05-27",
    "[]",
    "{}",
    "#",
    "!",
    "\\u0000",
    "\n",
  ];
  await survey(mangled([sample], vocabulary), 600, async (text) => {
    writeFileSync(join(cwd, "runt.toml"), text);
    const { status, stderr } = await explained(runt, ["--dry-run"], { cwd });
    if (status !== 0) expect(stderr).toContain("runt.toml");
    return status === 0;
  });
});
