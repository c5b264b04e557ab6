/** Under Icarus, a large design starts with a harness for its ports, and is run again when the test wants more. */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { canRunTwice } from "./building/icarus/side-effects.js";
import { Clock, ClockCycles, ReadWrite, RisingEdge, simulate, startSoon, ValueChange } from "./index.js";

const design = (
  statements = "",
) => `module top(input clk, input [15:0] d, output logic [15:0] last, output reg [15:0] total = 0);
  reg [15:0] seed[0:1];
  initial $readmemh("seed.hex", seed);
  for (genvar n = 0; n < 1100; n++) begin : stage
    reg [15:0] q = 0;
    if (n == 0) always @(posedge clk) q <= d; else always @(posedge clk) q <= stage[n - 1].q;
  end
  assign last = seed[0];
  always @(posedge clk) begin total <= total + d; if (d == 3) $display("three"); end
  ${statements}
endmodule`;

const project = (statements) => scratchFolder({ "top.sv": design(statements), "seed.hex": "7 8\n" });

test("inner signals are reached in mid-run, and neither output nor waveform shows it", async () => {
  const cwd = project(`int noise, kept;
    always @(posedge clk) begin noise = $random ^ $urandom; if (d == 4) begin kept = noise; $strobe("%0d", kept); end end
    always @(posedge clk) if (d == 2) $fwrite(32'h8000_0001, "two,");
    final $display("end");`);
  let [printed, saved] = ["", 0n];
  const options = { cwd, sources: ["top.sv"], cache: false, vcd: "out.vcd", onOutput: (text) => (printed += text) };
  await simulate(options, async (dut) => {
    new Clock(dut.clk, 2, "ns").start();
    const counting = startSoon(() => ClockCycles(dut.clk, 20).then(() => dut.total.value));
    for (let n = 1; n <= 5; n++) {
      dut.d.value = n;
      await RisingEdge(dut.clk);
    }
    dut.d.value = 0;
    expect([dut.total.value, dut.stage[2].q.value, dut.seed[0].value]).toEqual([10n, 2n, 7n]);
    saved = dut.kept.signed;
    await ValueChange(dut.stage[9].q);
    expect(dut.stage[9].q.value).toBe(1n);
    expect(await counting).toBe(15n);
  });
  const times = readFileSync(join(cwd, "out.vcd"), "utf8").match(/^#.*/gm);
  expect([printed, times.length, times[1]]).toEqual([`two,three\n${saved}\nend\n`, 39, "#1000"]);
});

test.each([
  ["seed.hex", "7 9\n", "seed.hex has changed since the design read it"],
  ["top.sv", design().replace("q = 0", "q = 1"), "the sources have changed since the test began"],
])("a change of %s is reported, though no port shows it, and is not cached", async (name, text, message) => {
  const cwd = project();
  const options = { cwd, sources: ["top.sv"], cache: "cache" };
  const running = simulate(options, (dut) => {
    expect(readdirSync(join(cwd, "cache")), "the builds so far").toHaveLength(1);
    writeFileSync(join(cwd, name), text);
    return dut.stage[0].q.value;
  });
  await expect(running).rejects.toThrow(message);
  writeFileSync(join(cwd, "top.sv"), design());
  expect(await simulate(options, (dut) => dut.stage[0].q.value)).toBe(0n);
});

test.each([
  [true, 'initial begin : named if ($test$plusargs("X")) $readmemh("a", m); end initial #1 $display("$fopen");'],
  [true, 'final $writememh("a", m); // $system'],
  [false, 'initial $writememb("a", m);'],
  [false, 'always @(posedge clk) $readmemh("a", m);'],
  [false, 'task pause; #1; endtask initial begin pause; $readmemh("a", m); end'],
  [false, 'task load; $readmemh("a", m); endtask initial load;'],
  [false, 'int file = $fopen("a");'],
  [false, 'int file; initial file = $fopenw("a");'],
  [false, "initial $dumpvars;"],
])("whether a design can be run twice is %s for: %s", (expected, statements) => {
  const cwd = scratchFolder({ "top.sv": `module top(input clk); reg m[0:1]; ${statements}\nendmodule` });
  execFileSync("iverilog", ["-g2012", "-o", "top.vvp", "top.sv"], { cwd });
  expect(canRunTwice(readFileSync(join(cwd, "top.vvp"), "latin1"))).toBe(expected);
});

test("ports whose width the source reader gets wrong, or cannot tell, are taken from the compiled design", async () => {
  for (const width of ["parameter [1:0] W = 6", "parameter W = $rtoi(2.5)"]) {
    const cwd = scratchFolder({
      "top.sv": `module top #(${width}) (input [W:0] a, output [7:0] y); assign y = a; endmodule`,
    });
    const read = await simulate({ cwd, sources: ["top.sv"], cache: false }, async (dut) => {
      dut.a.value = 5;
      await ReadWrite();
      return [dut.a.width, dut.y.value];
    });
    expect(read).toEqual([3, 5n]);
  }
});
