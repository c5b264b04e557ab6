/** The timing model on plain Verilog. Each expected value follows from the rules in docs/testbench.md. */
import { expect, test } from "vitest";
import { HAS_FOUR_STATES, simulation } from "../../suites/support/bench-simulator.js";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import {
  Clock,
  ClockCycles,
  Combine,
  Event,
  FallingEdge,
  First,
  getSimTime,
  Lock,
  Queue,
  ReadOnly,
  ReadWrite,
  RisingEdge,
  startSoon,
  Timer,
  ValueChange,
  withTimeout,
} from "./index.js";

const FLOPS = `module flops(input clk, other, input [7:0] d, output reg [7:0] q = 0, output [7:0] next);
  reg [7:0] count = 0, slow = 0, crossed = 0;
  reg half = 0, quarter = 0;
  int ticks = 0;
  wire glitchy = half ^ ~(~(~(~half)));
  assign next = d + 1;
  always @(posedge clk) begin q <= d; count <= count + 1; half <= !half; ticks <= ticks + 1; end
  always @(posedge half) quarter <= !quarter;
  always @(posedge quarter) slow <= d;
  always @(posedge other) crossed <= d;
endmodule`;

const simulate = simulation();

const run = (body, timescale = "") =>
  simulate({ cwd: scratchFolder({ "flops.sv": timescale + FLOPS }), sources: ["flops.sv"] }, body);
const now = () => getSimTime("ns");
const after = async (ns, value?) => Timer(ns, "ns").then(() => value);

/** Rising edges at 5, 15, 25 and so on. */
const startClock = (dut) => new Clock(dut.clk, 10, "ns").start({ startHigh: false });

test.each(["", "`timescale 1ns/1fs\n"])("the phases of a time step, with %j", (timescale) =>
  run(async (dut) => {
    startClock(dut);
    dut.d.value = 7;
    expect(dut.d.bits).toBe(HAS_FOUR_STATES ? "zzzzzzzz" : "00000000");
    await RisingEdge(dut.clk);
    expect([now(), dut.clk.value, dut.q.value]).toEqual([5, 1n, 0n]);
    dut.d.value = 1;
    dut.d.value = 9;
    expect(dut.d.value).toBe(7n);
    await ReadWrite();
    expect([now(), dut.q.value, dut.slow.value, dut.next.value]).toEqual([5, 7n, 7n, 10n]);
    dut.d.value = 20;
    await ReadOnly();
    expect([now(), dut.q.value, dut.next.value]).toEqual([5, 7n, 21n]);
    expect(() => dut.d.force(0)).toThrow("cannot force flops.d in the read-only phase at 5 ns");
    expect(() => Object.assign(dut.d, { value: 0 })).toThrow("cannot write flops.d in the read-only phase");
    await expect(ReadOnly()).rejects.toThrow("cannot await ReadOnly() in the read-only phase");
    await expect(ReadWrite()).rejects.toThrow("cannot await ReadWrite() in the read-only phase");
    await Timer(1, "step");
    dut.d.value = 30;
    await FallingEdge(dut.clk);
    expect([now(), dut.next.value]).toEqual([10, 31n]);
  }, timescale),
);

test("a Timer comes before an edge of the same time, and its writes after", () =>
  run(async (dut) => {
    startClock(dut);
    dut.d.value = 1;
    await Timer(15, "ns");
    expect(dut.clk.value).toBe(0n);
    dut.d.value = 2;
    await RisingEdge(dut.clk);
    expect([now(), dut.d.value]).toEqual([15, 1n]);
    await ReadOnly();
    expect([now(), dut.q.value, dut.d.value]).toEqual([15, 1n, 2n]);
    await Timer(10, "ns");
    await ReadOnly();
    expect([now(), dut.q.value]).toEqual([25, 2n]);
  }));

test("durations are exact in any unit", () =>
  run(async () => {
    await Timer(0.1 + 0.2, "ns");
    await Timer(2n, "us");
    await Timer(5);
    expect([getSimTime(), getSimTime("ns"), getSimTime("fs")]).toEqual([2000305, 2000.305, 2000305000]);
    await Timer(3, "sec");
    expect(getSimTime("ps")).toBe(3_000_002_000_305);
    await expect(Timer(1, "fs")).rejects.toThrow("1 fs is not a whole number of the design's steps of 1ps");
    await expect(Timer(0, "ns")).rejects.toThrow("must be a number above 0");
    await expect(Timer(1, "nsec")).rejects.toThrow('"nsec" is not a unit of time');
    await expect(Timer(1e12, "s")).rejects.toThrow("longer than the simulator can count");
  }));

test("counts of edges overlap without disturbing each other", () =>
  run(async (dut) => {
    startClock(dut);
    const timeOf = (delay, trigger) => startSoon(() => after(delay).then(() => trigger.then(now)));
    const times = await Combine(
      timeOf(1, ClockCycles(dut.clk, 100)),
      timeOf(32, ClockCycles(dut.clk, 3)),
      timeOf(41, RisingEdge(dut.clk)),
      timeOf(72, ClockCycles(dut.clk, 200)),
      timeOf(1, ClockCycles(dut.clk, 2, false)),
      timeOf(3, ClockCycles(dut.clk, 0)),
    );
    expect(times).toEqual([995, 55, 45, 2065, 20, 3]);
    expect(dut.ticks.value).toBe(206n);
  }));

test.each([true, false])("long counts stay exact when the clock is looked at, forced or stopped (%s)", (startHigh) =>
  run(async (dut) => {
    // The level before the start makes the start no edge.
    dut.clk.value = startHigh;
    await ReadWrite();
    const clock = new Clock(dut.clk, 10, "ns").start({ startHigh });
    const [inPhase, offPhase] = [startHigh, !startHigh];
    const other = startSoon(() => ClockCycles(dut.clk, 100, offPhase).then(now));
    const count = startSoon(() => ClockCycles(dut.clk, 500, inPhase).then(now));
    await ClockCycles(dut.clk, 60, inPhase);
    expect(now()).toBe(600);
    await Timer(100, "ns");
    await ClockCycles(dut.clk, 40, inPhase);
    expect([now(), await other]).toEqual([1090, 995]);
    await Timer(912, "ns");
    clock.stop();
    await Timer(998, "ns");
    clock.start({ startHigh });
    await Timer(1002, "ns");
    dut.clk.force(startHigh);
    await Timer(100, "ns");
    dut.clk.release();
    // The stop cost 100 edges, and the force 10.
    expect(await count).toBe(6100);
  }),
);

test("changes of inner signals wake a task, and glitches do not", () =>
  run(async (dut) => {
    startClock(dut);
    await ValueChange(dut.count);
    expect([now(), dut.count.value]).toEqual([5, 1n]);
    await ValueChange(dut.ticks);
    expect([now(), dut.ticks.value]).toEqual([15, 2n]);
    await FallingEdge(dut.quarter);
    expect(now()).toBe(25);
    expect((await First(RisingEdge(dut.glitchy), Timer(100, "ns"))).index).toBe(1);
    dut.d.value = 4;
    await ValueChange(dut.next);
    expect([now(), dut.next.value]).toEqual([125, 5n]);
  }));

test("two clocks: tasks wake in the order in which they began to wait, and both flip-flops miss the write", () =>
  run(async (dut) => {
    startClock(dut);
    new Clock(dut.other, 6, "ns").start({ startHigh: false });
    dut.d.value = 1;
    const log = [];
    const note = (name, signal) =>
      startSoon(async () => {
        for (;;) log.push(await RisingEdge(signal).then(() => `${name}${now()}`));
      });
    note("b", dut.other);
    note("a", dut.clk);
    await ClockCycles(dut.clk, 2);
    log.push("test");
    dut.d.value = 2;
    await ReadOnly();
    expect(log).toEqual(["b3", "a5", "b9", "test", "a15", "b15"]);
    expect([dut.q.value, dut.crossed.value]).toEqual([1n, 1n]);
  }));

test("a clock stops, and another starts", () =>
  run(async (dut) => {
    const clock = startClock(dut);
    expect(() => startClock(dut)).toThrow("a Clock already drives flops.clk");
    await Timer(22, "ns");
    clock.stop();
    await Timer(78, "ns");
    expect(dut.count.value).toBe(2n);
    const fast = new Clock(dut.clk, 2, "ns").start();
    await ClockCycles(dut.clk, 3);
    expect(now()).toBe(104);
    fast.stop();
    clock.start();
    await FallingEdge(dut.clk);
    expect(now()).toBe(109);
    expect(() => new Clock(dut.d, 2, "ns")).toThrow("a Clock cannot drive flops.d");
    expect(() => new Clock(dut.other, 3, "ps")).toThrow("does not halve");
  }));

test("tasks start in order, give results, and run their finally blocks when cancelled", async () => {
  const log = [];
  await run(async () => {
    const sleeper = (name, ns) =>
      startSoon(async () => {
        log.push(name);
        try {
          return await after(ns, name);
        } finally {
          log.push(`${name} ends at ${now()}`);
        }
      }, name);
    const [a, b] = [sleeper("a", 5), sleeper("b", 50), sleeper("c", 500)];
    sleeper("never", 1).cancel();
    log.push("test");
    expect([await a.join(), await a, a.done, b.done]).toEqual(["a", "a", true, false]);
    b.cancel();
    await expect(b).rejects.toMatchObject({ kind: "cancelled", message: "task b was cancelled" });
    await expect(startSoon(() => Promise.reject(new Error("heard")))).rejects.toThrow("heard");
    await Timer(1, "ns");
  });
  expect(log).toEqual(["test", "a", "b", "c", "a ends at 5", "b ends at 5", "c ends at 6"]);
});

test("First, Combine and withTimeout", () =>
  run(async () => {
    const slow = startSoon(() => after(9, "slow"));
    expect([await First(slow, after(4, "quick")), now()]).toEqual([{ index: 1, value: "quick" }, 4]);
    expect([await Combine(slow, after(2, "two")), now()]).toEqual([["slow", "two"], 9]);
    expect(await withTimeout(() => after(3, "in time"), 4, "ns")).toBe("in time");
    let hasFinished = false;
    const late = async () => {
      hasFinished = await after(8, true);
    };
    await expect(withTimeout(late, 4, "ns")).rejects.toMatchObject({ kind: "timeout" });
    expect(now()).toBe(16);
    await Promise.all([Timer(20, "ns"), Timer(30, "ns")]);
    expect([hasFinished, now()]).toEqual([false, 46]);
  }));

test("Event, Lock and Queue serve tasks in order", () =>
  run(async () => {
    const [event, lock, queue, log] = [new Event(), new Lock(), new Queue(1), []];
    const workers = ["a", "b", "c", "d"].map((name) =>
      startSoon(async () => {
        await event.wait();
        await lock.hold(() => after(10).then(() => log.push(`${name}${now()}`)));
      }),
    );
    await Timer(1, "ns");
    event.set();
    await Timer(12, "ns");
    workers[1].cancel();
    workers[2].cancel();
    await workers[3];
    expect([log, lock.locked]).toEqual([["a11", "d23"], false]);

    const producer = startSoon(async () => {
      for (const item of [1, 2, 3]) await queue.put(item);
      return now();
    });
    await Timer(7, "ns");
    expect((await First(event.wait(), queue.get())).index).toBe(0);
    expect([await queue.get(), await queue.get(), await queue.get(), await producer]).toEqual([1, 2, 3, 30]);
    expect(() => queue.getNowait()).toThrow("the Queue is empty");
  }));

test("time stands still while a task awaits the outside world", () =>
  run(async (dut) => {
    startClock(dut);
    const outside = () => new Promise((resolve) => setTimeout(resolve, 10));
    const edges = startSoon(() => ClockCycles(dut.clk, 50));
    await RisingEdge(dut.clk);
    await outside();
    await Combine(outside(), outside());
    expect([now(), dut.count.value, edges.done]).toEqual([5, 0n, false]);
  }));

test("simulations run side by side", async () => {
  const counts = [1, 2, 4].map((period) =>
    run(async (dut) => {
      new Clock(dut.clk, period, "ns").start();
      for (let n = 0; n < 100; n++) await Timer(1, "ns");
      return dut.count.value;
    }),
  );
  expect(await Promise.all(counts)).toEqual([100n, 50n, 25n]);
});
