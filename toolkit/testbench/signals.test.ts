import { expect, test } from "vitest";
import { HAS_FOUR_STATES, simulation } from "../../suites/support/bench-simulator.js";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { ReadWrite, RisingEdge, Timer } from "./index.js";

const DESIGN = `module invert(input [3:0] a, output [3:0] y); assign y = ~a; endmodule
module spy(input clk, enable, input [3:0] a);
  reg [3:0] sampled = 0, latched = 0;
  always @(posedge clk) sampled <= a;
  always_latch if (enable) latched = a;
endmodule
module top #(parameter WIDTH = 200, OFFSET = 0, NAME = "none")
    (input [WIDTH-1:0] wide, input signed [7:0] small_, input [3:0] a, output [WIDTH-1:0] more, output [3:0] y);
  reg [7:0] store[5:2], grid[1:2][0:2];
  wire [3:0] taps[0:1];
  reg [3:0] \\odd.name = 6;
  enum { IDLE, BUSY } state = IDLE;
  real ratio = 0.5;
  wire [7:0] picked = store[3] + grid[2][1];
  assign more = wide + 1;
  invert first(a, y);
  reg tick = 0, open = 0;
  wire [3:0] five = 5;
  spy watcher(tick, open, a);
  for (genvar n = 0; n < 2; n++) begin : lane invert u(a + 4'(n), taps[n]); end
endmodule`;

const simulate = simulation();

const run = (body, options = {}) =>
  simulate({ cwd: scratchFolder({ "top.sv": DESIGN }), sources: ["top.sv"], ...options }, body);

test("values of any width, and signed ones", () =>
  run(async (dut) => {
    dut.wide.value = 2n ** 199n - 1n;
    dut.small_.value = -3;
    await Timer(2, "ns");
    expect([dut.more.value, dut.more.width, dut.more.signed]).toEqual([2n ** 199n, 200, -(2n ** 199n)]);
    expect([dut.small_.value, dut.small_.signed, dut.small_.bits]).toEqual([253n, -3n, "11111101"]);
  }));

test.runIf(HAS_FOUR_STATES)("X and Z", () =>
  run(async (dut) => {
    dut.a.bits = "x1_Z0";
    await Timer(2, "ns");
    expect(dut.grid[1][1].bits).toBe("xxxxxxxx");
    expect(() => Object.assign(dut.more, { value: 2n ** 40n })).toThrow("use force()");
    expect([dut.a.bits, dut.y.bits, dut.y.isResolvable]).toEqual(["x1z0", "x0x1", false]);
    expect(() => dut.y.value).toThrow("top.y is 4'bx0x1 at 2 ns, which is not a number");
    dut.wide.bits = "z";
    await ReadWrite();
    expect(dut.wide.bits).toBe("z".repeat(200));
  }),
);

test("bad values and names are refused", () =>
  run((dut) => {
    const writing = (target, key, value) => () => Object.assign(target, { [key]: value });
    expect(writing(dut.a, "value", 16)).toThrow("16 does not fit top.a, which has 4 bits");
    expect(writing(dut.a, "value", -9)).toThrow("-9 does not fit");
    expect(writing(dut.a, "signed", 8)).toThrow("8 does not fit top.a, which has 4 signed bits");
    expect(writing(dut.a, "value", 1.5)).toThrow("cannot write 1.5 to top.a");
    expect(writing(dut.wide, "value", 2 ** 60)).toThrow("use a bigint");
    expect(writing(dut.a, "bits", "101")).toThrow('top.a has 4 bits, but "101" has 3');
    expect(writing(dut.a, "vlaue", 1)).toThrow("vlaue");
    expect(writing(dut, "a", 1)).toThrow("assign to its .value");
    expect(writing(dut.WIDTH, "value", 1)).toThrow("it is a parameter");
    expect(() => dut.wdie).toThrow("top has nothing named wdie\n  help: did you mean wide?");
    expect(() => dut["frist.a"]).toThrow("did you mean first?");
    expect(() => dut.ratio).toThrow("cannot reach top.ratio: it is not made of bits");
    expect(() => dut.store[6]).toThrow("top.store has no index 6: it is an array with the indices 2 to 5");
    expect(() => dut.store[2].force(1)).toThrow("cannot force top.store[2]");
    expect(() => RisingEdge(dut.a)).toThrow("needs a signal of one bit");
    expect(() => RisingEdge(1n)).toThrow("pass the signal, not its .value");
  }));

test("inner signals and memory words", () =>
  run(async (dut) => {
    dut.a.value = 2;
    dut.store[3].value = 40;
    dut.grid[2][1].value = 2;
    dut.state.value = 1;
    await ReadWrite();
    expect(dut.state.value).toBe(1n);
    expect([dut.picked.value, dut.grid[2][1].value]).toEqual([42n, 2n]);
    expect([dut.store.length, dut.grid.length, dut.grid[1].length, dut.lane.length]).toEqual([4, 2, 3, 2]);
    const values = [dut.first.y, dut.lane[1].u.a, dut["lane[1].u.y"], dut.taps[0], dut["odd.name"], dut["store[3]"]];
    expect(values.map(({ value }) => value)).toEqual([13n, 3n, 12n, 13n, 6n, 40n]);
    expect(["first" in dut, "second" in dut, Object.keys(dut.first)]).toEqual([true, false, ["a", "y"]]);
  }));

test("a forced signal ignores its driver until it is released", () =>
  run(async (dut) => {
    dut.first.y.force(9);
    dut.a.value = 1;
    await Timer(1, "ns");
    expect(dut.y.value).toBe(9n);
    dut.first.y.release();
    await ReadWrite();
    expect(dut.y.value).toBe(14n);
    for (const signal of [dut.first.a, dut.five, dut.state]) signal.force(0);
    dut.a.value = 3;
    await ReadWrite();
    expect([dut.y.value, dut.five.value]).toEqual([15n, 0n]);
    for (const signal of [dut.first.a, dut.five, dut.state]) signal.release();
    await ReadWrite();
    expect([dut.y.value, dut.five.value]).toEqual([12n, 5n]);
  }));

test("a register or a latch that nothing reads is not taken for its input", () =>
  run(async (dut) => {
    const { sampled, latched } = dut.watcher;
    dut.a.value = 6;
    await Timer(1, "ns");
    expect([sampled.value, latched.value]).toEqual([0n, 0n]);
    dut.tick.value = 1;
    dut.open.value = 1;
    await Timer(1, "ns");
    expect([sampled.value, latched.value]).toEqual([6n, 6n]);
  }));

test("parameters reach the design as values, never as code", () => {
  const NAME = 'a"); $finish; `x\n\\';
  return run(
    (dut) => {
      expect([dut.wide.width, dut.WIDTH.value, dut.OFFSET.signed]).toEqual([9, 9n, -(2n ** 70n)]);
    },
    { parameters: { WIDTH: 9, OFFSET: -(2n ** 70n), NAME } },
  );
});

test("a signal is of no use once its simulation has ended", async () => {
  const { a } = await run((dut) => ({ a: dut.a }));
  expect(() => a.bits).toThrow("has ended");
  expect(() => a.force(1)).toThrow("has ended");
  expect(() => Timer(1).then()).toThrow("can be used only inside simulate()");
});
