/** Options, failures, and what a run leaves behind. */
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { SIMULATOR, simulation } from "../../suites/support/bench-simulator.js";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { findTool } from "../host/processes/find-tool.js";
import { Clock, Event, ReadOnly, ReadWrite, RisingEdge, startSoon, Timer } from "./index.js";

const simulate = simulation();

let tools: string;
let temporary: string;
const simulators = () =>
  readdirSync(tools)
    .filter((name) => /^\d+$/.test(name))
    .map(Number);

// Every vvp leaves its process id, so that each test can show that it is gone.
beforeEach(() => {
  [tools, temporary] = [scratchFolder(), scratchFolder()];
  const script = `#!/bin/sh\n: >"${tools}/$$"\nexec "${findTool("vvp", process.env)}" "$@"\n`;
  writeFileSync(join(tools, "vvp"), script, { mode: 0o755 });
  vi.stubEnv("PATH", tools + delimiter + process.env.PATH);
  vi.stubEnv("TMPDIR", temporary);
});

afterEach(() => {
  vi.unstubAllEnvs();
  expect(readdirSync(temporary).filter((name) => !name.startsWith("calyx-test-"))).toEqual([]);
  for (const id of simulators()) expect(() => process.kill(id, 0)).toThrow("ESRCH");
});

function run(statements, body, options = {}) {
  const cwd = scratchFolder({ "top.sv": `module top(input clk, input a);\n${statements}\nendmodule\n` });
  return simulate({ cwd, sources: ["top.sv"], onOutput: () => {}, ...options }, body);
}

const failure = (running) =>
  running.then(
    () => expect.unreachable(),
    (error) => error,
  );
const forever = (dut) => RisingEdge(dut.a);
const clocked = (dut) => {
  new Clock(dut.clk, 2, "ns").start();
  return forever(dut);
};

test("an error in any task fails the test, with the time and its own stack", async () => {
  const error = await failure(
    run("", (dut) => {
      startSoon(async function checker() {
        await Timer(7, "ns");
        expect(1).toBe(2);
      });
      return clocked(dut);
    }),
  );
  expect(error).toMatchObject({ name: "AssertionError", actual: 1, expected: 2 });
  expect(error.message).toMatch(/expected 1 to be 2.*\n {2}\(at 7 ns, in task checker\)/);
  expect(error.stack).toMatch(/at 7 ns[\s\S]*checker .*simulate\.test\.ts/);
});

async function spin() {
  for (;;) await ReadWrite();
}

const QUICK = { hangSeconds: 0.3 };

test.each([
  [
    "deadlock",
    "",
    forever,
    {},
    /nothing in the design will change again\n.*waits for RisingEdge\(top.a\) \(simulate.test.ts:\d+\)/,
  ],
  [
    "deadlock",
    "",
    (dut) => startSoon(() => clocked(dut)).cancel() ?? new Event().wait(),
    {},
    /every task waits for another/,
  ],
  ["deadlock", "", () => new Promise(() => {}), QUICK, /for a promise that is no trigger/],
  ["cycle-limit", "", clocked, { cycleLimit: 500 }, /after 500 cycles of top.clk, at 1000 ns/],
  ["finish", "initial #12 $finish;", clocked, {}, /called \$finish or \$stop at 12 ns/],
  ["finish", "initial $stop;", clocked, {}, /at 0 ns/],
  ["fatal", 'initial #3 $fatal(1, "bad %0d", 4);', clocked, {}, /at 3 ns: .*bad 4/],
  ["fatal", 'initial #5 $error("odd");', clocked, {}, /at 5 ns: .*odd/],
  ["hang", "reg x = 0; initial #4 forever #0 x = !x;", clocked, QUICK, /the simulation hangs at 4 ns/],
  ["hang", "reg on = 0; wire x = on & !x; initial #6 on = 1;", clocked, QUICK, /the simulation hangs at 6 ns/],
  ["hang", "", spin, {}, /the test hangs at 0 ns/],
  ["fatal", "always @(posedge clk) if ($time > 2) assert (a);", clocked, {}, /at 4 ns: .*top.sv:2/],
  ["fatal", 'reg m[0:1]; initial $readmemh("gone.hex", m);', clocked, {}, /at 0 ns: .*cannot .* gone.hex/],
  ["usage", "localparam DEPTH = 1;", forever, { parameters: { DEPTH: 2 } }, /no parameter named DEPTH that can be set/],
  ["usage", "", forever, { simulator: "vcs" }, /simulator must be "icarus" or "verilator"/],
  ["compile", "wire w = ;", forever, {}, /top.sv:2:/],
  ["compile", "", forever, { top: "tpo" }, /did you mean top\?/],
  ["compile", "", forever, { sources: ["gone.v"] }, /cannot read gone.v: no such file/],
  ["usage", "parameter DEPTH = 1;", forever, { parameters: { DEPHT: 2 } }, /no parameter named DEPHT[\s\S]*DEPTH\?/],
  ["usage", "endmodule module other;", forever, {}, /several top modules: other, top/],
  ["usage", "", forever, { source: [] }, /no option named source\n.*did you mean sources/],
  ["usage", "", forever, { sources: "top.sv" }, /sources must be an array of paths/],
  ["usage", "", forever, { flags: "-p all" }, /flags is for Calyx/],
  ["usage", "", forever, { defines: { A: "1\n2" } }, /macro A cannot hold a line break/],
  ["usage", "", forever, { vcd: "top.sv/where.vcd" }, /cannot write the waveform/],
  ["usage", "", (dut) => startSoon(Promise.resolve(dut)), {}, /startSoon takes a function/],
])("%s %#: %s", async (kind, statements, body, options, message) => {
  const error = await failure(run(statements, body, options));
  expect(error.message).toMatch(message);
  expect(error.kind).toBe(kind);
});

// The test finds the process through its stand-in for vvp.
test.runIf(SIMULATOR === "icarus").each([
  ["reads", async (dut) => dut.a.bits, /simulator died\n.*at 3 ns/],
  ["waits", clocked, /simulator died after 3 ns.*SIGKILL/],
])("a simulator that dies before the test %s is reported", async (_, next, message) => {
  const error = await failure(
    run("", async (dut) => {
      await Timer(3, "ns");
      process.kill(simulators()[0], "SIGKILL");
      await new Promise((resolve) => setTimeout(resolve, 50));
      await next(dut);
    }),
  );
  expect(error).toMatchObject({ kind: "crash", message: expect.stringMatching(message) });
});

test("a Calyx design past the limit on memory is refused before Icarus sees it", async () => {
  const memory = "comb_mem_d1(8, 67108864, 26)";
  const cwd = scratchFolder({
    "huge.futil": `import "primitives/memories/comb.futil";
      component main() -> () { cells { a = ${memory}; b = ${memory}; } wires { done = go; } control {} }`,
  });
  const error = await failure(simulate({ cwd, sources: ["huge.futil"], cache: false }, async () => {}));
  expect(error).toMatchObject({ kind: "compile", message: expect.stringContaining("134217728 memory words") });
});

test("a missing simulator is reported", async () => {
  vi.stubEnv("PATH", "");
  await expect(run("", forever)).rejects.toMatchObject({ kind: "missing-tool" });
});

test("a signal aborts a run", async () => {
  const controller = new AbortController();
  const body = (dut) => {
    setTimeout(() => controller.abort(), 20);
    return clocked(dut);
  };
  const options = { signal: controller.signal, cycleLimit: Number.POSITIVE_INFINITY };
  await expect(run("", body, options)).rejects.toMatchObject({ kind: "aborted" });
});

test("what the design prints arrives whole, with its own times and text", async () => {
  let printed = "";
  const options = { onOutput: (text) => (printed += text), parameters: { TEXT: 'a"); `b \\ $(c)' } };
  const statements = 'parameter TEXT = ""; initial begin $write("%s", TEXT); #2 $display("|%0t|%m", $time); end';
  await run(statements, () => Timer(1, "ns").then(() => Timer(5, "ns")), options);
  expect(printed).toBe('a"); `b \\ $(c)|2000|top\n');
});

test("only marks fail a test, however much what the design prints looks like an error", async () => {
  const statements = 'initial $display("ERROR: top.sv:2: no\\n%%Error: top.sv:2: nor this");';
  expect(await run(statements, () => Timer(1, "ns").then(() => "passed"))).toBe("passed");
});

test("plusargs reach the design, and its warnings reach the user, from the cache too", async () => {
  const statements = `int seed; string word; wire [7:0] wide = {8{a}}; sink narrow(wide);
    initial if ($value$plusargs("SEED=%d", seed) && $value$plusargs("WORD=%s", word))
      $display("%0d|%s|%0d%0d", seed, word, $test$plusargs("ON"), $test$plusargs("OFF"));
    endmodule module sink(input [3:0] nibble);`;
  for (const plusargs of [{ SEED: 7n, WORD: "a $(b)", ON: true, OFF: false }, ["+SEED=7", "WORD=a $(b)", "+ON"]]) {
    let [printed, warned] = ["", ""];
    await run(statements, () => {}, {
      plusargs,
      onOutput: (text) => (printed += text),
      onWarning: (text) => (warned += text),
    });
    expect([printed, warned]).toEqual(["7|a $(b)|10\n", expect.stringMatching(/top.sv:2:.*nibble/)]);
  }
});

test("a waveform counts in the design's steps, and is written on failure too", async () => {
  const vcd = join(scratchFolder(), "new", "folder", "out.vcd");
  const body = async (dut) => {
    dut.clk.value = 0;
    await Timer(3, "ns");
    dut.clk.value = 1;
    await ReadOnly();
    await forever(dut);
  };
  await expect(run("", body, { vcd })).rejects.toThrow("deadlock");
  const text = readFileSync(vcd, "utf8");
  const code = /\$var wire +1 (\S+) clk/.exec(text)[1];
  expect(text).toMatch(/\$timescale\s+1ps/);
  expect(text.match(/^#.*/gm)).toEqual(["#0", "#3000"]);
  expect(text.split("#3000\n")[1].split("\n")).toContain(`1${code}`);
});

test("the cache follows the content of sources, included files and macros", async () => {
  const cwd = scratchFolder({
    "a b/top.v": '`include "base.vh"\nmodule top(output [7:0] y); assign y = `BASE + `STEP; endmodule\n',
    "in c/base.vh": "`define BASE 10\n",
  });
  const options = { cwd, sources: ["a b/top.v"], includes: ["in c"], cache: "cache" };
  const read = (STEP) => simulate({ ...options, defines: { STEP } }, (dut) => dut.y.value);
  const entries = () => readdirSync(join(cwd, "cache")).map((name) => join(cwd, "cache", name));
  const inodes = () => entries().map((path) => statSync(path).ino);
  expect(existsSync(join(cwd, "cache"))).toBe(false);
  expect(await Promise.all([read(1), read(1)])).toEqual([11n, 11n]);
  const before = inodes();
  expect([await read(1), inodes()]).toEqual([11n, before]);
  for (const path of entries()) writeFileSync(path, "damaged");
  expect([await read(1), await read("2 * 2")]).toEqual([11n, 14n]);
  writeFileSync(join(cwd, "in c/base.vh"), "`define BASE 20\n");
  expect(await read(1)).toBe(21n);
});
