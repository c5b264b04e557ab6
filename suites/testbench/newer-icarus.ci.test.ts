/** What differs in Icarus 12 and 13, which a stand-in for iverilog adds to whichever version is installed. */
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { findTool } from "../../toolkit/host/processes/find-tool.js";
import { icarus } from "../../toolkit/simulation/simulators/icarus.js";
import { ReadWrite, simulate, Timer, ValueChange } from "../../toolkit/testbench/index.js";
import { scratchFolder } from "../support/scratch-folder.js";

beforeEach(() =>
  vi.stubEnv("PATH", join(packageRoot(), "suites", "support", "newer-icarus") + delimiter + process.env.PATH),
);
afterEach(() => vi.unstubAllEnvs());

const DESIGN = `module top #(parameter DEPTH = 1) (input a);
  enum logic [1:0] { IDLE, BUSY, DONE } state = IDLE;
  reg [3:0] grid[0:1][0:2];
  wire [3:0] corner = grid[1][2];
  initial begin $display("hello"); #5 state = DONE; #5 $finish; end
endmodule`;

const run = (body, options = {}) =>
  simulate(
    { cwd: scratchFolder({ "top.sv": DESIGN }), sources: ["top.sv"], cache: false, onOutput: () => {}, ...options },
    body,
  );

test("enums and arrays are within reach, and only the design's own words are printed", async () => {
  let printed = "";
  const body = async (dut) => {
    dut.state.value = 1;
    dut.grid[1][2].value = 9;
    await ReadWrite();
    expect([dut.state.value, dut.corner.value]).toEqual([1n, 9n]);
    await ValueChange(dut.state);
    dut.state.force(0);
    await ReadWrite();
    expect(dut.state.value).toBe(0n);
  };
  await run(body, { onOutput: (text) => (printed += text) });
  expect(printed).toBe("hello\n");
});

test("an unknown parameter and an early end are told in our own words", async () => {
  await expect(run(() => {}, { parameters: { DEPHT: 2 } })).rejects.toThrow(/no parameter named DEPHT[\s\S]*DEPTH\?/);
  await expect(run(() => Timer(1, "us"))).rejects.toMatchObject({ kind: "finish" });
});

/** Puts a vvp on PATH that has other words for its errors and warnings. */
function rewordMessages() {
  const tools = scratchFolder();
  const script = `#!/bin/sh
"${findTool("vvp", process.env)}" "$@" | while IFS= read -r line; do
  case $line in ERROR:* | WARNING:*) line="note -\${line#*:}" ;; esac
  printf '%s\\n' "$line"
done`;
  writeFileSync(join(tools, "vvp"), script, { mode: 0o755 });
  vi.stubEnv("PATH", tools + delimiter + process.env.PATH);
}

test.each([
  ['initial #1 $error("odd");', /odd/],
  ['reg m[0:1]; initial $readmemh("gone.hex", m);', /cannot read gone.hex/],
])("an error is known without its words: %s", async (statements, message) => {
  rewordMessages();
  const verilog = `module main(input clk, reset, go, output done); assign done = go; ${statements} endmodule`;
  const cwd = scratchFolder({ "top.sv": verilog });
  const failure = { message: expect.stringMatching(message) };
  await expect(run(() => Timer(1, "us"), { cwd })).rejects.toMatchObject({ ...failure, kind: "fatal" });
  await expect(icarus.run({ verilog }, { env: process.env })).rejects.toMatchObject({ ...failure, kind: "assertion" });
});

test("a simulation for fud2 prints nothing of its own", async () => {
  const printed = [];
  const verilog = "module main(input clk, reset, go, output reg done); always @(posedge clk) done <= go; endmodule";
  const { cycles } = await icarus.run({ verilog }, { env: process.env, onOutput: (text) => printed.push(text) });
  expect([cycles, printed]).toEqual([1, []]);
});
