import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";

const example = (name) => join(packageRoot(), "docs", "examples", name);
const DESIGN = example("add-zero.futil");

/** A real process, since Node itself must find the package for a plugin in a folder that lacks it. */
function calyx(cwd, ...argv) {
  return spawnSync(join(packageRoot(), "dist", "bin", "calyx.js"), argv, {
    cwd,
    encoding: "utf8",
    env: { PATH: process.env.PATH, TMPDIR: cwd },
  });
}

const plugin = (body, name = "mine") =>
  `import * as c from "calyx-toolkit";
  export const passes = [c.definePass({ name: "${name}", role: "optimize", summary: "Mine", component: (component) => { ${body} } })];`;

test("the documented plugin works from any folder, with its option, its alias and its help", () => {
  const cwd = scratchFolder({ "my plugin.mjs": readFileSync(example("drop-zero-adds.mjs")) });
  const run = (...argv) => calyx(cwd, "--plugin", "my plugin.mjs", ...argv).stdout;
  expect(run(DESIGN, "-p", "tidy", "-m", "file", "--verify-each")).toMatch(
    /cells \{\n {4}r = std_reg\(8\);\n {2}\}[\s\S]*r\.in = in;/,
  );
  expect(run(DESIGN, "-p", "tidy", "-m", "file", "-x", "drop-zero-adds:min-width=9")).toContain("r.in = add.out;");
  expect(run("pass-help")).toMatch(
    /- drop-zero-adds: Read past.*\n {2}\* min-width: [\s\S]*- tidy: drop-zero-adds, dead-assign-removal/,
  );
});

test("a pass can take a built-in one's place, and an alias can extend itself", () => {
  const cwd = scratchFolder({
    "p.mjs": `${plugin("return c.withAttribute(component, 'seen');", "papercut")} export const aliases = { none: ["none", "validate"] };`,
  });
  expect(calyx(cwd, "--plugin", "p.mjs", DESIGN, "-p", "none", "-m", "file").stdout).toContain('main<"seen"=1>');
});

test("a crash names the pass and leaves a file that repeats it", () => {
  const cwd = scratchFolder({ "p.mjs": plugin("throw new TypeError('oops');") });
  const { status, stderr } = calyx(cwd, "--plugin", "p.mjs", DESIGN, "-p", "no-opt", "-p", "mine");
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^error: internal error in the pass mine: oops\nnote: it was thrown\n.*p\.mjs.*\n.*compiler\/passes\/pass\.ts:\d+.*\n(?: +at .*\n)*.*help: .*\n$/,
  );
  const [path, ...flags] = stderr.split("calyx ").at(-1).trim().split(" ");
  expect(readFileSync(path, "utf8")).toMatch(
    /^\/\/ --plugin \S+ -p mine\n[\s\S]*TypeError: oops[\s\S]*copy_go = std_wire/,
  );
  expect(calyx(cwd, path, ...flags).stderr).toContain("internal error in the pass mine: oops");
});

test("--verify-each blames the pass that breaks the program", () => {
  const cwd = scratchFolder({ "p.mjs": plugin("return { ...component, cells: new Map() };") });
  const argv = ["--plugin", "p.mjs", DESIGN, "-p", "validate", "-p", "mine"];
  expect(calyx(cwd, ...argv).status).toBe(0);
  expect(calyx(cwd, ...argv, "--verify-each").stderr).toContain(
    "in the pass mine: it left the program broken: main has no cell named",
  );
});

test.each([
  ["export const x = 1;", "exports neither passes nor aliases"],
  ["export const passes = [{ name: 'x' }];", "not made by definePass"],
  ["export const aliases = { a: ['tdc'] };", "did you mean tdcc?"],
  ["export const = ;", "cannot load the plugin p.mjs"],
  [plugin("c.fail('not this one', component.span);"), "error: not this one"],
])("%s is refused", (text, message) => {
  const { status, stderr } = calyx(scratchFolder({ "p.mjs": text }), "--plugin", "p.mjs", DESIGN, "-p", "mine");
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

const backend = (body, name = "mine") =>
  `import * as c from "calyx-toolkit";
  export const backends = [{ name: "${name}", summary: "my text", async emit(program, options) { ${body} } }];`;

test("a back end gets the flags, can take a built-in one's place, and loads its code only if chosen", () => {
  const cwd = scratchFolder({
    "p.mjs": backend("return (await import('./heavy.mjs')).emit(program, options);", "verilog"),
    "heavy.mjs": "console.error('loaded'); export const emit = (p, o) => [...p.components.keys(), o.nested].join();",
  });
  const run = (...argv) => calyx(cwd, "--plugin", "p.mjs", DESIGN, ...argv);
  expect(run("-b", "verilog", "--nested", "-o", "out.txt")).toMatchObject({ status: 0, stderr: "loaded\n" });
  expect(readFileSync(join(cwd, "out.txt"), "utf8")).toBe("main,true");
  expect(run()).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  [backend("", "other"), "none (nothing), other (my text)"],
  ["export const backends = {};", "exports backends that is not an array"],
  ["export const backends = [{ name: 'mine' }];", "lacks a name, a summary or an emit function"],
  [backend("return 3;"), "in the back end mine: it did not return text"],
  [backend("throw new TypeError('oops');"), "internal error in the back end mine: oops (at p.mjs:"],
  [backend("c.fail('not this one', c.entryOf(program).span);"), "error: not this one\n"],
])("-b mine with %s is refused", (text, message) => {
  const { status, stderr } = calyx(scratchFolder({ "p.mjs": text }), "--plugin", "p.mjs", DESIGN, "-b", "mine");
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("--time-passes has a row for each pass", () => {
  const { stderr } = calyx(
    scratchFolder(),
    DESIGN,
    "-p",
    "papercut",
    "-p",
    "go-insertion",
    "-b",
    "none",
    "--time-passes",
  );
  expect(stderr.replace(/[\d.]+/g, "N").replace(/ +/g, " ")).toBe(
    " ms share pass\n N N% papercut (no change)\n N N% go-insertion\n N N% total\n",
  );
});

test("the documented model serves each tool that interprets", () => {
  const format = { numeric_type: "bitnum", is_signed: false, width: 8 };
  const cwd = scratchFolder({ "data.json": JSON.stringify({ result: { data: [0], format } }) });
  const run = (tool, ...argv) => {
    const words = [example("running-sum.futil"), "--plugin", example("running-sum.mjs"), ...argv];
    return spawnSync(join(packageRoot(), "dist", "bin", `${tool}.js`), words, { cwd, encoding: "utf8" }).stdout;
  };
  expect(JSON.parse(run("cider"))).toEqual({ result: [300 % 256] });
  expect(run("flag-compare", "data.json", "--through", "cider")).toContain("The results are the same");
  expect(run("calyx-pass-explorer", "--data", "data.json", "--print")).toMatch(/\d+ cycles/);
});
