/** What can be checked of working beside the Rust compiler without starting its stand-in. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fud2 } from "../toolkit/commands/fud2/fud2.js";
import { BUILT_IN, compile, emitVerilog, planSteps, printProgram } from "../toolkit/host/index.js";
import { generateProgram } from "../toolkit/simulation/random-programs/generate-program.js";
import { Clock, call, dumpMemories, loadMemories, reset, simulate } from "../toolkit/testbench/index.js";
import { capture } from "./support/capture.js";
import { scratchFolder } from "./support/scratch-folder.js";
import { DATA, FINAL, PROGRAM } from "./support/stand-in/example.js";
import { writeNestedLibrary } from "./support/stand-in/nested-library.js";
import { loadingRefusal, loweringRefusal } from "./support/stand-in/refusals.js";
import { asRustWrites } from "./support/stand-in/verilog.js";

const ALL = planSteps(BUILT_IN);

function project(text = PROGRAM) {
  const cwd = scratchFolder({ "p.futil": text, "p.json": JSON.stringify(DATA) });
  writeNestedLibrary(join(cwd, "library"));
  const write = (name, libraries) =>
    writeFileSync(
      join(cwd, name),
      asRustWrites(emitVerilog(compile({ name: "p.futil", text }, ALL, { cwd, libraries }))),
    );
  write("nested.sv", ["library"]);
  write("flat.sv", []);
  return cwd;
}

const run = (cwd, ...argv) =>
  capture(fud2, [...argv, "--to", "dat", "--through", "icarus", "-s", "sim.data=p.json"], { cwd });

test("its Verilog stops Icarus as it is, and runs in fud2 with either library", async () => {
  const cwd = project();
  const bench =
    "module bench; logic clk = 0; main m(.clk(clk), .go(1'b0), .reset(1'b1)); initial #1 clk = 1; endmodule";
  writeFileSync(join(cwd, "bench.sv"), bench);
  const plain = spawnSync("iverilog -g2012 -s bench bench.sv nested.sv && vvp -n a.out", { cwd, shell: true });
  expect(String(plain.stdout)).toContain("Multiple assignment");
  for (const file of ["nested.sv", "flat.sv"]) {
    const { stdout, stderr } = await run(cwd, file);
    expect([JSON.parse(stdout).memories, stderr]).toEqual([FINAL, ""]);
  }
});

test("its checks still catch a real conflict", async () => {
  const cwd = project(
    PROGRAM.replace("r.in = m.read_data;", "r.in = m.read_data != 8'd0 ? m.read_data; r.in = r.out == 8'd0 ? 8'd1;"),
  );
  expect((await run(cwd, "nested.sv")).stderr).toContain("Multiple assignment to port `r.in'");
});

test("our compiler finds the words of a library's nested memories", async () => {
  const { stdout } = await run(project(), "p.futil", "-s", "calyx.args=-l library");
  expect(JSON.parse(stdout).memories).toEqual(FINAL);
});

test.each([
  { sources: ["nested.sv"], top: "main" },
  { sources: ["p.futil"], flags: ["-l", "library"] },
])("the testbench loads and dumps them: $sources", async (options) => {
  await simulate({ ...options, cwd: project(), cache: false }, async (dut) => {
    new Clock(dut.clk, 10, "ns").start();
    await reset(dut);
    loadMemories(dut, "p.json");
    await call(dut);
    expect(dumpMemories(dut)).toEqual(FINAL);
  });
});

const WIDE = `import "primitives/core.futil";
  component idle(in: 70) -> (out: 70) { cells { k = std_reg(70); } wires {
    group keep { k.in = in; k.write_en = 1'd1; keep[done] = k.done; } out = k.out; } control { keep; } }
  component main() -> (unused: 70) { cells { @inline f = idle(); one = std_const(70, 1); r = std_reg(70); } wires {
    static<1> group set { r.in = one.out; r.write_en = 1'd1; } }
    control { seq { invoke f()(); static repeat 2000 { set; } invoke r(in = 8'd1)(); } } }`;

test("what we print at any stage loads there", () => {
  const without = ["wider than 64 bits", "done through a wire"];
  const generated = [0, 1, 2].map((seed) => generateProgram(seed, { without, size: 3, callees: 1 }).text);
  for (const text of [WIDE, ...generated]) {
    expect(loweringRefusal(text)).toBeUndefined();
    compile({ name: "p.futil", text }, ALL, {
      cwd: "/",
      afterPass: ({ step, before, after }) =>
        after === before || expect(loadingRefusal(printProgram(after, "file")), step.pass.name).toBeUndefined(),
    });
  }
});

test.each([
  ["wires { out = 65'd0; }", "wider than 64 bits"],
  ["control { @fast(0) while r.out {} }", "fast"],
  ["wires { group a { b[go] = 1'd1; } group b {} }", "Undefined group name: b"],
  ["control { @sync(1); }", "std_sync_reg"],
  ["cells { w = std_wire(1); } wires { group a { a[done] = w.out; } }", "through the wire w"],
])("the stand-in refuses %s", (body, complaint) => {
  const text = `component main() -> () { ${body} }`;
  expect(loadingRefusal(text) ?? loweringRefusal(text)).toContain(complaint);
});
