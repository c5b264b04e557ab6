/** Under Icarus, a large design starts with a harness for its ports, and is run again when the test wants more. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { Clock, ClockCycles, ReadWrite, RisingEdge, simulate, startSoon, ValueChange } from "./index.js";

const DESIGN = `module top(input clk, input [15:0] d, output logic [15:0] last, output reg [15:0] total = 0);
  reg [15:0] seed[0:0];
  initial $readmemh("seed.hex", seed);
  for (genvar n = 0; n < 1100; n++) begin : stage
    reg [15:0] q = 0;
    if (n == 0) always @(posedge clk) q <= d; else always @(posedge clk) q <= stage[n - 1].q;
  end
  assign last = seed[0];
  always @(posedge clk) begin total <= total + d; if (d == 3) $display("three"); end
endmodule`;

const project = () => scratchFolder({ "top.sv": DESIGN, "seed.hex": "7\n" });

test("inner signals are reached in mid-run, and neither output nor waveform shows it", async () => {
  const cwd = project();
  let printed = "";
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
    await ValueChange(dut.stage[9].q);
    expect(dut.stage[9].q.value).toBe(1n);
    expect(await counting).toBe(15n);
  });
  const times = readFileSync(join(cwd, "out.vcd"), "utf8").match(/^#.*/gm);
  expect([printed, times.length, times[1]]).toEqual(["three\n", 39, "#1000"]);
});

test("a design that does not repeat itself is reported", async () => {
  const cwd = project();
  const running = simulate({ cwd, sources: ["top.sv"], cache: false }, async (dut) => {
    await ReadWrite();
    writeFileSync(join(cwd, "seed.hex"), `${dut.last.value + 1n}\n`);
    return dut.stage[0].q.value;
  });
  await expect(running).rejects.toThrow("behaved differently when it was run again");
});
