/** The routes that need SystemC or Yosys. */
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { flagCompare } from "../../toolkit/commands/flag-compare/command.js";
import { fud2 } from "../../toolkit/commands/fud2/fud2.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { capture } from "../support/capture.js";
import { scratchFolder } from "../support/scratch-folder.js";

async function json(command, line, cwd) {
  const { status, stdout, stderr } = await capture(command, line.split(" "), { cwd });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("the SystemC example, built as the manual says, gives Icarus's cycles and memories", {
  timeout: 900_000,
}, async () => {
  const [root, cwd] = [packageRoot(), scratchFolder()];
  cpSync(join(root, "docs/examples/systemc-bench.cpp"), join(cwd, "systemc-bench.cpp"));
  cpSync(join(root, "suites/correctness/matrix-multiply.futil"), join(cwd, "design.futil"));
  cpSync(join(root, "suites/correctness/matrix-multiply.futil.data"), join(cwd, "data.json"));
  const [script] = /^fud2 design.futil -o design.h\n[\s\S]*?\+DATA=words$/m.exec(
    readFileSync(join(root, "docs/backends.md"), "utf8"),
  );
  const commands = script.replace(/^(fud2|cider-data-converter) /gm, `node "$ROOT/dist/bin/$1.js" `);
  const printed = execFileSync("sh", ["-ec", commands], {
    cwd,
    env: { ...process.env, ROOT: root },
    encoding: "utf8",
    stdio: "pipe",
  });
  const { cycles, memories } = await json(fud2, "design.futil --to dat --through icarus -s sim.data=data.json", cwd);
  expect(printed).toMatch(new RegExp(`^${cycles} cycles$`, "m"));
  const data = JSON.parse(readFileSync(join(cwd, "data.json"), "utf8"));
  for (const [name, words] of Object.entries(memories)) {
    const saved = readFileSync(join(cwd, "words", `${name}.out`), "utf8").match(/^[\da-f]+$/gm);
    const { width } = data[name].format;
    expect(saved.map((word) => BigInt(`0x${word}`))).toEqual(
      words.flat(3).map((word) => BigInt.asUintN(width, BigInt(word))),
    );
  }
});

/** A register of 12 bits with its `done`, a multiplier that fits one DSP, and 18 Kb of memory. */
const PARTS = `import "primitives/core.futil";
import "primitives/unsynthesizable.futil";
import "primitives/memories/seq.futil";
component store(x: 12) -> (y: 12) {
  cells { r = std_reg(12); }
  wires { r.in = x; r.write_en = go; y = r.out; done = r.done; }
  control {}
}
component kernel<"toplevel"=1>(a: 12, b: 16, c: 16, at: 10, put: 1) -> (y: 12, product: 16, word: 16) {
  cells { @protected s = store(); times = std_unsyn_mult(16); m = seq_mem_d1(16, 1024, 10); }
  wires {
    s.x = a; s.go = go; y = s.y; done = s.done;
    times.left = b; times.right = c; product = times.out;
    m.addr0 = at; m.content_en = go; m.write_en = put; m.write_data = b; word = m.read_data;
  }
  control {}
}`;

test("the reports count what the design holds, and judge it by the clock given", { timeout: 300_000 }, async () => {
  const cwd = scratchFolder({
    "p.futil": PARTS,
    "c.xdc": "# fast\r\ncreate_clock -name clk \\\r\n  -period 0.5 [get_ports clk]\r\n",
  });
  const report = await json(fud2, "p.futil --to json-report -s synth-verilog.constraints=c.xdc", cwd);
  expect(report).toMatchObject({
    tool: expect.stringMatching(/^Yosys \d/),
    period: 0.5,
    frequency: 2000,
    meet_timing: 0,
  });
  expect(report.impl.summary).toMatchObject({ dsp: 1, brams: 0.5, registers: 13 });
  expect(report.worst_slack).toBeCloseTo(0.5 - report.longest_path);
  const parts = await json(fud2, "p.futil --to json-report --through synth-verilog-to-hierarchy-json", cwd);
  expect(parts).toMatchObject({
    kernel: { FFs: 14, "DSP Blocks": 1, RAMB18: 1 },
    "kernel.s.r": { Module: "std_reg", FFs: 13, "DSP Blocks": 0 },
  });
});

test("flag-compare --area gives each side's own figures", { timeout: 300_000 }, async () => {
  const file = "suites/correctness/registers-take-turns.futil";
  const { left, right } = await json(flagCompare, `${file} ${file}.data --area --through cider --json`, packageRoot());
  expect(right.area.registers).toBeGreaterThan(0);
  expect(right.area.registers).toBeLessThan(left.area.registers);
});
