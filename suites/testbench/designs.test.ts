/** The testbench library on real Calyx designs. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import {
  Clock,
  ClockCycles,
  call,
  dumpMemories,
  getSimTime,
  loadMemories,
  MemoryModel,
  ReadOnly,
  ReadWrite,
  ReadyValidDriver,
  ReadyValidMonitor,
  RisingEdge,
  reset,
  startSoon,
} from "../../toolkit/testbench/index.js";
import { HAS_FOUR_STATES, simulation } from "../support/bench-simulator.js";
import { scratchFolder } from "../support/scratch-folder.js";

const cwd = join(packageRoot(), "suites", "testbench");

const simulate = simulation();

const afterReset = (file, options, body) =>
  simulate({ cwd, sources: [file], ...options }, async (dut) => {
    new Clock(dut.clk, 2, "ns").start();
    await reset(dut);
    return body(dut);
  });

test("an adder, driven by hand", async () => {
  await simulate({ cwd, sources: ["adder.futil"], top: "main" }, async (dut) => {
    new Clock(dut.clk, 2, "ns").start();
    dut.reset.value = 1;
    await ClockCycles(dut.clk, 5);
    dut.reset.value = 0;
    dut.go.value = 1;
    await RisingEdge(dut.done);
    await ReadOnly();
    expect(dut.out.value).toBe(3n);
  });
});

test.each(["-p all", "-p no-opt"])("calls of a component that is not the entry point, under %s", (flags) =>
  afterReset("gcd.futil", { top: "gcd", flags }, async (dut) => {
    let running = 0;
    startSoon(async () => {
      for (;;) {
        await RisingEdge(dut.clk);
        if (dut.go.value === 1n && dut.done.value === 0n) running++;
      }
    });
    for (const [a, b, out] of [
      [84, 36, 12n],
      [7, 7, 7n],
      [17, 5, 1n],
    ]) {
      running = 0;
      expect(await call(dut, { a, b })).toEqual({ outputs: { out }, cycles: running });
      expect(running).toBeGreaterThan(0);
    }
    await expect(call(dut, { c: 1 })).rejects.toThrow("gcd has no data input named c");
  }),
);

test("inner signals keep their names under -p no-opt, and a missing name says so", () =>
  afterReset("gcd.futil", { flags: ["-p", "no-opt"] }, async (dut) => {
    await call(dut);
    expect([dut.euclid.x.out.value, dut["euclid.y.out"].value]).toEqual([12n, 12n]);
    expect(() => dut.euclud).toThrow(/did you mean euclid\?[\s\S]*-p no-opt/);
  }));

test("a static pipeline takes a pair every cycle", () =>
  afterReset("multiply-add.futil", { top: "multiply_add" }, async (dut) => {
    const seen = [];
    dut.go.value = 1;
    for (let n = 0; n < 45; n++) {
      dut.a.value = n;
      dut.b.value = 1000 - n;
      await RisingEdge(dut.clk);
      if (n >= 5) seen.push(Number(dut.out.value));
    }
    expect(seen).toEqual(Array.from({ length: 40 }, (_, n) => n * (1000 - n) + 1));
  }));

test("a call of a static component takes its latency", () =>
  afterReset("multiply-add.futil", { top: "multiply_add_once" }, async (dut) => {
    expect(await call(dut, { a: 6, b: 7 })).toEqual({ outputs: { out: 43n }, cycles: 5 });
    expect(await call(dut, { a: 3, b: 3 })).toEqual({ outputs: { out: 10n }, cycles: 5 });
  }));

const channel = (dut, side) => ({
  clk: dut.clk,
  valid: dut[`${side}_valid`],
  ready: dut[`${side}_ready`],
  data: dut[`${side}_data`],
});

test("skid buffers lose nothing under back-pressure, and a seed repeats a run", async () => {
  const words = Array.from({ length: 200 }, (_, n) => BigInt((n * 7919) % 65536));
  const cycles = (stall, seed) =>
    afterReset("skid-buffer.futil", {}, async (dut) => {
      const start = getSimTime("ns");
      const driver = new ReadyValidDriver({ ...channel(dut, "in"), stall: stall / 2, seed });
      const monitor = new ReadyValidMonitor({ ...channel(dut, "out"), stall, seed });
      startSoon(() => driver.send(words));
      expect(await monitor.receive(words.length)).toEqual(words);
      const taken = (getSimTime("ns") - start) / 2;
      await ClockCycles(dut.clk, 10);
      expect(monitor.received).toEqual(words);
      return taken;
    });
  const [free, first, again, other] = await Promise.all([cycles(0, 1), cycles(0.6, 1), cycles(0.6, 1), cycles(0.6, 2)]);
  expect(free).toBe(200);
  expect(first).toBeGreaterThan(400);
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

test("the monitor catches a word that is withdrawn", async () => {
  const run = afterReset("skid-buffer.futil", {}, async (dut) => {
    new ReadyValidMonitor({ ...channel(dut, "out"), stall: 0.999 });
    dut.out_data.force(5);
    dut.out_valid.force(1);
    await ClockCycles(dut.clk, 2);
    dut.out_valid.force(0);
    await ClockCycles(dut.clk, 2);
  });
  await expect(run).rejects.toThrow("main.out_valid fell while the word 5 was waiting");
});

const format = { numeric_type: "bitnum", is_signed: true, width: 16 };
const data = { values: { data: [3, -1, 4, -10, 5, 9], format }, sums: { data: [0, 0, 0, 0, 0, 0], format } };
const results = { values: data.values.data, sums: [3, 2, 6, -4, 1, 10] };

test("modelled memories give the results and the cycles of real ones", async () => {
  const file = join(scratchFolder({ "data.json": JSON.stringify(data) }), "data.json");
  // A loop is pipelined only over memories that no one outside can watch.
  const flags = "-p all -d pipeline-loops";
  const real = await afterReset("running-sum.futil", { ownRefCells: true, flags }, async (dut) => {
    expect(dumpMemories(dut).sums).toEqual(Array(6).fill(HAS_FOUR_STATES ? "x" : 0));
    loadMemories(dut, file);
    const { cycles } = await call(dut);
    expect(dumpMemories(dut)).toEqual(results);
    expect(() => loadMemories(dut, { values: data.values })).toThrow("no data for the memory sums");
    expect(() => new MemoryModel(dut, "sums")).toThrow("the memory sums is inside main");
    return cycles;
  });
  await afterReset("running-sum.futil", { flags: `${flags} -p externalize` }, async (dut) => {
    expect(() => loadMemories(dut, data)).toThrow("the memory values is outside the design");
    new MemoryModel(dut, "values");
    new MemoryModel(dut, "sums");
    loadMemories(dut, data);
    expect(await call(dut)).toEqual({ outputs: {}, cycles: real });
    expect(dumpMemories(dut)).toEqual(results);
  });
});

test("a model can work out its words, and be slow", () =>
  afterReset("running-sum.futil", { flags: "-p no-opt" }, async (dut) => {
    class Odd extends MemoryModel {
      read(offset) {
        return BigInt(2 * offset + 1);
      }
    }
    const quick = new MemoryModel(dut, "values", { words: [1, 1, 1, 1, 1, -1] });
    const { cycles } = await call(dut);
    expect(dumpMemories(dut).sums).toEqual([1, 2, 3, 4, 5, 4]);
    quick.stop();
    new Odd(dut, "values", { latency: 4 });
    await ReadWrite();
    expect((await call(dut)).cycles).toBe(cycles + 6 * 3);
    expect(dumpMemories(dut).sums).toEqual([1, 4, 9, 16, 25, 36]);
  }));

test("a model refuses an address that is out of range", async () => {
  const run = afterReset("running-sum.futil", {}, async (dut) => {
    new MemoryModel(dut, "values", { sizes: [4] });
    await call(dut);
  });
  await expect(run).rejects.toThrow("main.values_addr0 is 4, out of range for size 4");
});

test("a Verilog module can hold a Calyx component", async () => {
  const text = `module outer(input clk, reset, go, output done, output [31:0] twice);
    wire [31:0] out; main inner(.clk, .reset, .go, .done, .out); assign twice = 2 * out; endmodule`;
  const sources = ["adder.futil", join(scratchFolder({ "outer.sv": text }), "outer.sv")];
  expect((await afterReset("", { sources, top: "outer" }, call)).outputs).toEqual({ twice: 6n });
});

test.each([
  [{ top: "gdc" }, /has no component named gdc\n.*did you mean gcd/],
  [{ flags: "-p no-otp" }, /no-otp[\s\S]*no-opt/],
  [{ flags: "--frob" }, /in flags: unknown option '--frob'/],
  [{ flags: "-o out.sv" }, /cannot set -o/],
  [{ sources: ["missing.futil"] }, /cannot read missing.futil/],
])("%j is refused", (options, message) => expect(afterReset("gcd.futil", options, call)).rejects.toThrow(message));
