/** Parts of signals, words of arrays, and clocks on either. */
import { expect, test } from "vitest";
import { HAS_FOUR_STATES, simulation } from "../../suites/support/bench-simulator.js";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import {
  Clock,
  ClockCycles,
  Combine,
  FallingEdge,
  First,
  getSimTime,
  ReadOnly,
  ReadWrite,
  RisingEdge,
  startSoon,
  Timer,
  ValueChange,
} from "./index.js";

const DESIGN = `package shapes;
  typedef enum logic [1:0] { READ, WRITE } kind_t;
  typedef struct packed { logic [2:0] x, y; } point_t;
endpackage
import shapes::*;
module counter #(parameter N = 1) (input tick);
  typedef struct packed { logic [N:0] high; logic low; } halves_t;
  halves_t count = 0;
  always @(posedge tick) count <= count + 1;
endmodule
module top(input clk, input [1:0] clocks, input [7:0] d, input [99:0] wide, output reg [7:0] q = 0, output [2:0] y);
  typedef struct packed { kind_t kind; point_t at; logic [3:0] value; logic id; } request_t;
  request_t request = 0;
  logic [3:0][7:0] bytes = 32'h44332211;
  reg [0:7] rising = 8'b1000_0010;
  reg [11:4] shifted = 8'h81;
  reg [7:0] store[0:39], grid[0:1][1:2];
  kind_t kinds[0:1];
  assign y = request.at.y;
  always @(posedge clk) begin q <= q + 1; store[q] <= q + 8'd100; grid[1][2] <= q; kinds[0] <= WRITE; end
  initial for (int n = 0; n < 40; n++) store[n] = 0;
  wire spare;
  counter #(3) idle(spare);
  for (genvar n = 0; n < 12; n++) begin : lane counter #(n + 1) unit(clocks[n % 2]); end
endmodule`;

const simulate = simulation();
const run = (body) => simulate({ cwd: scratchFolder({ "top.sv": DESIGN }), sources: ["top.sv"] }, body);
const now = () => getSimTime("ns");
/** Rising edges at 5, 15, 25 and so on. */
const startClock = (signal) => new Clock(signal, 10, "ns").start({ startHigh: false });

test("bits and slices go by the declared indices", () =>
  run(async (dut) => {
    dut.d.value = 0xf0;
    dut.d[0].value = 1;
    dut.d.slice(5, 2).signed = -7;
    dut.wide.value = 0;
    dut.wide.slice(98, 30).value = 2n ** 68n + 1n;
    dut.rising.slice(1, 2).value = 1;
    dut.bytes[2][0].value = 0;
    await ReadWrite();
    expect([dut.d.bits, dut.wide.value, dut.rising.bits]).toEqual(["11100101", 2n ** 98n + 2n ** 30n, "10100010"]);
    const parts = [dut.d[5], dut["d[7:4]"], dut.rising[0], dut.rising[7], dut.shifted[4], dut.shifted.slice(11, 10)];
    expect(parts.map(({ value }) => value)).toEqual([1n, 14n, 1n, 0n, 1n, 2n]);
    expect([dut.bytes[2].value, dut.bytes.slice(1, 0).value, dut.bytes[3].path]).toEqual([
      0x32n,
      0x2211n,
      "top.bytes[3]",
    ]);
    expect(() => dut.d[8]).toThrow("top.d has no index 8: it is declared [7:0]");
    expect(() => dut.d.slice(2, 5)).toThrow("write slice(5, 2)");
    expect(() => dut.d.vaule).toThrow(/top.d has no field named vaule: it is not a packed struct\n.*value\?/);
    expect(() => Object.assign(dut.d, { 3: 1 })).toThrow("cannot assign to top.d[3]");
    expect(() => Object.assign(dut.d[3], { value: 2 })).toThrow("2 does not fit top.d[3]");
    expect(() => dut.d[3].force(1)).toThrow("only a whole net or variable can be forced");
    expect(["d[7]" in dut, "d[8]" in dut]).toEqual([true, false]);
  }));

test.runIf(HAS_FOUR_STATES)("a write to a part leaves X and Z in the rest", () =>
  run(async (dut) => {
    dut.d.slice(3, 2).bits = "x1";
    await ReadWrite();
    expect([dut.d.bits, dut.d[2].value, dut.d[3].isResolvable]).toEqual(["zzzzx1zz", 1n, false]);
  }),
);

test("a write to a part keeps what the flip-flops put in the rest", () =>
  run(async (dut) => {
    startClock(dut.clk);
    await ClockCycles(dut.clk, 3);
    dut.q[7].value = 1;
    dut.store[2].slice(1, 0).value = 1;
    await ReadOnly();
    expect([dut.q.value, dut.store[2].value]).toEqual([128n + 3n, 101n]);
  }));

test("fields of packed structs", () =>
  run(async (dut) => {
    dut.request.kind.value = 1;
    dut.request.at.y.value = 5;
    dut.request.field("value").value = 9;
    dut.request.id.value = 1;
    dut.kinds[1].value = 1;
    await ReadWrite();
    expect([dut.request.bits, dut.y.value, dut["request.at.x"].width]).toEqual(["0100010110011", 5n, 3]);
    expect([dut.idle.count.high.width, dut.lane[4].unit.count.high.width, dut.kinds[1].value]).toEqual([4, 6, 1n]);
    expect(() => dut.request.knid).toThrow("did you mean kind?");
  }));

test("parts and words can be awaited", () =>
  run(async (dut) => {
    startClock(dut.clk);
    await Timer(6, "ns");
    const timeOf = (trigger) => startSoon(() => trigger.then(now));
    const times = await Combine(
      timeOf(RisingEdge(dut.q[2])),
      timeOf(FallingEdge(dut.q[2])),
      timeOf(ValueChange(dut.q.slice(5, 4))),
      timeOf(ClockCycles(dut.q[1], 3)),
      timeOf(ValueChange(dut.store[7])),
      timeOf(ValueChange(dut.store[38])),
      timeOf(RisingEdge(dut.store[9][0])),
      timeOf(RisingEdge(dut.grid[1][2][3])),
    );
    // q becomes n at 10 n - 5, and the words take what follows from n at 10 n + 5.
    expect(times).toEqual([35, 75, 155, 95, 75, 385, 95, 85]);
    expect((await First(ValueChange(dut.store[3]), Timer(30, "ns"))).index).toBe(1);
    await expect(First(...[...dut.store].map(ValueChange))).rejects.toThrow("more than 32 words of top.store");
    dut.store[20].value = 0;
    await ValueChange(dut.store[20]);
    expect(now()).toBe(415);
  }));

test("memories and generate arrays are iterable, in the order of their indices", () =>
  run(async (dut) => {
    for (const [index, word] of [...dut.grid].flatMap((row) => [...row]).entries()) word.value = index;
    await ReadWrite();
    expect([dut.grid[0][2].value, dut.grid[1][1].value]).toEqual([1n, 2n]);
    expect(Array.from(dut.lane, ({ unit }) => unit.count.width)).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]);
  }));

test("a clock can drive an inner signal, or one bit", () =>
  run(async (dut) => {
    dut.clocks.value = 0;
    const inner = startClock(dut.idle.tick);
    startClock(dut.clocks[0]);
    new Clock(dut.clocks[1], 20, "ns").start({ startHigh: false });
    await ClockCycles(dut.idle.tick, 4);
    expect([now(), dut.idle.count.value]).toEqual([35, 3n]);
    inner.stop();
    await Timer(62, "ns");
    expect([dut.idle, dut.lane[10].unit, dut.lane[11].unit].map(({ count }) => count.value)).toEqual([4n, 10n, 5n]);
    expect(() => startClock(dut.clocks[0])).toThrow("a Clock already drives top.clocks[0]");
  }));
