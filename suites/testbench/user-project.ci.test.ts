/** The built package as a user's project has it: vitest's `test`, and generated types under the TypeScript compiler. */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { writeDutTypes } from "../../toolkit/testbench/index.js";
import { scratchFolder } from "../support/scratch-folder.js";

const root = packageRoot();

function project(files) {
  const cwd = scratchFolder({ "package.json": '{ "type": "module" }', ...files });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules", "calyx-toolkit"));
  symlinkSync(join(root, "node_modules", "vitest"), join(cwd, "node_modules", "vitest"));
  symlinkSync(join(root, "suites"), join(cwd, "suites"));
  const run = (tool, ...words) =>
    spawnSync(join(root, "node_modules", ".bin", tool), words, {
      cwd,
      encoding: "utf8",
      env: { PATH: process.env.PATH, NO_COLOR: "1" },
    });
  return { cwd, run };
}

const FAILING = `import { describe, expect } from "vitest";
import { Clock, RisingEdge, Timer } from "calyx-toolkit/testbench";
import { test as bench } from "calyx-toolkit/testbench/vitest";
const test = bench.with({ sources: ["top.sv"], cache: false });
test("passes", () => Timer(1));
describe("a/b", () => test("is wrong", async (dut) => { await Timer(1); expect.soft(dut.clk.width).toBe(2); }));
test("never ends", { timeout: 3000, cycleLimit: Infinity }, (dut) => { new Clock(dut.clk, 2, "ns").start(); return RisingEdge(dut.a); });
test.skip("is skipped", () => expect.unreachable());`;

test("the example in the docs passes, a timeout ends the simulation, and only failures leave a waveform", () => {
  const page = readFileSync(join(root, "docs", "testbench.md"), "utf8");
  const example = /```js\n(import \{ expect \} from "vitest";[^`]*)```/.exec(page)[1];
  const { cwd, run } = project({
    "top.sv": "module top(input clk, a); endmodule",
    "own.test.js": FAILING,
    "docs.test.js": example,
  });
  const { stdout } = run("vitest", "run", "--maxWorkers", "1", "--reporter", "json", "--exclude", "suites/**");
  const results = JSON.parse(stdout).testResults.flatMap((file) => file.assertionResults);
  const titles = (wanted) => results.filter(({ status }) => status === wanted).map(({ title }) => title);
  expect([titles("failed"), titles("passed").length, titles("skipped")]).toEqual([
    ["is wrong", "never ends"],
    3,
    ["is skipped"],
  ]);
  expect(readdirSync(join(cwd, "waveforms"), { recursive: true }).sort()).toEqual([
    "own.test",
    "own.test/a-b-is-wrong.vcd",
    "own.test/never-ends.vcd",
  ]);
  expect(readFileSync(join(cwd, "waveforms/own.test/never-ends.vcd"), "utf8")).toContain("#2000\n");
});

const DESIGN = `module inner(input [3:0] a, output [3:0] y); assign y = ~a; endmodule
module my_top #(parameter SIZE = 2) (input clk, input [3:0] a);
  struct packed { logic [1:0] kind; logic value; } request = 0;
  reg [3:0] grid[0:1][0:2];
  wire [3:0] \\odd.name = grid[0][0] + request;
  for (genvar n = 0; n < SIZE; n++) begin : lane inner u(a, ); end
endmodule`;

const TYPED = `import { Clock, reset, simulate, AxiRam } from "calyx-toolkit/testbench";
import type { MyTop } from "./types/dut.js";
await simulate({ sources: ["top.sv"] }, async (dut: MyTop) => {
  new Clock(dut.clk, 2).start();
  await reset(dut);
  new AxiRam(dut, "m");
  dut.a[3].value = dut.request.kind.value + dut.grid[1][2].value + dut["odd.name"].value + dut.SIZE.value;
  for (const lane of dut.lane) lane.u.y.slice(1, 0).value = 1;
  // @ts-expect-error
  dut.clck;
  // @ts-expect-error
  dut.lane[0].u.z;
  // @ts-expect-error
  dut.request.knid;
  // @ts-expect-error
  dut.grid[0].value;
});
await simulate({ sources: ["top.sv"] }, (dut) => [...dut.any].map((each) => each.slice(1, 0)[0].name.value));`;

test("with generated types, right names compile and wrong ones do not", async () => {
  const { cwd, run } = project({ "top.sv": DESIGN, "bench.ts": TYPED });
  expect(run("tsc", "--project", join(root, "tsconfig.types.json")).stdout).toBe("");
  await writeDutTypes({ cwd, sources: ["top.sv"], cache: false }, "types/dut.ts");
  const { stdout, status } = run(
    "tsc",
    "--strict",
    "--noEmit",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "bench.ts",
  );
  expect([stdout, status]).toEqual(["", 0]);
});
