import { expect, test } from "vitest";
import { simulation } from "../../../suites/support/bench-simulator.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import {
  Clock,
  ClockCycles,
  call,
  Event,
  FallingEdge,
  First,
  Queue,
  ReadyValidDriver,
  ReadyValidMonitor,
  RisingEdge,
  reset,
  startSoon,
  Timer,
} from "../index.js";

const DESIGN = `module top(input clk, reset, go, valid, ready, input [7:0] data, output reg done = 0);
  always @(posedge clk) done <= go && !done;
endmodule`;

const simulate = simulation();
const run = (body) => simulate({ cwd: scratchFolder({ "top.sv": DESIGN }), sources: ["top.sv"] }, body);
const start = (dut) => new Clock(dut.clk, 2, "ns").start();
const channel = ({ clk, valid, ready, data }) => ({ clk, valid, ready, data });

async function check(dut) {
  await RisingEdge(dut.clk);
  expect.unreachable();
}

test.each([
  [
    "Timer(5);",
    async () => {
      Timer(5);
    },
  ],
  [
    "if (turn === 1200) FallingEdge(dut.clk);",
    async (dut) => {
      start(dut);
      for (let turn = 0; turn < 1300; turn++) {
        if (turn === 1200) FallingEdge(dut.clk);
        else await RisingEdge(dut.clk);
      }
    },
  ],
  [
    "while (dut.done.value === 0n) RisingEdge(dut.clk);",
    (dut) => {
      while (dut.done.value === 0n) RisingEdge(dut.clk);
    },
  ],
  [
    "reset(dut);",
    async (dut) => {
      start(dut);
      reset(dut);
      await ClockCycles(dut.clk, 10);
    },
  ],
  [
    "check(dut);",
    async (dut) => {
      start(dut);
      await reset(dut);
      check(dut);
    },
  ],
  [
    "driver.send([1, 2]);",
    (dut) => {
      const driver = new ReadyValidDriver(channel(dut));
      driver.send([1, 2]);
    },
  ],
  [
    "event.wait();",
    async () => {
      const event = new Event();
      await startSoon(() => {
        event.wait();
      });
    },
  ],
])("fails the test at %s", async (line, body) => {
  const error = await run(body).then(expect.unreachable, (problem) => problem);
  expect(error.kind).toBe("usage");
  expect(error.message.split("\n")[0].replace(/:\d+/, "")).toBe(`missing await at forgotten-awaits.test.ts: ${line}`);
});

test("is named as the cause of a later failure", () =>
  expect(
    run(async (dut) => {
      start(dut);
      await reset(dut);
      call(dut);
      expect(dut.done.value).toBe(1n);
    }),
  ).rejects.toThrow(/expected 0n to be 1n[\s\S]*likely cause: missing await at .*: call\(dut\);/));

test("work that runs beside the test, and triggers that turn out not to be needed, raise no alarm", () =>
  run(async (dut) => {
    let edges = 0;
    async function count() {
      for (;;) edges += await RisingEdge(dut.clk).then(() => 1);
    }
    async function setUp() {
      await Timer(1);
      count();
    }
    start(dut);
    count();
    const spare = [Timer(1), First(Timer(2), RisingEdge(dut.go))];
    void Timer(3);
    new Queue().put(spare);
    await reset(dut);
    const [driver, monitor] = [new ReadyValidDriver(channel(dut)), new ReadyValidMonitor(channel(dut))];
    driver.send([1, 2, 3, 4]);
    const calling = call(dut);
    expect(await monitor.receive(2)).toEqual([1n, 2n]);
    await Promise.race([calling, Timer(1, "s")]);
    await setUp();
    expect(edges).toBeGreaterThan(5);
    Timer(1, "s").then(expect.unreachable);
  }));
