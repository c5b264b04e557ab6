import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { capture } from "../../../../suites/support/capture.js";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { fud2 } from "../fud2.js";

const PROGRAM = `import "primitives/core.futil";
component main() -> () {
  cells { a = std_reg(1); b = std_reg(1); c = std_reg(1); }
  wires {
    static<2> group slow<"pos"={0}> { a.in = 1'd1; a.write_en = 1'd1; b.in = 1'd1; b.write_en = 1'd1; }
    static<1> group quick { c.in = 1'd1; c.write_en = 1'd1; }
  }
  control { static repeat 2 { static par { slow; quick; } } }
}
`;
const POSITIONS = "sourceinfo #{\nFILES\n0: <b>;&\x1b.py\nPOSITIONS\n0: 0 7\n}#\n";
const LOOP = "main;repeat0 ~ L8:repeat (ctrl)";

async function profile(text, ...flags) {
  const cwd = scratchFolder({ "p.futil": text });
  const argv = ["p.futil", "-o", "p.svg", "-s", "profiler.compilation-passes=-p no-opt", ...flags];
  const result = await capture(fud2, argv, { cwd });
  return { ...result, cwd, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

test("it writes the stacks, the tables and the timeline of a run", async () => {
  const { status, stdout, read } = await profile(PROGRAM, "--through", "profiler", "--dir", "d");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^4 cycles, of which 0 \(0.0%\) went to control overhead\n/);
  expect(stdout).toMatch(/^ +3.3 +83.3% +1 +group +main.slow +p.futil:5$/m);
  const [quick, a, b] = ["quick;c", "slow;a", "slow;b"].map((stack) => `${LOOP};${stack} (primitive)`);
  expect(read("d/flamegraph.folded")).toBe(`${quick} 2\n${a} 4\n${b} 4\n`);
  expect(read("d/profiler-out/scaled-flame.folded")).toBe(`${quick} 668.0\n${a} 1666.0\n${b} 1666.0\n`);
  expect(read("d/profiler-out/group-stats.csv").split("\n").slice(1)).toEqual([
    "main.quick,2,2,1,1,1,Y",
    "main.slow,1,4,4,4,4,Y",
    "",
  ]);
  expect(read("d/profiler-out/cell-stats.csv").split("\n")[1]).toBe("main [main],1,4,1,4,4,100,100,0,0,0,0");
  expect(read("d/profiler-out/ctrl-group-stats.csv").split("\n")[1]).toBe("main.repeat0,0,4,4,0,100,1");
  const slices = JSON.parse(read("d/profiler-out/timeline_trace.pftrace")).traceEvents.filter(({ ph }) => ph === "X");
  expect(slices.map(({ name, tid, ts, dur }) => `${name.split(" ")[0]} ${tid} ${ts}+${dur}`)).toEqual([
    "main 1 0+4",
    "repeat0 1 0+4",
    "slow 1 0+4",
    "quick 2 0+1",
    "quick 2 2+1",
  ]);
  expect(read("p.svg")).toBe(read("d/profiler-out/flat-flame.svg"));
});

test("a front end's positions are shown, and its file names stay text", async () => {
  const { stdout, read } = await profile(PROGRAM + POSITIONS, "--dir", "d");
  expect(stdout).toContain("main.slow     <b>;&\\x1b.py:7");
  expect(read("d/profiler-out/mixed-flat-flame.folded")).toContain(`${LOOP};slow {<b>,&\\x1b.py: 7};a (primitive) 4\n`);
  const [parser, texts] = [new SaxesParser(), []];
  parser.on("text", (text) => texts.push(text));
  parser.write(read("d/profiler-out/mixed-flat-flame.svg")).close();
  expect(texts).toContain("slow {<b>,&\\x1b.py: 7}");
});

test.each([
  [["-s", "profiler.compilation-passes=-p pre-opt"], "these passes do not compile control"],
  [["-s", "profiler.compilation-passes=-p fsm-opt"], "cannot see into the fsm blocks"],
  [["-s", "calyx.exe=other"], "cannot use calyx.exe"],
  [["-s", "sim.cycle_limit=2"], "not done after 2 cycles"],
])("%j is refused", async (flags, message) => {
  const { status, stderr, cwd } = await profile(PROGRAM, ...flags);
  expect([status, stderr, existsSync(join(cwd, "p.svg"))]).toEqual([1, expect.stringContaining(message), false]);
});
