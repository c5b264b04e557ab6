/** The AXI models: on a design that keeps the rules, and on bare ports through which the test breaks them. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import {
  AxiLiteManager,
  AxiRam,
  Clock,
  ClockCycles,
  getSimTime,
  RisingEdge,
  startSoon,
} from "../../toolkit/testbench/index.js";
import { simulation } from "../support/bench-simulator.js";
import { scratchFolder } from "../support/scratch-folder.js";

const simulate = simulation();

const copier = (options, body) =>
  simulate({ cwd: join(packageRoot(), "suites", "testbench"), sources: ["axi-copier.sv"] }, async (dut) => {
    new Clock(dut.aclk, 2, "ns").start();
    const [ram, host] = [new AxiRam(dut, "m_axi", options), new AxiLiteManager(dut, "s_axil_", options)];
    dut.aresetn.value = 0;
    await ClockCycles(dut.aclk, 3);
    dut.aresetn.value = 1;
    return body(dut, ram, host);
  });

test("a copy is right under back-pressure, and a seed repeats its timing", async () => {
  const words = Array.from({ length: 40 }, (_, n) => BigInt(n * 0x1020304));
  const time = (stall, seed) =>
    copier({ stall, seed }, async (_, ram, host) => {
      ram.writeWords(0x1000, words);
      await Promise.all([host.write(4, 0x1000), host.write(8, 0x2f60), host.write(12, 40), host.write(0, 1)]);
      while (await host.read(0));
      expect(ram.readWords(0x2f5c, 42)).toEqual([0n, ...words.map((word) => word + 1n), 0n]);
      expect(ram.bursts.map(({ kind, beats }) => kind + beats).sort()).toEqual(["read40", "write40"]);
      return getSimTime("ns");
    });
  const [free, first, again, other] = await Promise.all([time(0, 1), time(0.6, 1), time(0.6, 1), time(0.6, 2)]);
  expect([first > 1.5 * free, again, other === first]).toEqual([true, first, false]);
});

test("strobes, error responses, a reset, and bad arguments", () =>
  copier({}, async (dut, ram, host) => {
    await host.write(4, 0x11223344);
    await host.write(4, 0xaabbccdd, { strobes: 0b0110 });
    expect(await host.read(4)).toBe(0x11bbcc44n);
    await host.write(16, 0, { response: "DECERR" });
    await expect(host.read(16)).rejects.toThrow("the read at 0x10 on axi_copier.s_axil_ got the response DECERR");
    await expect(host.read(256)).rejects.toThrow("fits 8 bits, but is 256");
    startSoon(async () => {
      await RisingEdge(dut.s_axil_arvalid);
      dut.aresetn.value = 0;
    });
    await expect(host.read(4)).rejects.toThrow("cut short by a reset");
    ram.writeWords(2n ** 63n, [-2], 2);
    expect([...ram.read(2n ** 63n, 3)]).toEqual([0xfe, 0xff, 0]);
    expect(() => ram.write(0, [256])).toThrow("256 does not fit a word of 8 bits");
    expect(() => new AxiRam(dut, "m0")).toThrow(/no AXI ports with the prefix "m0"\n.*"m_axi", "s_axil"/);
    expect(() => new AxiRam(dut, "s_axil")).toThrow("must read axi_copier.s_axil_arvalid, but that is an input");
  }));

const WIDTHS = { ADDR: 16, LEN: 8, SIZE: 3, BURST: 2, ID: 4, DATA: 64, STRB: 8, LAST: 1, RESP: 2, VALID: 1, READY: 1 };
const FIELDS = {
  AR: "ADDR LEN SIZE BURST ID",
  AW: "ADDR LEN SIZE BURST ID",
  W: "DATA STRB LAST",
  R: "DATA ID LAST RESP",
  B: "ID RESP",
};
const VARIABLES = Object.entries(FIELDS).flatMap(([channel, fields]) =>
  `${fields} VALID READY`.split(" ").map((field) => `reg [${WIDTHS[field] - 1}:0] p_${channel}${field} = 0;`),
);
const BARE = `module bare(input clk);\n${VARIABLES.join("\n")}\nendmodule\n`;

/** The test itself plays the design. */
const bare = (body) =>
  simulate({ cwd: scratchFolder({ "bare.sv": BARE }), sources: ["bare.sv"] }, async (dut) => {
    new Clock(dut.clk, 2, "ns").start({ startHigh: false });
    const set = (channel, fields) => {
      for (const [name, value] of Object.entries(fields)) dut[`p_${channel}${name}`].value = value;
    };
    const send = async (channel, fields) => {
      set(channel, { ...fields, VALID: 1 });
      do await RisingEdge(dut.clk);
      while (!dut[`p_${channel}READY`].value);
      set(channel, { VALID: 0 });
    };
    const take = async (channel, ...names) => {
      set(channel, { READY: 1 });
      do await RisingEdge(dut.clk);
      while (!dut[`p_${channel}VALID`].value);
      set(channel, { READY: 0 });
      return names.map((name) => dut[`p_${channel}${name}`].value);
    };
    await body({ dut, set, send, take });
    await ClockCycles(dut.clk, 20);
  });

test("narrow, unaligned, wrapping and fixed bursts, with the data before the address", () =>
  bare(async ({ dut, send, take }) => {
    const ram = new AxiRam(dut, "p", { stall: 0.3, seed: 5 });
    await send("W", { DATA: 0xa1a2a3a4a5a6a7a8n, STRB: 0xe0, LAST: 0 });
    await send("W", { DATA: 0xb1b2b3b4b5b6b7b8n, STRB: 0x0d, LAST: 1 });
    await send("AW", { ADDR: 5, LEN: 1, SIZE: 2, BURST: 1, ID: 9 });
    expect(await take("B", "ID", "RESP")).toEqual([9n, 0n]);
    expect([...ram.read(4, 9)]).toEqual([0, 0xa3, 0xa2, 0xa1, 0xb8, 0, 0xb6, 0xb5, 0]);
    ram.writeWords(0x20, [10, 11, 12, 13]);
    await send("AR", { ADDR: 0x30, LEN: 3, SIZE: 3, BURST: 2, ID: 1 });
    await send("AR", { ADDR: 0x28, LEN: 1, SIZE: 3, BURST: 0, ID: 2 });
    const beats = [];
    while (beats.length < 6) beats.push((await take("R", "DATA", "ID", "LAST")).join());
    expect(beats).toEqual(["12,1,0", "13,1,0", "10,1,0", "11,1,1", "11,2,0", "11,2,1"]);
  }));

test.each([
  [{ ADDR: 0xff8, LEN: 1 }, "the write of 2 × 8 bytes at 0xff8 on bare.p crosses a 4 KB boundary"],
  [{ SIZE: 4 }, "wider than the data bus"],
  [{ BURST: 3 }, "reserved burst type"],
  [{ BURST: 0, LEN: 16 }, "FIXED burst of over 16"],
  [{ BURST: 2, LEN: 2 }, "must have 2, 4, 8 or 16 beats"],
  [{ BURST: 2, LEN: 1, ADDR: 4 }, "must be aligned"],
  [{ ADDR: 0x2000 }, "reaches 0x2000 to 0x2007, but the RAM has 0x0 to 0x1fff"],
  [{ LEN: 1 }, "bare.p_WLAST is 1 in beat 1 of 2"],
  [{ SIZE: 2, ADDR: 4 }, "bare.p_WSTRB is 0xff in beat 1 of 1 of the write at 0x4, which has only the lanes 0xf0"],
])("the RAM refuses %j", (request, message) =>
  expect(
    bare(async ({ dut, send }) => {
      new AxiRam(dut, "p", { size: 0x2000 });
      await send("AW", { SIZE: 3, BURST: 1, ...request });
      await send("W", { STRB: 0xff, LAST: 1 });
    }),
  ).rejects.toThrow(message),
);

test.each([
  [{ VALID: 0 }, "bare.p_ARVALID fell before bare.p_ARREADY took the transfer"],
  [{ ADDR: 8 }, "bare.p_ARADDR changed before"],
])("an offer must not change to %j", (change, message) =>
  expect(
    bare(async ({ dut, set }) => {
      new AxiRam(dut, "p", { stall: 0.999 });
      set("AR", { VALID: 1 });
      await ClockCycles(dut.clk, 2);
      set("AR", change);
    }),
  ).rejects.toThrow(message),
);

test.each([
  ["bare.p_RVALID is high, but there is no request", ({ set }) => set("R", { VALID: 1 })],
  ["bare.p_BVALID rose before bare.p_WREADY", ({ take, set }) => take("AW").then(() => set("B", { VALID: 1 }))],
  ["has waited 10 cycles for bare.p_AWREADY", () => {}],
  ["EXOKAY", ({ take, send }) => Promise.all([take("AW"), take("W")]).then(() => send("B", { RESP: 1 }))],
])("the manager reports: %s", (message, subordinate) =>
  expect(
    bare(async (ports) => {
      const host = new AxiLiteManager(ports.dut, "p", { timeoutCycles: 10 });
      startSoon(() => subordinate(ports));
      await host.write(0, 1);
    }),
  ).rejects.toThrow(message),
);
