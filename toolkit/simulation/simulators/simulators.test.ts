import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { BUILT_IN, compile, planSteps } from "../../host/index.js";
import { icarus } from "./icarus.js";
import { interpreter } from "./interpreter.js";
import { verilator } from "./verilator.js";

const VERILOG_SIMULATORS = process.env.TEST_VERILATOR ? [icarus, verilator] : [icarus];

function lowered(wires, control) {
  const text = `import "primitives/core.futil"; import "primitives/memories/comb.futil";
    component main() -> () {
      cells { @external m = comb_mem_d1(8, 2, 2); r = std_reg(8); add = std_add(8); }
      wires { ${wires} }
      control { ${control} }
    }`;
  return { program: compile({ name: "t.futil", text }, planSteps(BUILT_IN, { passes: ["no-opt"] }), { cwd: "/" }) };
}

const increment = (address) => `static<3> group g {
  m.addr0 = 2'd${address}; add.left = m.read_data; add.right = 8'd1; m.write_data = add.out; m.write_en = 1'd1; }`;
const ENDLESS = "group g { r.in = 8'd0; r.write_en = 1'd1; g[done] = r.out == 8'd1 ? 1'd1; }";
const CLASH = `group g { r.in = r.out < 8'd5 ? 8'd1; r.in = r.out < 8'd9 ? 8'd2; r.write_en = 1'd1; g[done] = r.done; }`;
const byHand = (body) => ({
  verilog: `module main(input wire go, clk, reset, input wire [3:0] spare, output logic done);\n${body}\nendmodule\n`,
});

/** Runs with a temporary folder of its own, which must be empty afterwards however the run ends. */
async function run(simulator, design, options = {}) {
  const folder = scratchFolder();
  const outcome = await simulator
    .run(design, { env: { ...process.env, TMPDIR: folder }, ...options })
    .catch((failure) => failure);
  expect(readdirSync(folder)).toEqual([]);
  return outcome;
}

describe.each([...VERILOG_SIMULATORS, interpreter()])("$name", (simulator) => {
  test("counts cycles, keeps formats, and may end right at the cycle limit", async () => {
    const memory = {
      format: { type: "bitnum", width: 8, isSigned: true, fractionBits: 0 },
      sizes: [2],
      words: [7n, 254n],
    };
    const result = await run(simulator, lowered(increment(1), "g;"), { data: new Map([["m", memory]]), cycleLimit: 3 });
    expect(result).toEqual({ cycles: 3, memories: new Map([["m", { ...memory, words: [7n, 1n] }]]) });
  });

  test.each([
    ["cycle-limit", ENDLESS, /50/],
    ["conflict", CLASH, /r\.in/],
    ["out-of-range", increment(2), /main\.m\b/],
  ])("fails with the kind %s", async (kind, wires, message) => {
    const failure = await run(simulator, lowered(wires, "g;"), { cycleLimit: 50 });
    expect(failure).toMatchObject({ kind, message: expect.stringMatching(message) });
  });
});

describe.each(VERILOG_SIMULATORS)("$name, on Verilog from elsewhere", (simulator) => {
  test("ties other inputs to 0, and passes on what the design prints", async () => {
    const printed = [];
    const design = byHand('always @(posedge clk) begin done <= go; if (go) $display("spare is %0d", spare); end');
    expect(await run(simulator, design, { onOutput: (text) => printed.push(text) })).toMatchObject({ cycles: 1 });
    expect(printed).toEqual(["spare is 0\n"]);
  });

  test("finds ports that have initialisers, under the simulator's own macros", async () => {
    const verilog = `module main(input go, clk, reset,
      \`ifdef __ICARUS__ input [1:0] spare, \`elsif VERILATOR input [1:0] spare, \`else input other, \`endif
      output reg [1:0] count = {1'b0, 1'b1}, output reg done = 0);
      always @(posedge clk) if (go) begin count <= count + spare + 1; done <= count == 3; end
    endmodule`;
    expect(await run(simulator, { verilog })).toMatchObject({ cycles: 3 });
  });

  test("takes nothing that the design prints for an error", async () => {
    const design = byHand(
      'assign done = go; initial $display("ERROR: a.sv:1: no\\n%%Error: a.sv:1: did not converge");',
    );
    expect(await run(simulator, design)).toMatchObject({ cycles: 0 });
  });

  test.each([
    ["assertion", 'assign done = 0; always @(posedge clk) if (go) $error("out of cheese");', /out of cheese/],
    ["assertion", "assign done = 0; always @(posedge clk) if (go) $finish;", /before it raised done/],
    ["build", "assign done = ;", /sim-design\.sv:2/],
  ])("fails with the kind %s", async (kind, body, message) => {
    expect(await run(simulator, byHand(body))).toMatchObject({ kind, message: expect.stringMatching(message) });
  });

  test("ends a run that is stuck at one time step", async () => {
    const stuck = byHand("wire spin; assign spin = go ? !spin : 0; assign done = spin;");
    expect(await run(simulator, stuck, { hangSeconds: 0.5 })).toMatchObject({ kind: "hang" });
  });

  test("stops when it is interrupted", async () => {
    const controller = new AbortController();
    const onCommand = (command) => command.at(-1).startsWith("+") && setImmediate(() => controller.abort());
    const failure = await run(simulator, byHand("assign done = 0;"), { signal: controller.signal, onCommand });
    expect(failure.kind).toBe("interrupted");
  });
});

test("icarus fails on a memory file that is missing", async () => {
  const failure = await run(icarus, byHand('assign done = go; reg m[0:1]; initial $readmemb("gone.bin", m);'));
  expect(failure).toMatchObject({ kind: "assertion", message: expect.stringContaining("cannot read gone.bin") });
});

test("icarus gives up on a done that stays unknown", async () => {
  expect(await run(icarus, byHand("assign done = 1'bx;"))).toMatchObject({ kind: "undefined" });
});

test.each([icarus, verilator])("$name names the tool that is missing", async (simulator) => {
  const failure = await run(simulator, byHand(""), { env: { PATH: "" } });
  expect(failure).toMatchObject({ kind: "missing-tool", message: expect.stringContaining(simulator.tools[0]) });
});
