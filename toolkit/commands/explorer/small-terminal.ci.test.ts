/** Each view of the real command, on a pseudo-terminal of 80 by 24. */
import { appendFileSync, cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { DATA, FAULTS } from "../../../suites/support/example-design.js";
import { VIEWS_DESIGN } from "../../../suites/support/explorer-design.js";
import { PseudoTerminal } from "../../../suites/support/pseudo-terminal.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { calyx } from "../calyx/command.js";

const passes = (...names) => names.flatMap((name) => ["-p", name]);
const PROMOTING = passes("validate", "static-inference", "static-promotion", "cell-share");

function start(argv, { root = packageRoot(), design = VIEWS_DESIGN } = {}) {
  const cwd = scratchFolder({ "d.futil": design, "d.json": DATA, "faults.mjs": FAULTS });
  // Past the launcher, which would begin by rebuilding a copy of the checkout.
  const command = [process.execPath, join(root, "dist", "commands", "calyx-pass-explorer.js"), "d.futil", ...argv];
  const terminal = new PseudoTerminal(command, { cwd, width: 80, height: 24 });
  onTestFinished(() => terminal.kill());
  const press = (keys, wanted) => {
    terminal.type(keys);
    return terminal.waitFor(wanted);
  };
  return { terminal, press, cwd };
}

test("opens on the first change, gives the diff the room, wraps, and has help that scrolls", async () => {
  const { press } = start(passes("well-formed", "papercut", "dead-group-removal", "go-insertion"));
  const first = await press(
    "",
    /4\/4 go-insertion.*\n ✓ 3 quiet passes {2}> go-insertion \+\d+ -\d+[\s\S]*set_a\[go\]/,
  );
  expect(first).not.toMatch(/\n.*│/);
  await press("/8'd201\r", /8'd201.*\n +[-+] .*div\.out_quotient;/);
  await press("W", (screen) => screen.includes("8'd201") && !screen.includes("div.out_quotient;"));
  await press("\t", /✓ 3 quiet passes +│[\s\S]*space breakpoint/);
  await press("k\r", /✓ well-formed .*\n.*papercut .*\n.*dead-group-removal/);
  expect(await press("\t?", "undo, redo")).not.toContain("changes the results");
  await press("\x1b[F", "changes the results");
});

test("offers no accept for a failure, lists the components, and gives short flags", async () => {
  const { terminal, press, cwd } = start(["-d", "inline", "-b", "compile-fast"]);
  await press("", "Stopped at a breakpoint");
  await press("e", "calyx d.futil -p validate -p pre-opt -d inline");
  const failure = await press("rtdcc\r", /tdcc\* fails[\s\S]*tdcc fails here[\s\S]*s skip/);
  expect(failure).not.toMatch(/a accept/);
  await press("urgo-insertion\r", "a accepts go-insertion");
  await press("C", /lines changed by go-insertion\*[\s\S]* idle +unchanged *\n main +\+\d+ -\d+/);
  expect(await press("idle\r", /changes nothing │ d.futil idle[\s\S]*component idle/)).not.toContain("component main");
  terminal.type("q");
  await terminal.exited;
  const [, ...words] = terminal.text.trim().split(" ");
  expect((await capture(calyx, words, { cwd })).stdout).toContain("static<");
});

test("shows remarks beside the diff, the schedule, and the plot", async () => {
  const { press } = start([...PROMOTING, "--data", "d.json", "-b", "static-promotion"]);
  await press(
    "",
    /static<1> group set_a[\s\S]*── \d+ of \d+ remarks[\s\S]*✗ line 17 not promoted: the latency of `div` is unknown/,
  );
  await press("m", (screen) => !screen.includes("not promoted"));
  await press(
    "R",
    /✗ kept in order: `set_a` and `sum` both drive `a`|✗ kept in order: `sum` reads `a`, which `set_a` writes/,
  );
  const schedule = await press("S", /divide +\?/);
  // Both registers are set in cycle 0, and their sum is stored in cycle 1.
  expect(schedule).toMatch(/static par +2 +0 {2}1 *\n/);
  for (const row of [/set_a +1 +0 +██ ·/, /set_b +1 +0 +██ ·/, /sum +1 +1 +· {2}██/]) expect(schedule).toMatch(row);
  // Five cells, two of them registers of eight bits.
  const plot = await press("P", /cell-share +\d+ [█-▏]+ +5 █+ +16 █+ +0/);
  const cyclesAfter = (pass) => Number(new RegExp(`${pass} +(\\d+) `).exec(plot)[1]);
  expect(cyclesAfter("static-promotion")).toBeLessThan(cyclesAfter("source"));
  await press("dma", /cell-share changes nothing[\s\S]*not shared: `a` and `b` are both live in/);
});

test("steps through a second pipeline, from where the two part", async () => {
  const { press } = start([
    ...PROMOTING,
    "--data",
    "d.json",
    "--against",
    `${PROMOTING.join(" ")} -x static-promotion:compaction=false`,
  ]);
  await press("", /5\/6 static-promotion: - first, \+ second[\s\S]*first differ after this pass/);
  const screen = await press("\x1b[F", /- +static<2> par[\s\S]*cycles \d+ vs \d+/);
  expect(screen).toMatch(/\+ +static<3> seq/);
  const [, first, second] = /cycles (\d+) vs (\d+)/.exec(screen);
  expect(second - first).toBe(1);
  await press("u", /4\/6 static-inference: no difference/);
  await press("d", /static-inference \(first\)[\s\S]*"promotable"=1/);
});

test("shows the first wrong write, and opens the debugger there", async () => {
  const { press, terminal } = start([
    "--plugin",
    "faults.mjs",
    ...passes("validate", "off-by-one"),
    "--data",
    "d.json",
  ]);
  await press(
    "",
    /first wrong write is to the register b:\n +before +b = 5 .*\n +after +b = 6 [\s\S]*\+ +b\.in = 8'd6;[\s\S]*12 vs 13/,
  );
  await press("D", /Debugging the program after off-by-one[\s\S]*\n > /);
  expect(terminal.isRestored).toBe(true);
  await press("print b.in\r", /b\.in.*(6|110)/);
  await press("quit\r", "the results after 4/4 off-by-one");
  await press("u", "3/4 canonicalize");
  terminal.type("q");
  expect([await terminal.exited, terminal.isRestored]).toEqual([0, true]);
});

test("a failed reload shows its error ahead of an earlier warning", async () => {
  const design = VIEWS_DESIGN.replace("a = std_reg", "@static(1) a = std_reg");
  const { press, cwd } = start(passes("go-insertion"), { design });
  await press("", "set_a[go]");
  writeFileSync(join(cwd, "d.futil"), design.replace("8'd5;", "8'd5"));
  await press("", /the reload failed.*\n error: expected ; here[\s\S]*d\.futil:15[\s\S]*warning: the static attribute/);
  await press("d", /set_a\[go\][\s\S]*This is the old state/);
  writeFileSync(join(cwd, "d.futil"), design.replace("8'd7", "8'd77"));
  await press("", /8'd77[\s\S]*Reloaded/);
});

test("while a slow compiler reloads, the old state is called old", async () => {
  const folder = scratchFolder({});
  const [gate, other] = ["gate", "other"].map((name) => join(folder, name));
  const compiler = join(packageRoot(), "dist", "bin", "calyx.js");
  const script = `#!/bin/sh\nwhile [ -e '${gate}' ]; do sleep 0.1; done\nexec '${compiler}' "$@"\n`;
  writeFileSync(other, script, { mode: 0o755 });
  const { press, cwd } = start(["-e", other, ...passes("go-insertion")]);
  await press("", "set_a[go]");
  writeFileSync(gate, "");
  writeFileSync(join(cwd, "d.futil"), VIEWS_DESIGN.replace("8'd7", "8'd77"));
  await press("", "Reloading… This is the old state").finally(() => rmSync(gate));
  expect(await press("", "Reloaded.")).toContain("8'd77");
});

test("in a checkout, saving a built-in pass or the pipeline rebuilds it, and the place stays", async () => {
  const root = scratchFolder({});
  for (const name of ["compiler", "toolkit", "primitives", "dist", "package.json", "package-lock.json"])
    cpSync(join(packageRoot(), name), join(root, name), { recursive: true, preserveTimestamps: true });
  symlinkSync(join(packageRoot(), "node_modules"), join(root, "node_modules"));
  const edit = (path, old, now) =>
    writeFileSync(join(root, path), readFileSync(join(root, path), "utf8").replace(old, now));
  const pass = "compiler/passes/optimize/static-inference.ts";
  const { press } = start(["-b", "static-inference"], { root });
  const [, step] = /(\d+)\/\d+ static-inference/.exec(await press("", /set_b<"promotable"=1>/));
  appendFileSync(join(root, pass), "const broken = ;");
  await press("", /the reload failed.*\n error: Unexpected ";"[\s\S]*static-inference\.ts:\d+/);
  edit("compiler/pipeline.ts", "const PRE_OPT = [", "const PRE_OPT = [deadGroupRemoval,");
  edit(pass, /Attribute.promotable, latency\)([\s\S]*)const broken = ;/, "Attribute.promotable, latency + 40)$1");
  await press("", new RegExp(`^ ${Number(step) + 1}/\\d+ static-inference[\\s\\S]*set_b<"promotable"=41>`));
});
