import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { BUILT_RUNT, ENV, project } from "../../../../suites/support/runt-project.js";
import { startWatch } from "../../../../suites/support/runt-watch.js";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { Test } from "../pick/pick-tests.js";
import { runt } from "../runt.js";
import { touchedTests } from "./touched-tests.js";

test("reruns what a change touches, and has keys to rerun, filter and review", async () => {
  const files = { "a.in": "", "a.expect": "", "b.in": "", "b.expect": "", shared: "" };
  const { folder, write, read } = project(files, { cmd: "cat {} shared; echo ran >> log", watch_ignore: ["l*"] });
  const { terminal, round } = startWatch(BUILT_RUNT, folder);
  const config = read("runt.toml");
  expect(await round()).toContain("2 passing");
  write("a.in", "edit\n");
  expect(await round()).toMatch(/changed: a.in\n✗ s:a.in.*0 passing \/ 1 failing/s);
  write("c.in", "");
  expect(await round()).toMatch(/0 passing \/ 0 failing \/ 1 missing.*\n✗ still failing.*: s:a.in\n/);
  terminal.type("f");
  expect(await round()).toContain("0 passing / 1 failing / 1 missing");
  terminal.type("/x\x7fb\r");
  expect(await round()).toContain("1 passing / 0 failing / 0 missing");
  terminal.type("/\r");
  expect(await round()).toContain("1 passing / 1 failing / 1 missing");
  write("shared", "all\n");
  expect(await round()).toContain("2 failing / 1 missing");
  write("runt.toml", "ver =");
  expect(await round()).toContain("error: runt.toml:1");
  write("runt.toml", config);
  expect(await round()).toContain("2 failing / 1 missing");
  terminal.type("r");
  await terminal.waitFor((screen) => screen.includes("1/3 s:a.in"));
  terminal.type("A");
  await terminal.waitFor((screen) => /3 accepted.*(?:✓.*){3}Watching/s.test(screen));
  terminal.type("q");
  expect(await terminal.exited).toBe(0);
});

/** A watch in this process, on a folder whose tests wait, each time, until they are let go. */
function startSlowWatch(files, cmd) {
  const gates = scratchFolder();
  const wait = `n=$(ls $GATES | grep -c began); : > $GATES/began$n; until [ -e $GATES/go$n -o -e $GATES/open ]; do sleep 0.01; done`;
  const made = project({ "t.in": "", ...files }, { cmd: `${cmd}; ${wait}`, env: { GATES: gates } });
  const interrupter = new AbortController();
  let screen = "";
  const stdout = { isTerminal: false, write: (text) => (screen += text) };
  const io = { cwd: made.folder, env: ENV, stdout, stderr: stdout, interruption: () => interrupter.signal };
  const running = runt(["--watch", "-d"], io);
  onTestFinished(async () => {
    interrupter.abort();
    await running;
  });
  const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 10 });
  return {
    ...made,
    /** Does `edit` once run `count` has read its files, and before it ends. */
    async during(count, edit) {
      await until(() => existsSync(join(gates, `began${count}`)));
      await edit();
      writeFileSync(join(gates, `go${count}`), "");
    },
    /** Lets every run go, and gives what has been printed once `pattern` is there. */
    async screenAt(pattern = /Watching for changes.*\n$/) {
      writeFileSync(join(gates, "open"), "");
      await until(() => pattern.test(screen));
      return screen;
    },
  };
}

const lastRun = (screen) => screen.split("changed:").at(-1);

test("after a helper script is edited during three runs in a row, the last verdict is the true one", async () => {
  const { write, during, screenAt } = startSlowWatch({ "t.expect": "good\n", helper: "echo good" }, "sh helper");
  for (const [count, text] of ["echo good # 1", "echo good # 2", "echo bad"].entries())
    await during(count, () => write("helper", text));
  expect(lastRun(await screenAt())).toMatch(/\+bad.* 0 passing \/ 1 failing/s);
});

test("a file that is made during a run starts another", async () => {
  const { write, during, screenAt } = startSlowWatch({ "t.expect": "" }, "cat extra 2>/dev/null");
  await during(0, () => write("extra", "new\n"));
  expect(lastRun(await screenAt())).toContain("1 failing");
});

test("a test that writes the same file each time comes to rest", async () => {
  const { screenAt } = startSlowWatch(
    { "t.expect": "" },
    "echo same > out; : > temporary$$; sleep 0.05; rm temporary$$",
  );
  expect(await screenAt()).not.toContain("warning");
});

test("a test that keeps starting itself has its file named, with a way to ignore it", async () => {
  const { screenAt } = startSlowWatch({ "t.expect": "" }, "echo more >> log");
  expect(await screenAt(/warning/)).toMatch(/each of the last 3 runs, this time log.*watch_ignore = \["log"\]/s);
});

test("a test's file touches the tests that import it, however indirectly", () => {
  const files = { "a.in": "", "b.in": 'import "library";', library: 'import "a.in";', "c.in": "", "d.x": "" };
  const folder = scratchFolder(files);
  const [plain, naming] = [{ command: "cat {}" }, { command: "cat {} library" }];
  const tests = [...["a.in", "b.in", "c.in"].map((path) => new Test(plain, path)), new Test(naming, "d.x")];
  const all = () => Object.keys(files).map((name) => join(folder, name));
  expect(touchedTests([join(folder, "a.in")], tests, folder, all).map(({ path }) => path)).toEqual([
    "a.in",
    "b.in",
    "d.x",
  ]);
});
