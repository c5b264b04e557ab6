/** The real command, on a pseudo-terminal. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DESIGN, FAULTS } from "../../../suites/support/example-design.js";
import { PseudoTerminal } from "../../../suites/support/pseudo-terminal.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";

const COMMAND = join(packageRoot(), "dist", "bin", "calyx-pass-explorer.js");
const PASSES = ["well-formed", "dead-cell-removal", "compile-repeat", "go-insertion"].flatMap((pass) => ["-p", pass]);

function start(argv = PASSES, options = {}) {
  const cwd = scratchFolder({
    "d.futil": DESIGN,
    "faults.mjs": FAULTS,
    "crash.cjs": "process.on('SIGUSR2', () => { throw new Error('boom'); });",
  });
  const terminal = new PseudoTerminal([COMMAND, "d.futil", ...argv], { cwd, ...options });
  onTestFinished(() => terminal.kill());
  const press = (keys, wanted) => {
    terminal.type(keys);
    return terminal.waitFor(wanted);
  };
  return { terminal, press, cwd };
}

test("steps, undoes, scrolls, searches, resizes and exits", async () => {
  const { terminal, press } = start();
  await terminal.waitFor(/2\/4 dead-cell-removal[\s\S]*a accept {2}s skip {2}u undo {2}q quit {2}\? help/);
  await press("uW", /1\/4 well-formed changes nothing.* 1-20\//);
  await press("\x1b[B", " 2-21/");
  await press("\x1b[<65;50;10M", " 5-24/");
  await press("b", " 1-20/");
  await press("a", /2\/4 dead-cell-removal[\s\S]*- {4}spare = std_reg/);
  await press("s", /- dead-cell-removal[\s\S]*> compile-repeat/);
  await press("u", /> dead-cell-removal/);
  await press("/store;\r", /store;/);
  await press("/absent\r", "No match.");
  await press("?", "undo, redo");
  terminal.resize(200, 50);
  await terminal.waitFor((screen) => screen.split("\n")[49].includes("esc back"));
  await press("e", "Printed again on exit");
  terminal.type("q");
  expect(await terminal.exited).toBe(0);
  expect([terminal.isRestored, terminal.text.trim()]).toEqual([true, "calyx d.futil -p well-formed"]);
});

test("starts at a breakpoint, continues to the next, and keeps its place when the file changes", async () => {
  const { terminal, press, cwd } = start([...PASSES, "-b", "dead-cell-removal", "-b", "go-insertion"]);
  await terminal.waitFor(/2\/4 dead-cell-removal[\s\S]*Stopped at a breakpoint/);
  await press("c", /4\/4 go-insertion[\s\S]*bump\[go\] \? 8'd5/);
  writeFileSync(join(cwd, "d.futil"), DESIGN.replace("8'd5;", "8'd5"));
  await terminal.waitFor("expected ; here");
  writeFileSync(join(cwd, "d.futil"), DESIGN.replace("8'd5", "8'd77"));
  await terminal.waitFor(/4\/4 go-insertion[\s\S]*bump\[go\] \? 8'd77/);
});

test.each(["xterm-256color", "tmux-256color", "screen"])(
  "keeps braces and wide characters under %s, and prints nothing else",
  async (TERM) => {
    const { terminal } = start(["-p", "well-formed"], { env: { TERM } });
    expect(await terminal.waitFor("group bump")).toMatch(/\n *9 {6}group bump<"\{bold\}日本\{\/\}"=1> \{\n/);
    terminal.type("q");
    await terminal.exited;
    expect(terminal.text.trim()).toBe("");
  },
);

test.each([
  ["Ctrl-C", (terminal) => terminal.type("\x03"), 0],
  ["SIGTERM", (terminal) => terminal.kill("SIGTERM"), 143],
  ["a crash", (terminal) => terminal.kill("SIGUSR2"), 1],
])("restores the terminal after %s, even while a pass never ends", async (_, end, status) => {
  const { terminal, press } = start(["--plugin", "faults.mjs", "-p", "spin"], {
    env: { NODE_OPTIONS: "--require ./crash.cjs" },
  });
  await terminal.waitFor("1/1 spin");
  expect(await press("?", "undo, redo")).not.toContain("noise");
  end(terminal);
  expect([(await terminal.exited) === 0, terminal.isRestored]).toEqual([status === 0, true]);
});

test("refuses an unknown pass before the screen opens", async () => {
  const { terminal } = start(["-b", "tdc"]);
  expect(await terminal.exited).toBe(1);
  expect(terminal.text).toMatch(/^error: tdc is not among the passes to run\n.*did you mean tdcc\?/);
});
