import { execFile, spawn } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { faultyPlugin, VICTIM, VICTIM_DATA } from "../../../suites/support/planted-faults.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { flagCompare } from "./command.js";

const bin = (name) => join(packageRoot(), "dist", "bin", `${name}.js`);
const LIBRARY = JSON.stringify(join(packageRoot(), "dist", "compiler.js"));
const FILES = ["v.futil", "v.json"];
const CIDER = [...FILES, "--through", "cider"];
const FAULTY = [...CIDER, "--plugin", "fault.mjs"];

function folder(faults = [], files = {}) {
  const plugin = faultyPlugin(...faults).replace('"calyx-toolkit"', LIBRARY);
  return scratchFolder({ "v.futil": VICTIM, "v.json": VICTIM_DATA, "fault.mjs": plugin, "tmp/.keep": "", ...files });
}

const environment = (cwd) => ({ PATH: process.env.PATH, TMPDIR: join(cwd, "tmp") });
const run = (cwd, ...argv) => capture(flagCompare, argv, { cwd, env: environment(cwd) });
const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

async function report(cwd, ...argv) {
  const { status, stdout, stderr } = await run(cwd, ...argv, "--json");
  return { status, stderr, ...JSON.parse(stdout || "{}") };
}

function shell(cwd, line) {
  const env = environment(cwd);
  return new Promise((resolve) =>
    execFile("sh", ["-c", line], { cwd, env }, (error, stdout) => resolve({ status: error?.code ?? 0, stdout })),
  );
}

function script(cwd, name, body) {
  writeFileSync(join(cwd, name), `#!/bin/sh\n${body}\n`);
  chmodSync(join(cwd, name), 0o755);
}

describe("comparing", () => {
  test("correct flag sets agree, on any simulators, and their cycles count only on request", async () => {
    const cwd = folder();
    expect(await report(cwd, ...FILES, "interpreter-out", "--bisect")).toMatchObject({
      status: 0,
      same: true,
      culprit: null,
      left: { through: "cider" },
    });
    const mixed = await run(cwd, ...FILES, "--left-through", "cider", "--right", "-p all -d inline --nested");
    expect(mixed).toMatchObject({ status: 0, stderr: "" });
    expect(mixed.stdout).toMatch(/cider +\d+ cycles\n.*icarus +\d+ cycles\nThe results are the same/);
    expect(await report(cwd, ...CIDER, "--cycles", "--bisect")).toMatchObject({
      status: 1,
      kind: "cycles",
      verdict: "pass",
    });
    expect(readdirSync(join(cwd, "tmp"))).toEqual([".keep"]);
  });

  test("shows a word in its memory's format", async () => {
    const { status, stdout } = await run(folder(["dropped assignment"]), ...FAULTY);
    expect([status, stdout]).toEqual([1, expect.stringContaining("m[3]: 125 vs -116\n")]);
  });

  test("saves the made-up input that fails, over no other file", async () => {
    const cwd = folder(["wrong constant"], { "v.failing.data": "mine" });
    const flags = ["--through", "cider", "--plugin", "fault.mjs"];
    const found = await report(cwd, "v.futil", ...flags);
    expect([found.savedData, read(cwd, "v.failing.data")]).toEqual(["v.failing-2.data", "mine"]);
    expect((await report(cwd, "v.futil", found.savedData, ...flags)).differences).toEqual(found.differences);
    expect(await report(cwd, "v.futil", "interpreter-out")).toMatchObject({ same: true, inputs: 6 });
  });

  test("blames no pass for results that rest on unpromised timing", async () => {
    const program = join(packageRoot(), "suites", "check", "counted-cycles.futil");
    const argv = [program, "--through", "cider", "--bisect"];
    const found = await report(folder(), ...argv);
    expect(found).toMatchObject({ status: 1, same: false, race: false, verdict: "source", culprit: null });
    expect([found.wrong, found.exposedBy]).toEqual([undefined, "static-promotion"]);
    expect(found.undefinedBehaviour).toContain("unpromised timing in cycle 2");
    expect(found.stderr).toContain("counted-cycles.futil:39");
    expect((await run(folder(), ...argv)).stdout).toContain("No pass is blamed");
  });

  test("says what each side did when they fail in different ways", async () => {
    const sides = ["--left", "-p comb-prop", "--right", "-p infer-share"];
    const { status, stdout } = await run(folder(["hang", "crash"]), ...FAULTY, ...sides);
    expect([status, stdout.split("\n").filter((line) => line.startsWith("The"))]).toEqual([
      1,
      [
        "The design hangs on the left side.",
        "The compiler crashes on the right side.",
        "The source agrees with neither side.",
      ],
    ]);
    const wrong = ["--left", "-p constant-port-prop", "--right", "-p infer-share", "--bisect"];
    expect(await report(folder(["wrong constant", "crash"]), ...FAULTY, ...wrong)).toMatchObject({
      left: { kind: "values", differences: [{ memory: "m", left: "125", right: "119" }] },
      right: { kind: "crash" },
      sourceAgreesWith: "neither",
      bisected: "left",
      culprit: "constant-port-prop",
    });
  });

  test("warns of a race", async () => {
    const racy = VICTIM.replace("store;", "par { fetch; seq { sum; sum; sum; } } store;");
    const found = await report(folder([], { "v.futil": racy }), ...CIDER);
    expect(found).toMatchObject({ race: true, stderr: expect.stringContaining("the source has a race") });
  });

  test.each([
    [["--right", "-p al"], "in --right: there is no pass or alias named al"],
    [["--left", "-p 'all"], "--left has a quote"],
    [["--right", "-o x.sv"], "-o has no place"],
    [["--right", "-p all -d tdcc"], "the passes of --right do not lower"],
    [["--through", "vcs"], "must be icarus, verilator or cider"],
    [["--test", "true"], "--test needs --reduce"],
    [["--reduce", "v.futil"], "would overwrite v.futil"],
    [["--reduce", "out.futil", "--test", "false"], "the --test command ends with status 1"],
    [["-e", "./missing"], "cannot run ./missing"],
    [["--cycle-limit", "3"], "the source does not finish"],
  ])("%j is trouble", async (flags, message) => {
    const cwd = folder();
    expect(await run(cwd, ...CIDER, ...flags)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect(read(cwd, "v.futil")).toBe(VICTIM);
  });

  test("a program that is not well-formed is trouble, with its place", async () => {
    const { status, stderr } = await run(folder([], { "v.futil": VICTIM.replace("store;", "") }), ...CIDER, "--bisect");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/store is never used\n.*v\.futil:\d+/)]);
  });
});

describe("bisecting", () => {
  const alone = (culprit, kind = "values") => ({ culprit, kind, needs: [culprit] });

  test.each([
    ["wrong constant", [], alone("constant-port-prop")],
    ["dropped assignment", [], alone("dead-assign-removal")],
    ["reordered seq", [], alone("group2seq")],
    ["over-eager share", [], alone("cell-share")],
    ["hang", [], alone("comb-prop", "hang")],
    ["crash", [], alone("infer-share", "crash")],
    ["endless pass", ["--timeout", "1"], alone("infer-share", "compiler-hang")],
    ["second occurrence", [], { culprit: "collapse-control", occurrence: 2, needs: ["collapse-control#2"] }],
    ["two passes", [], { culprit: "remove-ids", needs: ["comb-prop", "remove-ids"] }],
    ["option", ["--right", "-x tdcc:risky -x tdcc:one-hot-cutoff=3"], { culprit: "tdcc", needs: ["-x tdcc:risky"] }],
    ["exposed lowering", [], { culprit: "compile-invoke", needs: ["remove-ids"] }],
    ["lowering", [], { culprit: "compile-repeat", wrong: "left" }],
    ["lowering", ["--right", "-d static-promotion"], { culprit: "compile-repeat", wrong: "both", needs: [] }],
  ])("blames a planted fault: %s %j", async (fault, flags, blame) => {
    const found = await report(folder([fault]), ...FAULTY, "--bisect", ...flags);
    expect(found).toMatchObject({ status: 1, same: false, ...blame });
    expect(found.simulations).toBeLessThan(22);
  });

  test("without --bisect, sides that are wrong together are the same, with a warning", async () => {
    const found = await report(folder(["lowering"]), ...FAULTY, "--right", "-p no-opt");
    expect(found).toMatchObject({ status: 0, stderr: expect.stringContaining("but not with the source") });
  });

  test("names the guilty one of the components that changed, and the explorer opens there", async () => {
    const cwd = folder(["option"]);
    const found = await report(cwd, ...FAULTY, "--bisect", "--right", "-p no-opt -x tdcc:risky");
    expect(found.component).toBe("less_five");
    expect(found.diffs.less_five).toMatch(/\+ +sub\.right = 8'd7;/);
    const { stdout } = await shell(cwd, found.explorer.replace("calyx-pass-explorer", bin("calyx-pass-explorer")));
    expect(stdout).toMatch(/tdcc[\s\S]*sub\.right = 8'd7;/);
  });

  test("a plugin can belong to one side", async () => {
    const sides = ["--left", "-p all", "--right", "--plugin fault.mjs"];
    expect((await report(folder(["over-eager share"]), ...CIDER, ...sides, "--bisect")).culprit).toBe("cell-share");
  });

  test("blames another compiler's pass, through its command line", async () => {
    const cwd = folder(["second occurrence"]);
    script(cwd, "other", `exec ${bin("calyx")} --plugin fault.mjs "$@"`);
    const sides = ["--left", "-p none", "--right", "-p collapse-control -p simplify-with-control -p collapse-control"];
    const found = await report(cwd, ...CIDER, ...sides, "-e", "./other", "--bisect");
    expect(found).toMatchObject({ culprit: "collapse-control", occurrence: 2, component: "less_five" });
  });

  test("blames another compiler's crash, and clears away what it leaves", async () => {
    const cwd = folder();
    script(cwd, "other", `case "$*" in *"-p inline"*) mktemp; kill -SEGV $$;; esac; exec ${bin("calyx")} "$@"`);
    const sides = ["--left", "-p none", "--right", "-p validate -p inline"];
    const found = await report(cwd, ...CIDER, ...sides, "-e", "./other", "--bisect");
    expect(found).toMatchObject({ kind: "crash", culprit: "inline" });
    expect(readdirSync(join(cwd, "tmp"))).toEqual([".keep"]);
  });

  test("says when every pass is right and the Verilog is wrong, and shows an X", async () => {
    const cwd = folder();
    const spoil = `case "$*" in *--nested*verilog) sed "s/\\(m_write_data = \\).*;/\\18'bx;/";; *) cat;; esac`;
    script(cwd, "other", `${bin("calyx")} "$@" | ${spoil}`);
    const { status, stdout } = await run(cwd, ...FILES, "--right", "-p no-opt --nested", "-e", "./other", "--bisect");
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /m\[3\]: 125 vs x\n[\s\S]*Every pass is right, and the Verilog is wrong.*\nIt takes --nested/,
    );
  });
});

describe("reducing", () => {
  test("leaves a small runt test that fails until the fault is gone", async () => {
    const cwd = folder(["wrong constant"]);
    const { reduced } = await report(
      cwd,
      ...FILES,
      "--left-through",
      "cider",
      "--plugin",
      "fault.mjs",
      "--reduce",
      "new/bug.futil",
    );
    expect(read(cwd, "new/bug.futil").split("\n").length).toBeLessThan(32);
    expect(JSON.parse(read(cwd, "new/bug.futil.data")).m.data).toHaveLength(1);
    expect([read(cwd, "v.futil"), read(cwd, "v.json")]).toEqual([VICTIM, VICTIM_DATA]);
    expect(reduced.runt).toMatch(/--to jq .* -s jq\.expr=\.memories"\n$/);
    writeFileSync(join(cwd, "runt.toml"), `ver = "0.4.1"\n${reduced.runt.replace("fud2", bin("fud2"))}`);
    expect((await shell(cwd, bin("runt"))).stdout).toContain("0 passing / 1 failing");
    writeFileSync(join(cwd, "fault.mjs"), "export const passes = [];");
    expect((await shell(cwd, bin("runt"))).stdout).toContain("1 passing / 0 failing");
  });

  test("reduces against a command, taking in the user's own imports", async () => {
    const [callee, main] = VICTIM.split(/(?=component main)/);
    const cwd = folder([], { "v.futil": `import "lib/callee.futil";\n${main}`, "lib/callee.futil": callee });
    const found = await report(
      cwd,
      ...CIDER,
      "--reduce",
      "small.futil",
      "--test",
      "test -f {}.data && grep -q std_sub {}",
    );
    expect(found.reduced.lines).toBeLessThan(24);
    expect(read(cwd, "small.futil")).not.toMatch(/lib\/callee|std_add/);
    expect((await run(cwd, "small.futil", "small.futil.data", "interpreter-out")).status).toBe(0);
    expect(readdirSync(join(cwd, "tmp"))).toEqual([".keep"]);
  });

  test("on Ctrl-C keeps the best so far, and leaves no process or file", async () => {
    const cwd = folder();
    script(cwd, "slow", `if [ -f small.futil ]; then echo $$ > pid.new; mv pid.new pid; exec sleep 600; fi`);
    const argv = [...CIDER, "--reduce", "small.futil", "--test", "./slow"];
    const child = spawn(bin("flag-compare"), argv, { cwd, env: environment(cwd) });
    const ended = new Promise((resolve) => child.on("close", resolve));
    await expect.poll(() => existsSync(join(cwd, "pid")), { timeout: 60_000 }).toBe(true);
    const output = child.stdout.toArray();
    child.kill("SIGINT");
    expect([await ended, String(await output)]).toEqual([130, expect.stringContaining("Interrupted; reduced so far")]);
    expect(JSON.parse(read(cwd, "small.expect"))).toEqual({ m: [40, 100, 7, 125] });
    expect(readdirSync(join(cwd, "tmp"))).toEqual([".keep"]);
    await expect.poll(async () => (await shell(cwd, "ps -o stat= -p $(cat pid)")).stdout).toMatch(/^(Z|$)/);
  });
});

test("fuzzing reports each distinct failure once, reduced", async () => {
  const cwd = folder(["crash"]);
  const flags = ["--fuzz", "4", "--through", "cider", "--right", "-p validate -p infer-share", "--left", "-p validate"];
  const found = await report(cwd, ...flags, "--plugin", "fault.mjs", "--out", "finds");
  expect(found).toMatchObject({ status: 1, programs: 4, failures: [{ culprit: "infer-share", kind: "crash" }] });
  expect(found.failures[0].seeds.length).toBeGreaterThan(1);
  expect(read(cwd, found.failures[0].reduced.program)).toContain("std_sub");
  expect(found.failures[0].reduced.tries).toBeGreaterThan(0);
  expect(found.failures[0].reduced.lines).toBeLessThan(40);
  expect(await report(cwd, ...flags)).toMatchObject({ status: 0, same: true, failures: [] });
});
