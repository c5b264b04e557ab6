import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { findTool } from "../../toolkit/host/processes/find-tool.js";
import {
  Clock,
  ClockCycles,
  call,
  type Dut,
  dumpMemories,
  loadMemories,
  RisingEdge,
  reset,
  type SimulateOptions,
  simulate,
} from "../../toolkit/testbench/index.js";
import { type Benchmark, commandPath, execute, ratio } from "./measure.js";

const EXCHANGES = 20_000;
const ROUNDS = 5;

/** gcd(n, 1) takes n - 1 subtractions. */
const SUBTRACTIONS = 15_000;
const CYCLES = 30_000;

const ECHO = `module echo;
  integer number;
  initial while ($fscanf(32'h8000_0000, "%d", number) == 1) begin #1 $display("%0d", number + 1); $fflush(1); end
endmodule`;

const REGISTER =
  "module register(input clk, input [31:0] d, output reg [31:0] q = 0); always @(posedge clk) q <= d; endmodule";

/** It says when the wait starts and ends, so that neither side's time includes loading the design. */
const pureBench = (wait: string): string => `module bench;
  reg clk = 0, reset = 1, go = 0;
  wire done;
  gcd top(.clk, .reset, .go, .done, .a(32'd${SUBTRACTIONS}), .b(32'd1));
  always #1 clk = !clk;
  initial begin
    repeat (5) @(posedge clk);
    reset <= 0;
    go <= 1;
    $display("start"); $fflush(1);
    ${wait};
    $display("end"); $finish;
  end
endmodule`;

async function timed(action: () => PromiseLike<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The best time of each, taken in turns so that both meet the same load. */
async function bestOfEach(
  first: () => Promise<number>,
  second: () => Promise<number>,
  rounds = ROUNDS,
): Promise<[number, number]> {
  const [firsts, seconds]: number[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    firsts.push(await first());
    seconds.push(await second());
  }
  return [Math.min(...firsts), Math.min(...seconds)];
}

async function bareExchanges(cwd: string): Promise<number> {
  const vvp = spawn("vvp", ["-n", "echo.vvp"], { cwd });
  let answered: () => void;
  vvp.stdout.on("data", () => answered());
  const exchange = (number: number): Promise<void> =>
    new Promise((resolve) => {
      answered = resolve;
      vvp.stdin.write(`${number}\n`);
    });
  await exchange(0);
  const time = await timed(async () => {
    for (let number = 0; number < EXCHANGES; number++) await exchange(number);
  });
  vvp.stdin.end();
  await once(vvp, "close");
  return time;
}

function everyCycle(cwd: string, simulator?: SimulateOptions["simulator"]): Promise<number> {
  return simulate({ simulator, cwd, sources: ["register.v"], cache: "cache" }, (dut) =>
    timed(async () => {
      new Clock(dut.clk, 2, "ns").start();
      for (let number = 0; number < EXCHANGES; number++) {
        dut.d.value = number + 1;
        await RisingEdge(dut.clk);
        strictEqual(dut.q.value, BigInt(number));
      }
    }),
  );
}

/** The time of one call, whose results are checked. */
function kernel(cwd: string, simulator: SimulateOptions["simulator"]): Promise<number> {
  const matrix = (at: (row: number, column: number) => number): number[][] =>
    Array.from({ length: 32 }, (_, row) => Array.from({ length: 32 }, (_, column) => at(row, column)));
  const [a, b, c] = [
    matrix((row, column) => row * 31 + column),
    matrix((row, column) => row ^ (3 * column)),
    matrix(() => 1),
  ];
  const format = { numeric_type: "bitnum", width: 32 };
  const sources = [join(packageRoot(), "suites", "testbench", "matrix-multiply.futil")];
  // Without pipelining the wait is long enough to time.
  return simulate({ simulator, cwd, sources, flags: "-d pipeline-loops", cache: "cache" }, async (dut) => {
    new Clock(dut.clk, 2, "ns").start();
    await reset(dut);
    loadMemories(dut, { a: { data: a, format }, b: { data: b, format }, c: { data: c, format } });
    await ClockCycles(dut.clk, 1);
    const time = await timed(() => call(dut));
    deepStrictEqual(
      dumpMemories(dut).c,
      matrix((row, column) => a[row].reduce((sum, left, k) => sum + left * b[k][column], 1)),
    );
    return time;
  });
}

async function pureWait(cwd: string): Promise<number> {
  const vvp = spawn("vvp", ["-n", "bench.vvp"], { cwd });
  const closed = once(vvp, "close");
  await once(vvp.stdout, "data");
  const time = await timed(() => once(vvp.stdout, "data"));
  await closed;
  return time;
}

export const testbenchBenchmark: Benchmark = {
  name: "testbench",
  async *run(cwd) {
    writeFileSync(join(cwd, "echo.v"), ECHO);
    writeFileSync(join(cwd, "register.v"), REGISTER);
    execute(["iverilog", "-g2012", "-o", "echo.vvp", "echo.v"], cwd);
    const [bare, lockstep] = await bestOfEach(
      () => bareExchanges(cwd),
      () => everyCycle(cwd),
    );
    yield ratio("bare exchange with vvp / write, edge and read", bare, lockstep, { atLeast: 0.5 });
    yield {
      name: "cycles a second with a write, an edge and a read",
      value: (EXCHANGES / lockstep) * 1000,
      unit: "/s",
    };

    const source = join(packageRoot(), "suites", "testbench", "gcd.futil");
    execute([commandPath("calyx"), source, "-p", "no-opt", "-b", "verilog", "-o", "gcd.sv"], cwd);
    const waits: [string, string, (dut: Dut) => PromiseLike<void>][] = [
      ["ClockCycles", `repeat (${CYCLES}) @(posedge clk)`, (dut) => ClockCycles(dut.clk, CYCLES)],
      ["RisingEdge(done)", "wait (done)", (dut) => RisingEdge(dut.done)],
    ];
    for (const [name, statement, wait] of waits) {
      writeFileSync(join(cwd, "bench.sv"), pureBench(statement));
      execute(["iverilog", "-g2012", "-s", "bench", "-o", "bench.vvp", "bench.sv", "gcd.sv"], cwd);
      const ours = (): Promise<number> =>
        simulate({ cwd, sources: ["gcd.sv"], top: "gcd", cache: "cache" }, async (dut) => {
          new Clock(dut.clk, 2, "ns").start();
          dut.a.value = SUBTRACTIONS;
          dut.b.value = 1;
          await reset(dut);
          dut.go.value = 1;
          return timed(() => wait(dut));
        });
      yield ratio(`a long ${name} / a pure Verilog bench`, ...(await bestOfEach(ours, () => pureWait(cwd))), {
        atMost: 1.2,
      });
    }

    if (!findTool("verilator", process.env)) return;
    const long = await bestOfEach(
      () => kernel(cwd, "icarus"),
      () => kernel(cwd, "verilator"),
      3,
    );
    yield ratio("a call of a matrix multiplication: Icarus / Verilator", ...long, { atLeast: 20 });
    const short = await bestOfEach(
      () => everyCycle(cwd),
      () => everyCycle(cwd, "verilator"),
      3,
    );
    yield ratio("write, edge and read: Icarus / Verilator", ...short, { atLeast: 1 });
  },
};
