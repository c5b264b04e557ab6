import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BUILT_RUNT, ENV, MIXED, numbered, project } from "../../../suites/support/runt-project.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { History } from "./history.js";
import { runt } from "./runt.js";

describe("suite keys", () => {
  const WORDS = ["-p", "$(touch", "PWN)", "*", "it's", "{}", "a;b"];
  const SEPARATE = WORDS.map((word) => `<${word}>`).join("");

  test.each([
    ["printf '<%s>' {args}", SEPARATE],
    ["env printf '<%s>' {args}", SEPARATE],
    [`echo "$(printf '<%s>' {args})"`, `${SEPARATE}\n`],
    [`env printf '<%s>' "x={args}" '{args}'`, `<x=${WORDS.join(" ")}><${WORDS.join(" ")}>`],
    [`printf '<%s>' "x={args}" '{args}'`, `<x=${WORDS.join(" ")}><${WORDS.join(" ")}>`],
    [`args=own; printf %s \${args} {args}`, `own${WORDS.join("")}`],
  ])("{args} is literal words in %s", async (cmd, golden) => {
    const { run, read } = project({ "t.in": `// ${WORDS.join("  ")}\r\n// more` }, { cmd });
    await run(["-s"]);
    expect([read("t.expect"), read("PWN")]).toEqual([golden, undefined]);
  });

  test("{args} follows any comment marker, and is empty without one", async () => {
    const files = { "a.in": "# -a", "b.in": "/* -b */ x", "c.in": "-- -c", "d.in": "import x", "e.in": "" };
    const { stdout } = await project(files, { cmd: "x {args}" }).run(["-n"]);
    expect(stdout.match(/(?<= {2}x ).*/g)).toEqual(["-a", "-b", "-c", "", ""]);
  });

  test("env, exclude and filters", async () => {
    const suite = {
      paths: ["**/*.in"],
      exclude: ["b.*", "slow"],
      env: { WHO: "a $b" },
      cmd: `printf '%s 12 ms\\377\\n' "$WHO"; echo 3 ms >&2; exit 4`,
      filters: [{ pattern: "\\d+( ms)?", replace: "N$1" }],
    };
    const { run, read } = project({ "a.in": "", "b.in": "", "slow/c.in": "" }, suite);
    expect((await run(["--list"])).stdout).toBe("s:a.in\n");
    await run(["-s"]);
    expect(read("a.expect")).toBe("a $b N ms\xff\n---CODE---\n4\n---STDERR---\nN ms\n");
  });

  test.each([
    [{ filters: [{ pattern: "(", replace: "" }] }, /runt.toml:\d+: suite "s": the filter '\(' is not a regular/],
    [{ filters: ["x"] }, /filters is \["x"\]; it must be a list of replacements/],
    [{ env: { A: 1 } }, /env is \{"A":1\}; it must be a table/],
    [{ filters: [{ pattern: "(a+)+b", replace: "" }], timeout: 1 }, /filters of suite "s": they took more than 1 s/],
  ])("explains %j", async (suite, message) => {
    const { status, stderr } = await project({ "t.in": "a".repeat(80) }, suite).run();
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});

describe("choosing tests", () => {
  test("by path, golden file or folder, from any folder", async () => {
    const { run, folder } = project(
      { "a.in": "", "a.expect": "", "x/b.in": "", "x/c.in": "", n: "" },
      { paths: ["**/*.in"] },
    );
    const list = async (words, cwd = folder) => Object.values(await run(["--list", ...words], { cwd })).join("");
    expect(await list(["./x/c.in", "a.expect"])).toBe("0s:a.in\ns:x/c.in\n");
    expect(await list(["x"])).toBe("0s:x/b.in\ns:x/c.in\n");
    expect(await list(["b.in"], join(folder, "x"))).toBe("0s:x/b.in\n");
    expect(await list([folder, "a.in"], "/")).toBe("0s:a.in\n");
    expect(await list(["n"])).toBe("1error: no suite in runt.toml has a test at n\n");
    expect(await list(["no.in"])).toBe("1error: cannot find no.in: no such file or directory\n");
  });

  test("--failed remembers across partial runs, outside the folder", async () => {
    const { run, folder } = project(MIXED);
    const [options, files] = [{ env: { ...ENV, HOME: scratchFolder() } }, readdirSync(folder)];
    expect((await run(["--failed"], options)).stderr).toContain("no record of a run");
    await run([], options);
    await run(["pass.in"], options);
    expect((await run(["--failed", "--list"], options)).stdout).toBe("s:fail.in\ns:miss.in\n");
    expect(readdirSync(folder)).toEqual(files);
    await run(["--failed", "-s"], options);
    expect(await run(["--failed"], options)).toMatchObject({ status: 0, stderr: expect.stringContaining("nothing") });
  });

  test("the slowest tests start first", () => {
    const [folder, env] = [scratchFolder(), { HOME: scratchFolder() }];
    const tests = [1, 300, 2, 900].map((milliseconds) => ({ name: `${milliseconds}` }));
    const history = new History(folder, env);
    for (const each of tests) history.record({ test: each, verdict: { kind: "pass" }, milliseconds: +each.name });
    history.write();
    expect(new History(folder, env).slowestFirst(tests).map(({ name }) => name)).toEqual(["900", "300", "1", "2"]);
  });

  test("--fail-fast stops at the first failure", async () => {
    const { status, stdout } = await project(MIXED).run(["--fail-fast", "-j", "1"]);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^✗ s:fail.in\n.* 3 remaining\n$/)]);
  });
});

test("the command that -d shows repeats the test", async () => {
  const { run, folder } = project({ "a b.in": "text" }, { cmd: 'cat {}; echo "$WHO"', env: { WHO: "it's" } });
  const { stdout } = await run([folder, "-d"], { cwd: "/" });
  expect(execSync(/\$ (.*)/.exec(stdout)[1], { cwd: "/", encoding: "utf8" })).toBe("textit's\n");
});

describe("what a failure shows", () => {
  test("a command that fails shows its status and standard error, and not the lines that it never printed", async () => {
    const { run } = project({ "t.in": "", "t.expect": "line\n".repeat(500) }, { cmd: "echo cause >&2; exit 3" });
    expect((await run(["-d"])).stdout.split("\n").slice(1, 6)).toEqual([
      "  the command ended with status 3, but the golden file expects success",
      "  standard error:",
      "  │ cause",
      "  standard output is empty; the golden file has 500 lines",
      "  $ echo cause >&2; exit 3",
    ]);
  });

  test("without colour, a changed line shows its tabs and trailing spaces", async () => {
    const { run } = project({ "t.in": "same \n\ta b \t \n", "t.expect": "same \n a b\n" });
    expect((await run(["-d"])).stdout).toContain("│ same \n  2   │- a b\n    2 │+→a b·→·\n");
  });

  test("a time-out shows what was printed, and tells a shell that has ended from one that has not", async () => {
    const files = { "a.in": "echo out; echo err >&2; sleep 600", "b.in": "sleep 600 & exit 4" };
    const { stdout } = await project(files, { cmd: ". ./{}", timeout: 600 }).run(["--timeout", "1.5"]);
    expect(stdout).toContain("✗ s:a.in (timeout)\n  standard output:\n  │ out\n  standard error:\n  │ err\n✗");
    expect(stdout).toContain(
      "✗ s:b.in (timeout)\n  its shell ended with status 4, but a process that it started still",
    );
  });

  test("the live line names the test that has run longest", async () => {
    const { folder } = project({ "a.in": "", "slow.in": "sleep 600" }, { cmd: "sh {}" });
    const interrupter = new AbortController();
    const write = (text) => /1 remaining · \d+ s: s:slow.in$/.test(text) && interrupter.abort();
    const stdout = { isTerminal: true, columns: 80, write };
    const io = { cwd: folder, env: ENV, stdout, stderr: stdout, interruption: () => interrupter.signal };
    expect(await runt(["--timeout", "30"], io)).toBe(130);
  });

  test("--repeat names the tests whose output varies, and never saves it", async () => {
    const files = { "steady.in": "echo >> runs", "varies.in": "echo >> n; [ $(wc -l < n) = 3 ] && echo odd; true" };
    const { run, read } = project(files, { cmd: "sh {}" });
    const { status, stdout } = await run(["--repeat", "4", "-s", "-d", "-o", "fail"]);
    expect([status, read("runs"), read("varies.expect")]).toEqual([1, "\n".repeat(4), undefined]);
    expect(stdout).toContain("✗ s:varies.in (varies)\n  from run 1 to run 3:\n    1 │+odd\n");
  });

  test("--keep-output keeps each failure's output, and never in the place of a golden file", async () => {
    const { run, read, folder } = project(MIXED, {}, { name: "t", paths: ["fail.in"], cmd: "exit 2" });
    expect((await run(["--keep-output", "out"])).stdout).toContain("✗ s:fail.in\n  output kept in out/fail.expect\n");
    expect(readdirSync(join(folder, "out")).map((name) => [name, read(`out/${name}`)])).toEqual([
      ["fail.2.expect", "---CODE---\n2\n"],
      ["fail.expect", "new word\n"],
      ["miss.expect", "text\n"],
    ]);
    expect((await run(["--keep-output", "."])).stderr).toContain("would overwrite fail.expect");
    expect(read("fail.expect")).toBe("old word\n");
  });
});

describe("--orphans", () => {
  const kept = [
    "a.in",
    "a.expect",
    "aside.in",
    "aside.expect",
    "other/runt.toml",
    "other/x.expect",
    "out/t.expect",
    "t.x",
  ];
  const files = Object.fromEntries([...kept, "deep/gone.expect", "out/old.expect"].map((name) => [name, ""]));
  const suites = [
    { paths: ["**/*.in"], exclude: ["aside.in"] },
    { paths: ["*.x"], expect_dir: "out" },
  ];

  test("lists, and deletes only on request", async () => {
    const { run, read } = project(files, ...suites);
    expect(await run(["--orphans"])).toEqual({ status: 1, stdout: "deep/gone.expect\nout/old.expect\n", stderr: "" });
    expect((await run(["--orphans", "--delete"])).stdout).toBe(
      "deep/gone.expect (deleted)\nout/old.expect (deleted)\n",
    );
    expect(Object.keys(files).filter((name) => read(name) !== undefined)).toEqual(kept);
  });

  test.each([[["--orphans", "--delete"]], [["--delete"]], [["--orphans", "--delete", "-i", "a"]]])(
    "%j deletes nothing while a pattern is mistyped",
    async (argv) => {
      const { run, read } = project(files, { paths: ["*.ni"] });
      expect([(await run(argv)).status, read("a.expect")]).toEqual([1, ""]);
    },
  );
});

describe("limits", () => {
  test("endless output fails its test alone, and is not saved", async () => {
    const { run, read } = project({ "a.in": "yes", "b.in": "seq 100000" }, { cmd: "sh {}" });
    const { stdout, stderr } = await run(["-s", "-j", "1"]);
    expect(stdout).toContain("✗ s:a.in\n? s:b.in (saved)\n");
    expect(stderr).toBe("error: s:a.in printed more than 67108864 bytes; --max-output sets the limit\n");
    expect([read("a.expect"), read("b.expect").split("\n").length]).toEqual([undefined, 100_001]);
  });

  test("a kill in the middle of a save leaves every golden file whole", async () => {
    const names = Object.keys(numbered(20)).map((name) => name.replace(".in", ".expect"));
    const olds = Object.fromEntries(names.map((name) => [name, "old"]));
    const { folder, read } = project({ ...numbered(20), ...olds }, { cmd: "head -c 4000000 /dev/zero" });
    const watcher = watch(folder);
    const child = spawn(BUILT_RUNT, ["-s"], { cwd: folder, env: { ...ENV, TMPDIR: scratchFolder() }, stdio: "ignore" });
    await once(watcher, "change");
    child.kill("SIGKILL");
    watcher.close();
    await once(child, "exit");
    for (const name of names) expect([3, 4_000_000]).toContain(read(name).length);
  });
});
