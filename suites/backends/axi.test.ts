/** What a host may count on in the AXI wrappers. axi.ci.test.ts runs them on many more programs. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fud2 } from "../../toolkit/commands/fud2/fud2.js";
import { AxiLiteManager, AxiRam, Clock, ClockCycles, simulate } from "../../toolkit/testbench/index.js";
import { axiProject, WRAPPERS } from "../support/axi-wrappers.js";
import { capture } from "../support/capture.js";

/** It doubles the first word. */
const doubler = (size) => ({
  kind: "seq",
  memories: { a: { width: 16, sizes: [size] } },
  stride: size,
  body: "x=a[i]; x=add(x,x); a[i]=x",
});

async function withHost(wrapper, size, bus, test) {
  const { cwd, run } = axiProject(doubler(size), wrapper);
  await run(`--to verilog-noverify ${WRAPPERS[wrapper]} -o w.sv`);
  await simulate({ sources: ["w.sv"], cwd, top: "Toplevel", cache: false, cycleLimit: 10_000 }, async (dut) => {
    // Vitis leaves these two at zero.
    for (const name of ["go", "reset"]) if (name in dut) dut[name].value = 0;
    dut.ap_rst_n.value = 0;
    const options = { resetN: dut.ap_rst_n };
    const [ram, host] = [new AxiRam(dut, bus, options), new AxiLiteManager(dut, "s_axi_control", options)];
    new Clock(dut.ap_clk, 2).start();
    await ClockCycles(dut.ap_clk, 3);
    dut.ap_rst_n.value = 1;
    const runOnce = async () => {
      await host.write(0, 1);
      const seen = [await host.read(0)];
      while (seen.at(-1) === 1n) seen.push(await host.read(0));
      // Running; then done and idle; then idle alone, since the read has cleared done.
      expect([seen[0], seen.at(-1), await host.read(0)]).toEqual([1n, 6n, 4n]);
    };
    await test({ ram, host, runOnce });
  });
}

test("-b xilinx keeps its register map, cuts bursts at 256 beats and at 4 KB, and runs again", () =>
  withHost("xilinx", 300, "m0_axi", async ({ ram, host, runOnce }) => {
    for (const offset of [4, 8, 0xc, 0x10, 0x14, 0x20]) await host.write(offset, offset + 100);
    const read = [];
    for (const offset of [0, 4, 8, 0xc, 0x10, 0x14, 0x20]) read.push(Number(await host.read(offset)));
    expect(read).toEqual([4, 104, 108, 112, 116, 0, 0]);
    const base = 0x3_0000_0ffa;
    await host.write(0x18, 0xffa);
    await host.write(0x1c, 3);
    ram.writeWords(base - 2, [7, 21, 5], 2);
    await runOnce();
    const cuts = [
      [base, 3],
      [base + 6, 256],
      [base + 518, 41],
    ];
    expect(ram.bursts.map(({ address, beats }) => [Number(address), beats])).toEqual([...cuts, ...cuts]);
    await runOnce();
    expect(ram.readWords(base - 2, 3, 2)).toEqual([7n, 84n, 5n]);
  }));

test("the controlled wrapper keeps its register map, obeys strobes, and goes to the host once for each access", () =>
  withHost("controlled", 4, "m_axi_a", async ({ ram, host, runOnce }) => {
    await host.write(0x10, 0xaabbcc40);
    await host.write(0x10, 0x11220033, { strobes: 0b0110 });
    await host.write(0x14, 1);
    await host.write(0, 1, { strobes: 0b1110 });
    expect([await host.read(0x10), await host.read(0)]).toEqual([0xaa220040n, 4n]);
    ram.writeWords(0x1_aa22_0040, [21], 2);
    await runOnce();
    await runOnce();
    expect(ram.readWords(0x1_aa22_0040, 1, 2)).toEqual([84n]);
    expect(ram.bursts.map(({ kind }) => kind)).toEqual(["read", "write", "read", "write"]);
  }));

test("wrapped Verilog runs from a file, on data that must suit it", async () => {
  const { cwd, run } = axiProject(doubler(2), "burst");
  await run("--to verilog-noverify --through axi-wrapped -o w.sv");
  const withData = (name, data, width) => {
    writeFileSync(
      join(cwd, "d.json"),
      JSON.stringify({ [name]: { data, format: { numeric_type: "bitnum", is_signed: true, width } } }),
    );
    return capture(fud2, ["w.sv", "--from", "verilog-noverify", "--to", "cocotb-axi", "-s", "sim.data=d.json"], {
      cwd,
    });
  };
  expect(JSON.parse((await withData("a", [-4, 9], 16)).stdout).a.data).toEqual([-8, 9]);
  expect((await withData("a", [1, 2], 32)).stderr).toContain("a is 32 bits wide in the data, but its bus has 16");
  expect(await withData("a", [1], 16)).toMatchObject({ status: 1, stderr: expect.stringContaining("AXI violation") });
  const header = /module Toplevel \(([^;]*)\);/.exec(readFileSync(join(cwd, "w.sv"), "utf8"))[1];
  const names = (direction) =>
    Array.from(header.matchAll(new RegExp(`${direction} .*?(?:m_axi_a_)?(\\w+),?$`, "gm")), ([, name]) => name).sort();
  expect(names("input").join(" ")).toBe(
    "ARESETn ARREADY AWREADY BRESP BVALID RDATA RID RLAST RRESP RVALID WREADY WRESP ap_clk go reset",
  );
  expect(names("output").join(" ")).toBe(
    "ARADDR ARBURST ARID ARLEN ARSIZE ARVALID AWADDR AWBURST AWID AWLEN AWPROT AWSIZE AWVALID BID BREADY RREADY WDATA WID WLAST WVALID done",
  );
});

test.each([
  ["--to cocotb-axi", "add --through axi-wrapped"],
  ["--to dat --through axi-wrapped", "use --to cocotb-axi"],
  [
    "--to calyx --through axi-wrapped -s dynamic=true",
    "cannot stand in for a, which answers in a fixed time\n  --> p.futil:5",
  ],
  ["--to calyx --through axi-wrapped -s dynamic=yes", "dynamic must be true or false"],
  ["--to cocotb-axi --through axi-wrapped -s axi.stall=1", "axi.stall must be at least 0 and below 1"],
])("%s is refused", async (flags, message) => {
  const { cwd } = axiProject(doubler(2), "burst");
  const refusal = { status: 1, stdout: "", stderr: expect.stringContaining(message) };
  expect(await capture(fud2, ["p.futil", ...flags.split(" ")], { cwd })).toEqual(refusal);
});
