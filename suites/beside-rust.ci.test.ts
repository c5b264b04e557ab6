/** The tools, pointed at the stand-in for the Rust compiler. STAND_IN_PROGRAMS sets how many programs are fuzzed. */
import { execFileSync, execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { flagCompare } from "../toolkit/commands/flag-compare/command.js";
import { fud2 } from "../toolkit/commands/fud2/fud2.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { Clock, call, dumpMemories, loadMemories, reset, simulate } from "../toolkit/testbench/index.js";
import { comparePeer } from "./benchmarks/peer.js";
import { capture } from "./support/capture.js";
import { VICTIM, VICTIM_DATA } from "./support/planted-faults.js";
import { scratchFolder } from "./support/scratch-folder.js";
import { DATA, FINAL, PROGRAM } from "./support/stand-in/example.js";
import { installStandIn } from "./support/stand-in/install.js";

const PROGRAMS = Number(process.env.STAND_IN_PROGRAMS ?? 4);
const PATIENCE = 120_000 + 10_000 * PROGRAMS;

function project(...faults) {
  const files = {
    "p/p.futil": PROGRAM,
    "p/p.futil.data": JSON.stringify(DATA),
    "v.futil": VICTIM,
    "v.json": VICTIM_DATA,
  };
  const cwd = scratchFolder(files);
  installStandIn(cwd);
  installStandIn(cwd, "faulty", ...faults);
  return cwd;
}

async function report(cwd, ...argv) {
  const { status, stdout, stderr } = await capture(flagCompare, [...argv, "--json"], { cwd });
  return { status, stderr, ...JSON.parse(stdout || "{}") };
}

test.each(["icarus", "verilator"])("fud2 runs it through %s with no extra flags", async (through) => {
  const argv = [
    "p/p.futil",
    "--to",
    "dat",
    "--through",
    through,
    "-s",
    "sim.data=p/p.futil.data",
    "-s",
    "calyx.exe=./rust",
  ];
  const { stdout, stderr } = await capture(fud2, argv, { cwd: project() });
  expect([JSON.parse(stdout).memories, stderr]).toEqual([FINAL, ""]);
});

test("the testbench runs its Verilog under Verilator", async () => {
  const cwd = project();
  writeFileSync(join(cwd, "p.sv"), execFileSync("./rust", ["p/p.futil", "-b", "verilog"], { cwd }));
  await simulate({ sources: ["p.sv"], top: "main", simulator: "verilator", cwd }, async (dut) => {
    new Clock(dut.clk, 10, "ns").start();
    await reset(dut);
    loadMemories(dut, DATA);
    await call(dut);
    expect(dumpMemories(dut)).toEqual(FINAL);
  });
});

test("the trusted side is completed from pass-help", async () => {
  const cwd = project();
  expect(() => execFileSync("./rust", ["v.futil", "-p", "no-opt"], { cwd, stdio: "pipe" })).toThrow("a repeat");
  const found = await report(cwd, "v.futil", "v.json", "-e", "./rust");
  expect(found).toMatchObject({
    status: 0,
    left: { flags: "-p compile-repeat -p no-opt -i canonicalize:compile-repeat" },
  });
});

test("two builds are compared under the same flags, with statuses for git bisect", async () => {
  const cwd = project("wrong constant");
  const against = (exe, ...flags) =>
    report(cwd, "v.futil", "v.json", "--left-exe", "./rust", "--right-exe", exe, ...flags);
  expect(await against(join(cwd, "rust"), "--cycles")).toMatchObject({ status: 0, left: { flags: "-p all" } });
  expect((await against("./not-built")).status).toBe(125);
  const found = await against("./faulty", "--bisect");
  expect(found).toMatchObject({ status: 1, wrong: "right", culprit: "constant-port-prop", compiler: "./faulty" });
  const { before, after, debugger: command } = found.firstWrongWrite;
  expect([before.value, after.value, after.group, after.place]).toMatchObject([
    "35",
    "33",
    "take",
    { file: "v.futil", line: 7 },
  ]);
  const line = command.replace("cider debug", `${join(packageRoot(), "dist", "bin", "cider.js")} debug`);
  const env = { ...process.env, TMPDIR: cwd };
  expect(String(execSync(line, { cwd, env, input: `eval ${after.cell}.in\n` }))).toMatch(/\b33\n/);
});

test("fuzzing finds nothing in it", { timeout: PATIENCE }, async () => {
  expect(await report(project(), "--fuzz", String(PROGRAMS), "-e", "./rust")).toMatchObject({
    status: 0,
    programs: PROGRAMS,
    leftOut: [
      "wider than 64 bits",
      "done through a wire",
      "early_done group",
      "done of a static component",
      "fsm started by a group",
    ],
    refused: [],
  });
});

test.runIf(process.env.STAND_IN_PROGRAMS)(
  "fuzzing finds exactly the fault planted in it",
  { timeout: PATIENCE },
  async () => {
    const found = await report(project("unsigned shift"), "--fuzz", String(PROGRAMS), "-e", "./faulty");
    expect(found).toMatchObject({ status: 1, failures: [{ culprit: "comb-prop" }] });
  },
);

test("programs that its validation refuses for an unforeseen reason are no failures", async () => {
  const cwd = project();
  const picky = `[ "$1" = pass-help ] && exec ./rust "$@"\necho "Error: not today" >&2; exit 1`;
  writeFileSync(join(cwd, "picky"), `#!/bin/sh\n${picky}\n`, { mode: 0o755 });
  const found = await report(cwd, "--fuzz", "1", "--right-exe", "./picky", "--through", "cider");
  expect([found.status, found.stderr]).toEqual([
    125,
    expect.stringMatching(/every program was refused.*\n.*not today/),
  ]);
});

test("the peer benchmark measures both compilers, and leaves out what they disagree on", async () => {
  const cwd = project("lost iteration");
  writeFileSync(join(cwd, "p", "v.futil"), VICTIM);
  writeFileSync(join(cwd, "p", "v.futil.data"), VICTIM_DATA);
  const lines = [];
  for await (const line of comparePeer(["--calyx", "./faulty", "p", "--only", "cycles"], cwd)) lines.push(line);
  expect(lines).toEqual([
    "cycles, ours / theirs",
    expect.stringMatching(/p\.futil +[\d.]+ +\d+ \/ \d+ cycles/),
    expect.stringMatching(/v\.futil +left out: the results differ, ours vs theirs: m\[3\]: 125 vs -126/),
    expect.stringMatching(/^cycles: 1 measured/),
  ]);
});
