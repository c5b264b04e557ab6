/** Routes, plugins, fud2.toml, and the operations that lead out of the toolkit. */
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { withKey } from "./config/edit-toml.js";
import { fud } from "./fud.js";
import { fud2 } from "./fud2.js";
import { BUILT_IN_GRAPH } from "./graph.js";

const PROGRAM = `import "primitives/core.futil";
import "primitives/memories/comb.futil";
component main(a: 1) -> () {
  cells { @external m = comb_mem_d1(24, 5, 3); }
  wires { group g { m.addr0 = 3'd1; m.write_data = !a ? 24'd7; m.write_en = 1'd1; g[done] = m.done; } }
  control { g; }
}`;

function project(files = {}) {
  const cwd = scratchFolder({ "p.futil": PROGRAM, ...files });
  for (const name of Object.keys(files)) if (name.startsWith("bin/")) chmodSync(join(cwd, name), 0o755);
  const env = { PATH: process.env.PATH, XDG_CONFIG_HOME: join(cwd, "conf") };
  const run = (line, options = {}, command = fud2) =>
    capture(command, typeof line === "string" ? line.split(" ") : line, { cwd, env, ...options });
  return { cwd, run, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

test("every operation joins states that exist, and no name stands twice", () => {
  const { states, operations } = BUILT_IN_GRAPH;
  const names = states.map(({ name }) => name);
  expect(operations.flatMap(({ from, to }) => [...from, ...to]).filter((name) => !names.includes(name))).toEqual([]);
  for (const list of [states, operations]) expect(new Set(list.map(({ name }) => name)).size).toBe(list.length);
});

test.each([
  ["x.fuse --to dat --through verilator", "dahlia-to-calyx compile verilator"],
  ["p.futil --to dat --through calyx-noverify", "compile icarus"],
  ["p.futil --to json-report --through axi-wrapped", "axi-wrapped calyx-to-synth-verilog synth-verilog-to-util-json"],
  ["p.futil -o x.h --through synth-verilog", "calyx-to-synth-verilog systemc"],
])("the route for %s", async (line, operations) => {
  const { stdout } = await project().run(`${line} -m plan`);
  expect(stdout.match(/^[^:]+/gm).join(" ")).toBe(operations);
});

test.each([
  ["-o x.mlir", /calyx\.group @g[\s\S]*%not0\.out \?/],
  ["--to mlir -s calyx.args=-pall", /calyx\.control \{\}/],
  ["-o x.fir", /extmodule std_reg_1:[\s\S]*output m_write_data: UInt<24>/],
  ["--to primitive-uses-json", /"name": "std_reg"/],
  ["-o x.csv", /^comb_mem_d1,1,yes,/m],
  ["--to synth-verilog", /^(?![\s\S]*readmemh)[\s\S]*output logic \[23:0\] m_write_data/],
  ["--to synth-verilog -s calyx.args=-pno-opt", /output logic \[23:0\] m_write_data/],
  ["--to axi-wrapper", /^module Toplevel/m],
  [
    "-o x.xml -s xilinx.controlled=true",
    /name="m_axi_m" mode="master" range="0x14" dataWidth="32".*name="m".* id="0".* offset="0x10"/,
  ],
])("%s runs the passes that its back end needs", async (flags, pattern) => {
  const { run, read } = project();
  const { status, stdout } = await run(`p.futil ${flags}`);
  expect(status).toBe(0);
  expect(flags.startsWith("-o") ? read(flags.split(" ")[1]) : stdout).toMatch(pattern);
});

test.each([
  ["p.futil -o k.xclbin", /state xclbin needs Vitis[\s\S]*fud2 p.futil --to axi-wrapper -o toplevel.v/],
  ["p.futil --to timing-report", /state timing-report needs Vivado[\s\S]*--to json-report[\s\S]*-o main.sv/],
  ["p.futil --to dat --through xrt -s xilinx.mode=hw", /operation xrt needs Vitis and XRT/],
  ["x.fuse --to calyx", /missing required config key: dahlia\n.*fud2 config key dahlia/],
  ["x.fuse --to calyx -s dahlia=./absent", /cannot run \.\/absent, which dahlia-to-calyx needs/],
  ["x.relay --to calyx -s python=sh -s calyx.base=nowhere", /not at nowhere\/frontends\/relay\/relay_visitor.py/],
  ["p.futil --to json-report -s synth-verilog.constraints=p.futil", /p.futil gives no clock a period/],
  ["register x.rhai", /Rhai script.*\n.*JavaScript plugin/],
  ["env init", /needs no Python environment/],
])("%s is refused", async (line, pattern) => {
  expect(await project().run(line)).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(pattern) });
});

test("Dahlia and Relay go through their own programs, from a file or from standard input", async () => {
  const script = '#!/bin/sh\necho "$@" > arguments\nfor last; do :; done\ncat "$last"';
  const config = '[dahlia]\nexe = "bin/front"\nargs = "--x \'a b\'"';
  const { run, read } = project({ "bin/front": script, "conf/fud2.toml": config, "p.fuse": PROGRAM });
  expect(JSON.parse((await run("p.fuse --to dat --through cider")).stdout)).toEqual({ m: [0, 7, 0, 0, 0] });
  expect(read("arguments")).toBe("-b calyx --lower -l error --x a b p.fuse\n");
  const relay = await run("e --from relay --to yxi -s python sh -s relay.exe bin/front", { stdin: PROGRAM }, fud);
  expect([JSON.parse(relay.stdout).toplevel, read("arguments")]).toEqual([
    "main",
    expect.stringMatching(/input\.relay\n$/),
  ]);
});

describe("fud2.toml", () => {
  test("gives keys that -s overrides, in any of TOML's spellings, and its unused keys get no warning", async () => {
    const config =
      '\uFEFFninja = "n"\r\nsim = { cycle_limit = 9 }\r\n[calyx]\r\nlib_path = "lib"\r\nargs = "-p no-opt"\r\n';
    const { run } = project({ "conf/fud2.toml": config });
    expect((await run("p.futil --to verilog -m cmds")).stdout).toBe("calyx p.futil -b verilog -p no-opt -l lib\n");
    expect((await run("p.futil --to verilog -m cmds -s calyx.flags=--nested")).stdout).toContain("verilog --nested -l");
    expect(await run("p.futil --to yxi")).toMatchObject({ status: 0, stderr: "" });
  });

  test("is made, read and changed by config, and a fault in it has a place", async () => {
    const { cwd, run } = project({ "bin/editor": '#!/bin/sh\necho "oops =" >> "$1"' });
    expect((await run("config print-path")).stdout).toBe(`${cwd}/conf/fud2.toml\n`);
    await run("config key verbose true");
    expect((await run("config key verbose")).stdout).toBe("true\n");
    expect((await run("p.futil --to yxi")).stderr).toBe("calyx-to-yxi: calyx -> yxi\n");
    await run("config key verbose -d");
    expect(await run("config key verbose")).toEqual({ status: 0, stdout: "", stderr: "" });
    await run("config edit -e bin/editor");
    expect((await run("p.futil --to yxi")).stderr).toMatch(/fud2\.toml:1:\d+: Invalid TOML/);
  });

  test.each([
    ["", "a.b", "1", '[a]\nb = "1"\n'],
    ["# mine\n[a]\nb = 1 \nc = 2", "a.b", 'x"', '# mine\n[a]\nb = "x\\""\nc = 2\n'],
    ["[a] # t\r\nc = 2\r\n", "a.b", "1", '[a] # t\r\nb = "1"\r\nc = 2\r\n'],
    ["[a]\nb = 2\n", "b", "1", 'b = "1"\n[a]\nb = 2\n'],
    ["a.c = 2\n", "a.b", "1", 'a.c = 2\na.b = "1"\n'],
    ['p = [\n  "x",\n]\n# end\n', "p", undefined, "# end\n"],
  ])("%j keeps its layout when %s changes", (before, key, value, after) => {
    expect(withKey(before, key, value, "f")).toBe(after);
  });

  test("cannot hold a key and a table of one name", () => {
    expect(() => withKey('dahlia = "x"', "dahlia.args", "y", "f")).toThrow("cannot hold both dahlia and dahlia.args");
  });
});

describe("plugins", () => {
  const PLUGIN = `export const states = [{ name: "note", extensions: ["note"] }];
    const tag = (name) => ({ name, from: "note", to: "note", run: ({ text }) => text + name });
    export const operations = [tag("A"), tag("B"), {
      name: "top", from: ["yxi"], to: "note", keys: ["top.mark"],
      run: async ({ text }, step) => step.key("top.mark") + (await step.exec(["tr", "a-z", "A-Z"], { input: JSON.parse(text).toplevel })),
    }];`;

  test("add states and operations, which a route passes in the order asked for", async () => {
    const { cwd, run, read } = project({ "p.mjs": PLUGIN, "conf/fud2.toml": 'plugins = ["old.rhai"]\n' });
    for (const _ of [1, 2]) expect((await run("register p.mjs")).stdout).toBe(`Registering ${cwd}/p.mjs\n`);
    expect(read("conf/fud2.toml")).toBe(`plugins = [ "old.rhai", "${cwd}/p.mjs" ]\n`);
    const { stderr } = await run("p.futil -o x.note --through B --through A -s top.mark=>");
    expect([read("x.note"), stderr]).toEqual([
      ">MAINBA",
      expect.stringMatching(/old\.rhai is left out\n.*docs\/driver\.md/),
    ]);
    expect((await run("list")).stdout).toMatch(/^ {2}note: \.note$[\s\S]*^ {2}top: yxi -> note$/m);
    expect((await run("p.futil --to note")).stderr).toContain("missing required config key: top.mark");
  });

  test.each([
    ["export const passes = [];", "exports neither states nor operations"],
    ["export const states = [{ name: 'a', extension: 'x' }];", "did you mean extensions?"],
    ["export const operations = [{ name: 'a', from: 'calix', to: 'dat', run() {} }];", "did you mean calyx?"],
    ["export const operations = [{ name: 'a', from: 'calyx', to: 'dat' }];", "a run function"],
    ["export const operations = [{ name: 'a', from: 'calyx', to: 'dat', run() {} }];", "neither text nor bytes"],
    [
      "export default { operations: [{ name: 'a', from: 'calyx', to: 'dat', run() { throw Error('no'); } }] };",
      "a, from the plugin p.mjs, failed: no",
    ],
  ])("%s gets an error", async (text, message) => {
    const result = await project({ "p.mjs": text }).run("p.futil --to dat --plugin p.mjs");
    expect(result).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  });
});
