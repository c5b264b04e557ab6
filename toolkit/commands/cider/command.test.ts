import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { calyx } from "../calyx/command.js";
import { cider } from "./command.js";

const program = (control) => `import "primitives/core.futil";
import "primitives/memories/comb.futil";
component main() -> () {
  cells { @external m = comb_mem_d1(8, 1, 1); inner = comb_mem_d1(8, 1, 1); r = std_reg(8); }
  wires {
    group load { m.addr0 = 1'd0; r.in = m.read_data; r.write_en = 1'd1; load[done] = r.done; }
    group copy { inner.addr0 = 1'd0; inner.write_data = r.out; inner.write_en = 1'd1; copy[done] = inner.done; }
  }
  control { ${control} }
}`;
const DATA = '{"m": {"data": [1.5], "format": {"numeric_type": "fixed_point", "width": 8, "frac_width": 4}}}';

function run(flags, control = "seq { load; copy; }") {
  const cwd = scratchFolder({ "p.futil": program(control), "d.json": DATA, "empty.json": "{}" });
  return capture(cider, ["p.futil", ...flags], { cwd, env: {} });
}

test.each([
  [[], { m: [0] }],
  [["--data", "d.json"], { m: ["1.5"] }],
  [["--data", "d.json", "--dump-registers"], { m: ["1.5"], r: [24] }],
  [["--data", "d.json", "--all-memories"], { inner: [24], m: ["1.5"] }],
])("%j prints %j", async (flags, memories) => {
  expect(await run(flags)).toEqual({ status: 0, stdout: `${JSON.stringify(memories, null, 2)}\n`, stderr: "" });
});

describe("a copy of the library beside the program, with other Verilog", () => {
  const ARGV = ["--data", "d.json", "--all-memories", "--check"];
  const stdout = `${JSON.stringify({ inner: [24], m: ["1.5"] }, null, 2)}\n`;

  function withCopy(edit = (text) => text) {
    const cwd = scratchFolder({ "p.futil": program("seq { load; copy; }"), "d.json": DATA });
    cpSync(join(packageRoot(), "primitives"), join(cwd, "primitives"), { recursive: true });
    const change = (name, how) => {
      const path = join(cwd, "primitives", name);
      writeFileSync(path, how(readFileSync(path, "utf8")));
    };
    for (const name of ["compile.sv", "memories/comb.sv"]) change(name, (text) => `${text}// Another release.\n`);
    change("memories/comb.futil", edit);
    return { cwd, env: {} };
  }

  test("runs with one warning, also once it is printed, and with none under -l", async () => {
    const place = withCopy();
    const warned = {
      status: 0,
      stdout,
      stderr: expect.stringMatching(/^warning: (?!.*warning).*copy of the library/s),
    };
    expect(await capture(cider, ["p.futil", ...ARGV], place)).toEqual(warned);
    const { stdout: stdin } = await capture(calyx, ["p.futil", "-p", "validate"], place);
    expect(await capture(cider, ARGV, { ...place, stdin })).toEqual(warned);
    expect(await capture(cider, ["p.futil", "-l", ".", ...ARGV], place)).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("is refused where the signature differs, or the definition says that it is not the library's", async () => {
    for (const [from, to] of [
      ["@interval(1)", "@interval(2)"],
      ["comb_mem_d1[", 'comb_mem_d1<"library"=0>['],
    ]) {
      const { stderr } = await capture(
        cider,
        ["p.futil"],
        withCopy((text) => text.replace(from, to)),
      );
      expect(stderr).toContain("comb_mem_d1 is not a bundled primitive");
    }
  });
});

test("looks for races only when asked", async () => {
  expect((await run([], "par { load; copy; }")).status).toBe(0);
  const { status, stderr } = await run(["--check-data-race"], "par { load; copy; }");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/race.*p\.futil:\d/s)]);
});

test("takes the Rust interpreter's flags", async () => {
  const idle = ["--no-verify", "--no-memo", "-o", "x", "--allow-invalid-memory-access", "--error-on-overflow"];
  const argv = ["interpret", "-d", "d.json", "--all-memories", "--no-multistep", "--undef-guard-check", ...idle];
  expect(JSON.parse((await run(argv)).stdout)).toEqual({ inner: [24], m: ["1.5"] });
  const failure = async (color) => (await run(["--cycle-limit", "1", "--force-color", color])).stderr;
  expect([await failure("true"), await failure("infer")].map((text) => text.includes("\x1b["))).toEqual([true, false]);
});

test("each policy orders the arms of a par in its own way", async () => {
  const log = async (...flags) =>
    (await run(["-q", "--debug-logging", ...flags], "repeat 9 { par { load; copy; } }")).stderr;
  expect(await log()).toMatch(/^debug: cycle 0: main.load, main.copy\n/);
  expect(await log("--policy", "serialized")).toMatch(
    /^(debug: cycle \d+: main.load\ndebug: cycle \d+: main.copy\n){9}$/,
  );
  const random = await log("--policy", "random");
  const firsts = random.match(/load|copy/g).filter((_, index) => index % 2 === 0);
  expect([firsts.length, new Set(firsts).size, await log("--policy", "random")]).toEqual([9, 2, random]);
});

test("finds an undefined guard when asked, and is silent under -q and --log off", async () => {
  const stdin = `import "primitives/core.futil"; component main() -> () {
    cells { r = std_reg(1); less = std_lt(8); }
    wires { group g<"static"=1> { less.left = 8'd1; r.in = less.out ? 1'd1; r.write_en = 1'd1; g[done] = r.done; } }
    control { g; } }`;
  const stderr = async (...flags) => (await capture(cider, flags, { stdin, env: {} })).stderr;
  expect([await stderr(), await stderr("-q"), await stderr("--log", "off")]).toEqual([
    expect.stringMatching(/^warning/),
    "",
    "",
  ]);
  expect(await stderr("-q", "--undef-guard-check")).toMatch(/^error: undefined guard in cycle 0: .*main\.less\.right/);
});

test.each([
  [["--cycle", "1"], /is for the debugger/],
  [["step"], /neither interpret nor debug/],
  [["--after", "tdc"], /did you mean tdcc/],
  [["--wave-file", "p.futil"], /would overwrite/],
  [["debug", "--wave-file", "w.fst"], /writes no waveform/],
  [["--cycle-limit", "1"], /after 1 cycle/],
  [["--cycle-limit", "-1"], /--cycle-limit must be a whole number/],
  [["--data", "empty.json"], /no data for the memory m/],
  [["--data", "absent.json"], /cannot read absent\.json/],
])("%j fails with a message", async (flags, message) => {
  expect(await run(flags)).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
});

test.each([
  ["[wrong = narrow]", "f has no ref cell named wrong"],
  ["", "the ref cell r of f is not bound"],
  ["[r = wide]", "wide cannot stand in for the ref cell r: it has no input named in of width 8"],
  ["[r = wire]", "wire cannot stand in for the ref cell r: it has no input named write_en of width 1"],
])("refuses the binding f%s", async (binding, message) => {
  const stdin = `component set() -> () {
      cells { ref r = std_reg(8); }
      wires { group g { r.in = 8'd1; r.write_en = 1'd1; g[done] = r.done; } }
      control { g; } }
    component main() -> () {
      cells { f = set(); narrow = std_reg(8); wide = std_reg(64); wire = std_wire(8); }
      wires {}
      control { invoke f${binding}()(); } }`;
  const result = await capture(cider, [], { stdin, env: {} });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
