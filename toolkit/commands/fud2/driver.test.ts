import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { fud } from "./fud.js";
import { fud2 } from "./fud2.js";

const program = (source, memory = "@external m") => `import "primitives/core.futil";
import "primitives/memories/comb.futil";
component main() -> () {
  cells { ${memory} = comb_mem_d1(8, 2, 1); add = std_add(8); blank = undef(8); }
  wires {
    static<1> group g {
      m.addr0 = 1'd1; add.left = m.read_data; add.right = ${source}; m.write_data = add.out; m.write_en = 1'd1;
    }
  }
  control { g; }
}`;
const DATA = '{"m": {"data": [-3, 40], "format": {"numeric_type": "bitnum", "is_signed": true, "width": 8}}}';
const RESULT = { cycles: 1, memories: { m: [-3, 42] } };
const SIMULATE = ["p.futil", "--to", "dat", "-s", "sim.data=d.json"];

function project(files = {}) {
  const cwd = scratchFolder({ "p.futil": program("8'd2"), "d.json": DATA, ...files });
  for (const name of Object.keys(files)) if (name.startsWith("bin/")) chmodSync(join(cwd, name), 0o755);
  const env = { ...process.env, NO_COLOR: "1", PATH: join(cwd, "bin") + delimiter + process.env.PATH };
  const run = (argv, options = {}, command = fud2) => capture(command, argv, { cwd, env, ...options });
  const json = async (...parts) => {
    const { status, stdout, stderr } = await run(...parts);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return JSON.parse(stdout);
  };
  return { cwd, run, json, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

describe("simulating", () => {
  test("without data says that the memories are zeros, unless it is to be quiet", async () => {
    const { run, json } = project();
    const argv = ["p.futil", "--to", "dat", "--through", "cider"];
    expect((await run(argv)).stderr).toContain("warning: no data was given");
    expect(await json([...argv, "-q"])).toEqual({ m: [0, 2] });
  });

  test("gives the same result whether or not Icarus is installed, and leaves no file", async () => {
    const { cwd, json } = project();
    expect(await json(SIMULATE)).toEqual(RESULT);
    expect(await json(SIMULATE, { env: { PATH: "" } })).toEqual(RESULT);
    expect(readdirSync(cwd).sort()).toEqual(["d.json", "p.futil"]);
  });

  test("through cider hands a primitive with no model to Icarus and says so, unless Icarus could not do what is asked", async () => {
    const own = "comb primitive twice[W](left: W, right: W) -> (out: W) { assign out = left + 2 * right; }";
    const { run } = project({ "p.futil": `${program("8'd1").replace("std_add", "twice")} ${own}` });
    const argv = [...SIMULATE, "--through", "cider"];
    const { stdout, stderr } = await run(argv);
    expect(JSON.parse(stdout)).toEqual(RESULT.memories);
    expect(stderr).toContain("no model of twice, so Icarus runs this design");
    for (const refused of [
      await run([...argv, "-s", "cider.flags=--dump-registers"]),
      await run(argv, { env: { PATH: "" } }),
    ])
      expect(refused).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/give a model named \w+ with --plugin/),
      });
  });

  test("through cider prints the memories alone, which start at zero without data", async () => {
    const argv = ["--from", "calyx", "--to", "dat", "--through", "cider", "-q"];
    expect(await project().json(argv, { stdin: program("8'd2") })).toEqual({ m: [0, 2] });
  });

  test("finds the memories of a Verilog file", async () => {
    const { run, json } = project();
    await run(["p.futil", "-o", "p.sv"]);
    expect(await json(["p.sv", ...SIMULATE.slice(1)])).toEqual(RESULT);
    expect(await json(["p.sv", "-q", "--to", "dat"])).toEqual({ cycles: 1, memories: { m: [0, 2] } });
  });

  test("marks an undefined word, and prints the rest", async () => {
    const { run } = project({ "p.futil": program("blank.out") });
    const { status, stdout, stderr } = await run(SIMULATE);
    expect([status, JSON.parse(stdout).memories]).toEqual([0, { m: [-3, "x"] }]);
    expect(stderr).toContain("warning: m[1] is undefined");
    for (const quiet of [["-q"], ["-s", "calyx.args=--log off"]])
      expect(await run([...SIMULATE, ...quiet])).toEqual({ status, stdout, stderr: "" });
  });

  test("writes a waveform", async () => {
    const { run, read } = project();
    expect(await run(["p.futil", "-q", "-o", "p.vcd"])).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(read("p.vcd")).toMatch(/\$scope module main \$end.*m_write_en/s);
  });

  test("takes any file name as it is", async () => {
    const name = 'a b\'; touch $(echo made) "x"';
    const { cwd, json } = project({ [`${name}.futil`]: program("8'd2"), [`${name}.json`]: DATA });
    const argv = [`${name}.futil`, "--to", "dat", "-s", `sim.data=${name}.json`, "--dir", name];
    expect(await json(argv)).toEqual(RESULT);
    expect(readdirSync(cwd)).toHaveLength(4);
  });

  test("keeps its files on request, and never removes a folder that was there", async () => {
    const { cwd, json, read } = project({ "mine/notes": "keep" });
    await json([...SIMULATE, "--keep"]);
    await json([...SIMULATE, "--dir", "mine"]);
    expect(existsSync(join(cwd, ".fud2/sim-design.sv"))).toBe(true);
    expect(read("mine/notes")).toBe("keep");
  });

  test("runs what calyx.exe compiles", async () => {
    const { run, json, read } = project({ "bin/other": '#!/bin/sh\necho "$@" > arguments\ncat made.sv' });
    await run(["--from", "calyx", "-o", "made.sv"], { stdin: program("8'd5") });
    const result = await json([...SIMULATE, "-s", "calyx.exe=bin/other", "-s", "calyx.args=--its-own-flag"]);
    expect(result.memories).toEqual({ m: [-3, 45] });
    expect(read("arguments")).toBe("p.futil -b verilog --its-own-flag\n");
  });

  test("hands jq the filter as one word, and the results as its input", async () => {
    const { run } = project({ "bin/jq": '#!/bin/sh\necho "$#: $1"\ngrep cycles' });
    const { stdout } = await run(["p.futil", "--to", "jq", "--through", "dat", "-s", `jq.expr=.a | "$b's"`]);
    expect(stdout).toBe(`1: .a | "$b's"\n  "cycles": 1,\n`);
  });
});

test("verilog-noverify leaves out the checks, and a compiled ref cell stays a port", async () => {
  const { run } = project({ "p.futil": program("8'd2", "ref m") });
  expect((await run(["p.futil", "--to", "verilog"])).stdout).toMatch(/`define CALYX_VERIFY.*output logic m_write_en/s);
  expect((await run(["p.futil", "--to", "verilog-noverify"])).stdout).not.toContain("`define CALYX_VERIFY");
});

test("plan and cmds run nothing", async () => {
  const { run } = project();
  const argv = ["absent.futil", "--to", "jq", "--through", "icarus", "-s", "calyx.flags=-p no-opt", "-m"];
  expect((await run([...argv, "plan"])).stdout).toBe(
    "compile: calyx -> verilog\nicarus: verilog -> dat\njq: dat -> jq\n",
  );
  expect((await run([...argv, "cmds"])).stdout).toMatch(
    /^calyx absent.futil -b verilog -p no-opt .*\niverilog .*\nvvp .*\njq \.\n$/,
  );
});

test("check says what is installed and what is not", async () => {
  const { cwd, run } = project({ "bin/jq": "#!/bin/sh\necho jq-9.9" });
  const { stdout } = await run(["check"], { env: { PATH: join(cwd, "bin") } });
  expect(stdout).toMatch(/✗ iverilog: not found.*✓ jq: \S+ \(jq-9\.9\)/s);
  expect((await run(["check"])).stdout).toMatch(/✓ iverilog: .*; tested with 11/);
});

test("fud takes the older spelling", async () => {
  const { run, json } = project();
  const argv = ["e", "p.futil", "-s", "verilog.data", "d.json", "-s", "calyx.flags", "-p no-opt"];
  expect(await json([...argv, "--to", "dat", "--through", "icarus-verilog"], {}, fud)).toEqual(RESULT);
  expect(await json([...argv, "--to", "interpreter-out"], {}, fud)).toEqual(RESULT.memories);
  expect((await run([...argv, "--to", "dat", "--through", "verilog", "-m", "plan"], {}, fud)).stdout).toContain(
    "verilator:",
  );
});

test.each([
  ["cider", RESULT.memories],
  ["verilog-noverify", RESULT],
])("--through verilog yields to --through %s, with a warning", async (other, result) => {
  const { stdout, stderr } = await project().run([...SIMULATE, "--through", "verilog", "--through", other]);
  expect([JSON.parse(stdout), stderr]).toEqual([result, "warning: this run does not pass through verilog\n"]);
});

test("warns of a key that the run does not read", async () => {
  const { stderr } = await project().run([...SIMULATE, "--through", "icarus", "-s", "cider.flags=--dump-registers"]);
  expect(stderr).toBe("warning: no step of this run reads cider.flags\n");
});

test.each([
  [["p.futil"], "cannot tell what to produce"],
  [["p.futil", "--to", "dta"], "did you mean dat?"],
  [["d.json", "--to", "verilog"], "no way from dat to verilog"],
  [["absent.futil", "--to", "dat"], "cannot read absent.futil"],
  [["p.futil", "--to", "vcd", "--through", "cider"], "writes no waveform"],
  [["p.futil", "--to", "verilog", "--through", "icarus"], "add --to dat"],
  [[...SIMULATE, "--through", "icarus", "--through", "cider"], "both icarus and cider"],
  [[...SIMULATE, "--through", "ikarus"], "did you mean icarus?"],
  [[...SIMULATE, "-s", "sim.dat=x"], "did you mean sim.data?"],
  [[...SIMULATE, "-s", "sim.cycle_limit=many"], "sim.cycle_limit must be a whole number"],
  [[...SIMULATE, "-s", "sim.data=p.futil"], "p.futil is not valid JSON"],
  [[...SIMULATE, "-s", "calyx.args=--fast"], "in calyx.args: unknown option '--fast'"],
  [[...SIMULATE, "-s", "calyx.args='-p"], "not closed"],
  [[...SIMULATE, "-s", "calyx.args=--synthesis"], "without --synthesis"],
  [[...SIMULATE, "-s", "calyx.args=-p external"], "without -p external"],
  [[...SIMULATE, "-s", "calyx.exe=./absent"], "cannot run ./absent"],
  [[...SIMULATE, "--dir", "d.json/x"], "cannot make the folder"],
  [[...SIMULATE, "-o", "./d.json"], "would overwrite d.json"],
  [["p.futil", "--to", "dat", "--data", "d.json"], "write -s sim.data=d.json"],
  [["p.futil", "--to", "dat", "-s", "calyx.args", "-p all"], "write -s 'calyx.args=-p all'"],
])("%j is refused", async (argv, message) => {
  const { run, read } = project();
  expect(await run(argv)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  expect(read("d.json")).toBe(DATA);
});
