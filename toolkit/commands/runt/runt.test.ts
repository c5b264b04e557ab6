import { chmodSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { ENV, isRunning, MIXED, numbered, project } from "../../../suites/support/runt-project.js";
import { runt } from "./runt.js";

const TALLY = " 1 passing / 1 failing / 1 missing / 1 skipped / 0 remaining\n";
const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });

describe("results", () => {
  test.each([
    [[], 2, "✗ s:fail.in\n? s:miss.in\n- s:skip.in\n"],
    [["-v"], 2, "✗ s:fail.in\n? s:miss.in\n✓ s:pass.in\n- s:skip.in\n"],
    [["-o", "pass"], 0, "✓ s:pass.in\n"],
    [["-o", "miss", "-d"], 1, "? s:miss.in\n    1 │+text\n  $ cat miss.in\n"],
    [["-o", "fail", "-d"], 1, "✗ s:fail.in\n  1   │-old word\n    1 │+new word\n  $ cat fail.in\n"],
  ])("with %j", async (argv, status, lines) => {
    expect(await project(MIXED).run(argv)).toEqual({ status, stdout: lines + TALLY, stderr: "" });
  });

  test("256 failures are not a success", async () => {
    const { status, stdout } = await project(numbered(256), { cmd: "true" }).run(["-j", "16"]);
    expect(status).toBe(255);
    expect(stdout).toContain("256 missing");
  });

  test("a golden file that cannot be read fails its test alone", async () => {
    const { status, stdout, stderr } = await project({ ...MIXED, "miss.expect/file": "" }).run();
    expect([status, stderr]).toEqual([2, "error: cannot read miss.expect: it is a folder\n"]);
    expect(stdout).toContain("1 passing / 2 failing");
  });

  test.each([
    [{}, true],
    [{ NO_COLOR: "1" }, false],
  ])("a terminal gets a live count, with %j", async (env, colored) => {
    let screen = "";
    const stdout = { isTerminal: true, columns: 80, write: (text) => (screen += text) };
    const interruption = () => new AbortController().signal;
    await runt(["-d"], { cwd: project(MIXED).folder, env: { ...ENV, ...env }, stdout, stderr: stdout, interruption });
    expect(screen.match(/\d(?= remaining\r)/g)).toEqual(["4", "3", "2", "1", "0"]);
    expect(screen.includes("\x1b")).toBe(colored);
  });
});

describe("picking", () => {
  test("filters on suite and path, and a dry run runs nothing", async () => {
    const { run, read } = project(MIXED, { cmd: "touch ran {}" });
    const { status, stdout } = await run(["-n", "-i", "(?i)^S:.*ss", "-x", "pass"]);
    expect([status, stdout, read("ran")]).toEqual([0, "s:miss.in\n  touch ran miss.in\n", undefined]);
  });

  test("works in the folder it is given", async () => {
    expect((await capture(runt, [project(MIXED).folder], { env: ENV })).stdout).toContain(TALLY);
  });

  test("warns of a suite that matches nothing", async () => {
    const { status, stderr } = await project(MIXED, { paths: ["pass.in"] }, { name: "t", paths: ["*.no"] }).run();
    expect(status).toBe(0);
    expect(stderr).toMatch(/^warning: runt.toml:\d+: suite "t" matches nothing/);
  });

  test.each([
    [{}, [], "no tests to run: no suite matches any file"],
    [MIXED, ["-i", "absent"], "no tests to run: --include /absent/ leaves none of 4"],
    [
      MIXED,
      ["-x", "(a"],
      "'-x, --exclude <regex>' argument '(a' is invalid. It is not a regular expression: unterminated group",
    ],
    [MIXED, ["-j", "0"], "1 or more"],
    [MIXED, ["absent"], "cannot read absent/runt.toml: no such file or directory"],
  ])("refuses mistake %#", async (files, argv, message) => {
    expect(await project(files).run(argv)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("running", () => {
  test.each([
    ["printf out; printf err >&2; exit 3", "out---CODE---\n3\n---STDERR---\nerr"],
    ["kill -9 $$", "---CODE---\n-1\n"],
    ["echo a; echo b > /dev/stdout; echo c > /dev/stderr", "a\nb\n---STDERR---\nc\n"],
    ["cat; echo $0", "sh\n"],
    ["(sleep 0.1; echo late) &", "late\n"],
    ["printf '\\377\\376'", "\xff\xfe"],
  ])("records %j", async (cmd, golden) => {
    const { run, read } = project({ "t.in": "" }, { cmd, timeout: 1e10 });
    await run(["-s"]);
    expect(read("t.expect")).toBe(golden);
    expect((await run()).status).toBe(0);
  });

  test("tells invalid bytes apart, and sends no control character to the screen", async () => {
    const { run } = project({ "\x07.in": Buffer.of(0x1b, 0xfe, 10), "\x07.expect": Buffer.of(0x1b, 0xff, 10) });
    expect((await run(["-d"])).stdout).toContain("✗ s:\\x07.in\n  1   │-\\x1b\\xff\n    1 │+\\x1b\\xfe\n");
  });

  test("a file's name is never a command", async () => {
    const { run, read } = project({ "a b.in": "one", "x;touch PWN;.in": "two" });
    await run(["-s"]);
    expect([read("a b.expect"), read("x;touch PWN;.expect"), read("PWN")]).toEqual(["one", "two", undefined]);
  });

  test.each([[["-j", "1"]], [["--max-futures", "1", "-j", "4"]]])("%j runs one test at a time", async (argv) => {
    const { run, read } = project(numbered(3), { cmd: "echo {} >> log; sleep 0.05; echo end >> log" });
    await run(argv);
    expect(read("log")).toBe("0.in\nend\n1.in\nend\n2.in\nend\n");
  });

  test("-j 2 runs two at once, and a log still lists them in order", async () => {
    const files = { "a.in": "until [ -e b-ran ]; do sleep 0.01; done; sleep 0.1", "b.in": "touch b-ran" };
    const { stdout } = await project(files, { cmd: "sh {}", timeout: 60 }).run(["-j", "2"]);
    expect(stdout).toMatch(/^\? s:a.in\n\? s:b.in\n/);
  });

  test("by default two more commands run at once than there are cores", async () => {
    const count = availableParallelism() + 2;
    const files = Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.in`, ""]));
    const cmd = `touch {}.ran; until [ $(ls *.ran | wc -l) -eq ${count} ]; do sleep 0.01; done`;
    const { stdout } = await project(files, { cmd, timeout: 20 }).run([]);
    expect(stdout).toContain(` 0 failing / ${count} missing`);
  });

  test("the package's commands are on PATH, after the user's own", async () => {
    const { folder, run, read } = project({ "t.in": "", "own/calyx": "echo own" }, { cmd: `calyx; ls \${PATH##*:}` });
    chmodSync(join(folder, "own/calyx"), 0o755);
    await run(["-s"], { env: { PATH: `${folder}/own:${ENV.PATH}` } });
    expect(read("t.expect")).toMatch(/^own\n/);
    expect(read("t.expect").split("\n")).toEqual(expect.arrayContaining(["calyx", "runt"]));
  });

  test("a time-out ends the test's children, even stubborn ones, and saves nothing", async () => {
    const cmd = "trap '' TERM; sleep 600 & echo $! > pid; wait";
    const { run, read } = project({ "t.in": "" }, { cmd, timeout: 1 });
    expect(await run(["-s"])).toMatchObject({ status: 1, stdout: expect.stringContaining("✗ s:t.in (timeout)\n") });
    expect(read("t.expect")).toBeUndefined();
    await eventually(() => expect(isRunning(read("pid"))).toBe(false));
  });

  test("an interruption ends the running tests, starts no more and saves nothing of theirs", async () => {
    const { run, read } = project(numbered(2), { cmd: "sleep 600 & echo $! > {}.pid; wait" });
    const interrupter = new AbortController();
    const running = run(["-s", "-j", "1"], { signal: interrupter.signal });
    await eventually(() => expect(isRunning(read("0.in.pid"))).toBe(true));
    interrupter.abort();
    expect(await running).toMatchObject({ status: 130, stdout: expect.stringContaining("2 remaining") });
    expect([read("0.expect"), read("1.in.pid")]).toEqual([undefined, undefined]);
    await eventually(() => expect(isRunning(read("0.in.pid"))).toBe(false));
  });
});

describe("saving", () => {
  const SHARED = { paths: ["*/t.in"], expect_dir: "out/deep" };

  test("saves failing and missing tests, which still count in the status", async () => {
    const { run } = project(MIXED);
    const stdout = `✗ s:fail.in (saved)\n? s:miss.in (saved)\n- s:skip.in\n${TALLY}`;
    expect(await run(["-s"])).toEqual({ status: 2, stdout, stderr: "" });
    expect((await run()).status).toBe(0);
  });

  test("-o limits what is saved", async () => {
    const { run, read } = project(MIXED);
    await run(["-s", "-o", "miss"]);
    expect([read("fail.expect"), read("miss.expect")]).toEqual(["old word\n", "text\n"]);
  });

  test("makes expect_dir, and lets tests that agree share a file", async () => {
    const { run, read } = project({ "x/t.in": "same", "y/t.in": "same" }, SHARED);
    expect((await run(["-s"])).stdout).toContain("? s:x/t.in (saved)\n? s:y/t.in (saved)\n");
    expect(read("out/deep/t.expect")).toBe("same");
  });

  test.each([undefined, "old", "x"])("keeps the golden file %j when its tests disagree", async (old) => {
    const { run, read } = project({ "x/t.in": "x", "y/t.in": "y", ...(old && { "out/deep/t.expect": old }) }, SHARED);
    const { stdout, stderr } = await run(["-s"]);
    expect(stderr).toMatch(/s:.\/t.in and s:.\/t.in share out\/deep\/t.expect but print different text/);
    expect(stdout).not.toContain("saved");
    expect(read("out/deep/t.expect")).toBe(old);
  });

  test("a test may be its own golden file", async () => {
    const { run, read } = project({ "t.expect": "b\na\n" }, { paths: ["*.expect"], cmd: "sort {}" });
    await run(["-s"]);
    expect(read("t.expect")).toBe("a\nb\n");
  });
});
