/** The explorer's model and its keys, with no terminal. */
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { DATA, DESIGN, FAULTS } from "../../../suites/support/example-design.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { calyx } from "../calyx/command.js";
import { explorer } from "./command.js";
import { LocalEngine } from "./engine/local-engine.js";
import { Session } from "./session.js";
import { Explorer } from "./view/explorer.js";

const plainText = (line) => line.map(({ text }) => text).join("");

const folder = () => scratchFolder({ "d.futil": DESIGN, "d.json": DATA, "faults.mjs": FAULTS });
const PASSES = ["well-formed", "dead-cell-removal", "compile-repeat", "dead-cell-removal", "go-insertion"];

async function open(engineSettings = {}, sessionSettings = {}) {
  const settings = {
    file: "d.futil",
    cwd: folder(),
    env: process.env,
    passes: PASSES,
    cycleLimit: 1000,
    ...engineSettings,
  };
  const engine = new LocalEngine(settings);
  const opened = [{ engine, settings, overview: await engine.open() }];
  const session = new Session(opened, { hasData: "data" in settings, ...sessionSettings });
  const redraw = vi.fn();
  const view = new Explorer(session, { redraw, quit() {}, printOnExit() {}, debug: vi.fn() });
  const rows = () => view.render({ width: 120, height: 40 }, false);
  async function press(...keys) {
    for (const key of ["", ...keys]) {
      if (key) view.key(key);
      await view.settled();
      while (await session.lookAhead());
      await view.settled();
      while (rows().some((row) => plainText(row).includes("working…"))) await new Promise(setImmediate);
    }
    return rows().map(plainText).join("\n");
  }
  return { press, rows, session, view, redraw, cwd: settings.cwd };
}

describe("stepping", () => {
  test("each state has its own symbol and colour, and a pass that changes nothing is dimmed", async () => {
    const { press, rows } = await open({
      passes: ["dead-cell-removal", "compile-repeat", "go-insertion", "compile-repeat", "papercut"],
    });
    await press("a", "s");
    const looks = rows()
      .slice(1, 6)
      .map(([, symbol, name]) => `${symbol.text}${symbol.style} ${name.text} ${name.style}`);
    expect(looks).toEqual([
      "✓ 32 dead-cell-removal 32",
      "- 90 compile-repeat 90",
      "> 1;33 go-insertion 1;33",
      "· 35 compile-repeat#2 35",
      "· 35 papercut 90",
    ]);
  });

  test("an undo onto a diff that is still being fetched ahead is drawn when the diff comes", async () => {
    const { press, rows, session, view, redraw } = await open();
    await press();
    const [track] = session.tracks;
    const { engine } = track;
    const diff = engine.diff.bind(engine);
    const slowPath = track.pathThrough(2).join();
    let deliver = () => {};
    const delivered = new Promise((resolve) => {
      deliver = resolve;
    });
    engine.diff = (path, focus) =>
      path.join() === slowPath ? delivered.then(() => diff(path, focus)) : diff(path, focus);
    for (const key of "aa") view.key(key);
    await view.settled();
    await press();
    for (const key of "u") view.key(key);
    await view.settled();
    await new Promise(setImmediate);
    expect(rows().map(plainText).join()).toContain("working…");
    redraw.mockClear();
    deliver();
    await vi.waitFor(() => expect(redraw).toHaveBeenCalled());
    expect(rows().map(plainText).join()).not.toContain("working…");
  });

  test("the diff and the counts are those of the incoming pass", async () => {
    const screen = await (await open()).press();
    expect(screen).toMatch(/> dead-cell-removal +\+0 -1 /);
    expect(screen).toMatch(/\d - {4}spare = std_reg\(8\);/);
    expect(screen).toContain("cells 4→3  groups 2  assignments 9");
  });

  test("a skipped pass leaves its work to the next occurrence; undo and redo restore both kinds of step", async () => {
    const { press } = await open();
    expect(await press("s")).toMatch(/· dead-cell-removal#2 +\+0 -1 /);
    expect(await press("u")).toMatch(/> dead-cell-removal [\s\S]*· dead-cell-removal#2 +\d+ms/);
    expect(await press("u", "u")).toContain("Nothing to undo");
    expect(await press("U", "U")).toMatch(/✓ well-formed[\s\S]*- dead-cell-removal [\s\S]*> compile-repeat/);
    expect(await press("e")).toContain("calyx d.futil -p well-formed ");
  });

  test("A jumps over the passes that change nothing", async () => {
    expect(await (await open()).press("a", "A")).toContain("5/5 go-insertion");
  });

  test("any pass can be run by hand, with completion, and undone", async () => {
    const { press } = await open();
    expect(await press("u", "r", "g", "o", "-", "tab")).toContain("Run pass: go-insertion");
    expect(await press("enter", "a", "p")).toMatch(/✓ go-insertion\*[\s\S]*bump\[go\] \?/);
    expect(await press("u")).not.toMatch(/go-insertion\*|bump\[go\]/);
  });

  test("a pass that fails shows its error, cannot be accepted, and can be skipped", async () => {
    const { press } = await open({ passes: ["tdcc", "compile-repeat"] });
    expect(await press("a")).toMatch(/1\/2 tdcc fails[\s\S]*run the pass compile-static first[\s\S]*s skips it/);
    expect(await press()).not.toContain("a accept");
    expect(await press("s", "a")).toContain("the end");
  });
});

test("with no pass that changes anything, it opens at the first and says so", async () => {
  const { press } = await open({ passes: ["well-formed", "papercut"] });
  expect(await press()).toMatch(/1\/2 well-formed[\s\S]*No pass changes anything/);
});

describe("stopping", () => {
  test("at each breakpoint in turn, and at one set in the list", async () => {
    const { press } = await open({}, { breakpoints: ["dead-cell-removal#2", "dead-cell-removal"] });
    expect(await press()).toContain("2/5 dead-cell-removal ");
    expect(await press("tab", "down", " ", "tab", "c")).toContain("3/5 compile-repeat");
    expect(await press("c")).toContain("4/5 dead-cell-removal#2");
    expect(await press("c")).toContain("That was the last pass");
  });

  test("at the first pass that writes a matching line, and not at one that only moves it", async () => {
    const { press } = await open(
      { passes: ["canonicalize", "compile-repeat", "go-insertion"] },
      { breakOn: "add\\.right" },
    );
    expect(await press()).toContain("3/3 go-insertion");
  });

  test("at the pass that changes the results, with the words", async () => {
    const { press } = await open({
      passes: ["compile-repeat", "off-by-one", "go-insertion"],
      plugins: ["faults.mjs"],
      data: "d.json",
    });
    const screen = await press();
    expect(screen).toMatch(/the results after 2\/3 off-by-one[\s\S]*≠> off-by-one[\s\S]*out\[0\]: 15 vs 18/);
    expect(await press("d")).toMatch(/add\.right = 8'd6[\s\S]*cycles \d+ +≠ differs/);
  });
});

describe("looking", () => {
  test("which pass wrote a line", async () => {
    const { press } = await open({ passes: ["compile-repeat", "canonicalize", "go-insertion"] });
    await press("a", "a", "p");
    expect(await press("/", ..."idx = ", "enter", "w")).toContain("compile-repeat wrote this line");
    expect(await press("/", ..."add.right", "enter", "w")).toContain("This line is from the source file");
    expect(await press("d", "/", ..."bump[go]", "enter", "w")).toContain("go-insertion writes this line");
  });

  test("side by side, unfolded, sideways, and as Verilog", async () => {
    const { press } = await open({ passes: ["dead-cell-removal", "no-opt"] });
    expect(await press("v")).toMatch(/total = std_reg\(8\); +│ *\d+ +total = std_reg[\s\S]*unchanged lines/);
    expect(await press("z", "v")).not.toContain("unchanged lines");
    expect(await press("home", "right")).toMatch(/│ *1 {2}t main\(/);
    expect(await press("V")).toContain("module main (");
  });

  test("library components are hidden until chosen", async () => {
    const { press } = await open();
    expect(await press("p")).not.toContain("component pow");
    expect(await press("C", ..."pow", "enter")).toContain("component pow");
  });

  test("a saved step passes as a golden test, and overwrites nothing", async () => {
    const { press, cwd } = await open();
    expect(await press("a", "g", "enter")).toContain("Saved compile-repeat.futil and compile-repeat.expect");
    expect(readFileSync(join(cwd, "compile-repeat.futil"), "utf8")).toMatch(
      /^\/\/ -p compile-repeat\n(?![\s\S]*spare)[\s\S]*repeat 3/,
    );
    const { stdout } = await capture(calyx, ["compile-repeat.futil", "-m", "file", "-p", "compile-repeat"], { cwd });
    expect(readFileSync(join(cwd, "compile-repeat.expect"), "utf8")).toBe(stdout);
    expect(await press("g", "enter")).toContain("exists already");
  });
});

test("whatever the keys and the size, the rows fill the screen exactly", async () => {
  const { view, session } = await open({
    data: "d.json",
    passes: ["validate", "static-inference", "static-promotion", "tdcc"],
  });
  const keys = fc.constantFrom(
    ..."asuUAcrBlZdpVPSRxmoCvzWjk][nwe?/",
    "tab",
    "enter",
    "escape",
    "up",
    "down",
    "end",
    "right",
  );
  const steps = fc.tuple(keys, fc.integer({ min: 1, max: 200 }), fc.integer({ min: 4, max: 30 }));
  for (const [key, width, height] of fc.sample(steps, { seed: 1, numRuns: 400 })) {
    view.key(key);
    await view.settled();
    await session.lookAhead();
    const widths = view.render({ width, height }, true).map((row) => plainText(row).replace(/[日本]/g, "xx").length);
    expect(widths, `after ${key}`).toEqual(Array(height).fill(width));
  }
});

describe("without a terminal", () => {
  const run = (argv, cwd = folder()) =>
    capture(explorer, ["d.futil", ...argv], { cwd, env: { PATH: process.env.PATH } });
  const headings = ({ stdout }) => stdout.match(/^=== \S+/gm).map((line) => line.slice(4));
  const some = PASSES.flatMap((pass) => ["-p", pass]);

  test("prints the passes that change something, or those asked for", async () => {
    expect(headings(await run(some))).toEqual(["dead-cell-removal", "compile-repeat", "go-insertion"]);
    expect(headings(await run([...some, "-b", "compile-repeat"]))).toEqual(["compile-repeat"]);
    expect(headings(await run([...some, "-d", "compile-repeat", "--break-on", "\\[go\\]"]))).toEqual(["go-insertion"]);
  });

  test("fails at the pass that changes the results", async () => {
    const { status, stdout } = await run(["--plugin", "faults.mjs", "-p", "off-by-one", "--data", "d.json"]);
    expect([status, stdout]).toEqual([
      1,
      expect.stringContaining("off-by-one changes the results:\n  out[0]: 15 vs 18\n"),
    ]);
  });

  test("says so when the results change because the source has undefined behaviour", async () => {
    const program = readFileSync(join(packageRoot(), "suites", "check", "late-output.futil"), "utf8");
    const data = { out: { data: [0], format: { numeric_type: "bitnum", is_signed: false, width: 32 } } };
    const cwd = scratchFolder({ "d.futil": program, "d.json": JSON.stringify(data) });
    const { stdout, stderr } = await run(["--data", "d.json"], cwd);
    expect(stderr).toMatch(/the source has undefined behaviour: unpromised timing.*d\.futil:43/s);
    expect(stdout).toContain("so the pass need not be wrong");
    expect(stdout).not.toContain("changes the results");
  });

  test("with --against, prints the difference where the pipelines part, and at the end", async () => {
    const { stdout } = await run([...some, "--against", "-p well-formed -p compile-repeat -p go-insertion"]);
    expect(stdout.match(/^=== .*|\+ .*;$/gm)).toEqual([
      "=== first against second, after dead-cell-removal (+1 -0) ===",
      "+    spare = std_reg(8);",
      "=== first against second, after go-insertion (+1 -0) ===",
      "+    spare = std_reg(8);",
    ]);
  });

  test("a crash in a pass shows its place", async () => {
    const plugin = `export const passes = [{ name: "bad", role: "optimize", summary: "", options: {},\n run: (it) => it.no.such }];`;
    const { stderr } = await run(
      ["--plugin", "bad.mjs", "-p", "bad"],
      scratchFolder({ "d.futil": DESIGN, "bad.mjs": plugin }),
    );
    expect(stderr).toMatch(/internal error in the pass bad.*bad\.mjs\S*:2:/s);
  });

  test("explores another compiler", async () => {
    const script = `#!/bin/sh\nexec '${join(packageRoot(), "dist", "bin", "calyx.js")}' --plugin faults.mjs "$@"\n`;
    const cwd = scratchFolder({ "d.futil": DESIGN, "faults.mjs": FAULTS, other: script });
    chmodSync(join(cwd, "other"), 0o755);
    const result = await run(["-e", "./other", "-p", "off-by-one"], cwd);
    expect(result.stdout).toMatch(/=== off-by-one \(\+1 -1\)[\s\S]*\+ +add\.right = 8'd6;/);
  });

  test("with another compiler, it follows the imports, and places a wrong write in the source", async () => {
    const script = `#!/bin/sh\nexec '${join(packageRoot(), "dist", "bin", "calyx.js")}' --plugin faults.mjs "$@"\n`;
    const files = { "d.futil": `import "part.futil"; ${DESIGN}`, "part.futil": "", "d.json": DATA };
    const cwd = scratchFolder({ ...files, "faults.mjs": FAULTS, other: script });
    chmodSync(join(cwd, "other"), 0o755);
    const settings = { file: "d.futil", cwd, env: process.env, data: "d.json", cycleLimit: 1000 };
    const engine = new LocalEngine({ ...settings, executable: "./other" });
    expect((await engine.open()).files).toContain(join(cwd, "part.futil"));
    expect((await engine.wrongWrite(["off-by-one"])).text).toContain(" d.futil:11: total.in = add.out");
  });

  test.each([
    [["-b", "tdc"], "did you mean tdcc?"],
    [["-d", "cell-shar"], "did you mean cell-share?"],
    [["-c", "mian"], "did you mean main?"],
    [["-x", "tdcc:dump-fms"], "did you mean dump-fsm?"],
    [["--break-on", "("], "--break-on: Invalid regular expression"],
    [["--against", "-b tdcc"], "in --against: unknown option '-b'"],
    [["--against", "-d cell-shar"], "did you mean cell-share?"],
    [["--html", "d.futil"], "would overwrite d.futil"],
    [["--html", "p.html", "--print"], "--print cannot go with --html"],
    [["--data", "absent.json"], "cannot read absent.json"],
  ])("refuses %s", async (argv, message) => {
    expect(await run(argv)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  });
});
