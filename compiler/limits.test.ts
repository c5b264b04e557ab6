import { describe, expect, test } from "vitest";
import { capture } from "../suites/support/capture.js";
import { scratchFolder } from "../suites/support/scratch-folder.js";
import { calyx } from "../toolkit/commands/calyx/command.js";
import { cider } from "../toolkit/commands/cider/command.js";
import { dataGen } from "../toolkit/commands/data-gen/command.js";
import { fud2 } from "../toolkit/commands/fud2/fud2.js";
import { LIMITS } from "./limits.js";

const run = (stdin, ...argv) => capture(calyx, argv, { stdin, env: {} });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const occurrences = (text, part) => text.split(part).length - 1;

const withControl = (control) => `component main(@stable c: 1) -> (out: 1) {
  cells {} wires { static<1> group g { out = 1'd1; } } control { ${control} } }`;
const withGuard = (guard) => `component main(a: 1, n: 16) -> (out: 1) {
  cells {} wires { out = ${guard} ? 1'd1; done = go; } control {} }`;

async function expectVerilog(program, ...flags) {
  const result = await run(program, "-b", "verilog", ...flags);
  expect(result.stderr).toBe("");
  expect(result.stdout).toContain("module main");
  return result.stdout;
}

async function expectRefusal(result, message) {
  expect(await result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
}

describe("deep control", () => {
  const DEPTH = 3000;
  const nested = (opening, depth = DEPTH) => withControl(`${`${opening} `.repeat(depth)}g;${"}".repeat(depth)}`);

  test.each([
    "seq { g;",
    "par { g;",
    "if c {",
    "while c {",
    "repeat 2 {",
    "static seq { g;",
    "static if c {",
    "static repeat 1 {",
  ])("%s compiles to Verilog", async (opening) => {
    await expectVerilog(nested(opening));
  });

  test("a long else-if chain compiles to Verilog", async () => {
    await expectVerilog(withControl(times(DEPTH, () => "if c { g; }").join(" else ")));
  });

  test("prints and formats whole", async () => {
    for (const argv of [["-p", "none", "-m", "file"], ["format"]])
      expect(occurrences((await run(nested("while c {"), ...argv)).stdout, "while c {")).toBe(DEPTH);
  });

  test("is accepted up to the limit and refused past it", async () => {
    expect((await run(nested("seq {", LIMITS.controlDepth), "-p", "validate", "-b", "none")).status).toBe(0);
    await expectRefusal(run(nested("seq {", LIMITS.controlDepth + 1)), "control nests more than 100000 levels deep");
  });
});

describe("long guards", () => {
  const TERMS = 20_000;
  const terms = times(TERMS, (index) => `n != 16'd${index}`);
  const alternating = (depth) =>
    `${times(depth, (index) => `a ${index % 2 ? "&" : "|"} (`).join("")}a${")".repeat(depth)}`;

  test.each([
    ["flat", terms.join(" & ")],
    ["bracketed to the left", `${"(".repeat(TERMS)}a & ${terms.join(") & ")})`],
    ["bracketed to the right", `${terms.join(" & (")}${")".repeat(TERMS - 1)}`],
  ])("a %s chain keeps every term, on short lines", async (_, guard) => {
    for (const flags of [[], ["--nested"]]) {
      const verilog = await expectVerilog(withGuard(guard), ...flags);
      expect(new Set(verilog.match(/n != 16'd\d+/g)).size).toBe(TERMS);
      expect(verilog.split("\n").filter((line) => line.length > 1000)).toEqual([]);
    }
  });

  test("nesting is accepted up to the limit and refused past it", async () => {
    await expectVerilog(withGuard(alternating(LIMITS.guardDepth)));
    for (const guard of [alternating(LIMITS.guardDepth + 1), `${"!".repeat(TERMS)}a`])
      await expectRefusal(run(withGuard(guard)), "this guard nests more than 500 levels deep");
  });
});

describe("deep hierarchies", () => {
  const tower = (depth) =>
    `${times(depth, (level) => `comb component ${level ? `c${level}` : "main"}() -> () { cells { inner = c${level + 1}(); } wires {} }`).join("\n")}
    comb component c${depth}() -> () { cells {} wires {} }`;

  test("components nest up to the limit and no further", async () => {
    await expectVerilog(tower(LIMITS.hierarchyDepth));
    await expectRefusal(run(tower(LIMITS.hierarchyDepth + 1)), "components nest more than 500 levels deep");
  });

  test("a chain of imports past the limit is refused", async () => {
    const files = times(LIMITS.hierarchyDepth + 2, (index) => [`${index}.futil`, `import "${index + 1}.futil";`]);
    const cwd = scratchFolder(Object.fromEntries(files));
    await expectRefusal(capture(calyx, ["0.futil"], { cwd, env: {} }), "imports nest more than 500 levels deep");
  });
});

describe("hierarchies that double at each level", () => {
  const doubling = (levels, prefix = "") =>
    `component c0() -> () { cells {} wires { done = go; } control {} }
    ${times(levels, (level) => `component c${level + 1}() -> () { cells { ${prefix} a = c${level}(); ${prefix} b = c${level}(); } wires { done = go; } control {} }`).join("\n")}
    component main() -> () { cells { top = c${levels}(); } wires { done = go; } control {} }`;

  test("compile while the whole is within the limit", async () => {
    expect(await expectVerilog(doubling(22), "-p", "no-opt")).toContain("module c22");
  });

  test("are refused at the first component past it", async () => {
    await expectRefusal(run(doubling(400)), "c23 holds more than 10000000 cells");
    await expectRefusal(run(doubling(400, "ref")), "c16 holds more than 100000 ref cells");
  });

  test("are not simulated past a lower limit", async () => {
    const message = "main and its instances hold 524287 cells, and a simulation is limited to 500000";
    await expectRefusal(capture(cider, [], { stdin: doubling(18), env: {} }), message);
    const cwd = scratchFolder({ "a.futil": doubling(18) });
    const argv = ["a.futil", "--to", "dat", "--through", "icarus", "-s", "calyx.args=-p no-opt"];
    await expectRefusal(capture(fud2, argv, { cwd }), message);
  });
});

test("an instance whose copies would pass the limit stays a call, and a smaller one is still inlined", async () => {
  const program = `component long() -> (out: 1) {
    cells {} wires { static<1> group g { out = 1'd1; } } control { ${"g; ".repeat(1000)} } }
    component main() -> () { cells { @inline often = long(); @inline once = long(); } wires {}
      control { ${"invoke often()(); ".repeat(1000)} invoke once()(); } }`;
  const { status, stdout, stderr } = await run(program, "-p", "inline", "-m", "file");
  expect(stderr.match(/^warning: .*/gm)).toEqual([
    "warning: often is not inlined: the program would grow by more than 1000000 lines",
  ]);
  expect([status, occurrences(stdout, "invoke often"), occurrences(stdout, "invoke once")]).toEqual([0, 1000, 0]);
});

describe("long schedules", () => {
  const lasting = (cycles, control = "g;") => `component main() -> (out: 1) {
    cells {} wires { static<${cycles}> group g { out = %1 ? 1'd1; } } control { ${control} } }`;

  test.each([
    lasting(LIMITS.cycles),
    lasting(2, `repeat ${LIMITS.cycles} { repeat ${LIMITS.cycles} { g; } }`),
    lasting(2, `static repeat ${2 ** 51} { g; }`),
  ])("compile and run without being unrolled: %#", async (stdin) => {
    await expectVerilog(stdin);
    await expectRefusal(capture(cider, ["--cycle-limit", "50"], { stdin, env: {} }), "not done after 50 cycles");
  });

  test.each(["compile-static", "static-fsm-opts"])("get no one-hot counter past the limit from %s", async (pass) => {
    const flags = ["-x", `${pass}:one-hot-cutoff=${LIMITS.cycles}`];
    await expectRefusal(run(lasting(LIMITS.oneHotCycles + 1), ...flags), "a one-hot counter is limited to 10000");
  });
});

describe("large memories", () => {
  const holding = (cells) => ({
    stdin: `import "primitives/memories/comb.futil";
      component main() -> () { cells { ${cells} } wires { done = go; } control {} }`,
    env: {},
  });

  test.each([
    ["1, 8388609, 24", "hold 8388609 words, and data is limited to 8388608"],
    ["65536, 8193, 14", "hold 536936448 bits, and data is limited to 536870912"],
  ])("of %s compile, but get no data", async (parameters, message) => {
    const input = holding(`@external m = comb_mem_d1(${parameters});`);
    await expectVerilog(input.stdin);
    await expectRefusal(capture(cider, [], input), message);
    await expectRefusal(capture(dataGen, [], input), message);
    await expectRefusal(capture(cider, ["--all-memories"], holding(`m = comb_mem_d1(${parameters});`)), message);
  });

  test("are not simulated if together they pass the limit of one", async () => {
    const cells = times(2, (index) => `m${index} = comb_mem_d1(8, ${LIMITS.memoryWords}, 26);`).join(" ");
    await expectRefusal(capture(cider, [], holding(cells)), "hold 134217728 memory words");
  });

  test("a data file of too many values is refused unparsed", async () => {
    const cwd = scratchFolder({ "a.json": `[${"0,".repeat(2 * LIMITS.dataWords)}0]` });
    await expectRefusal(capture(cider, ["-d", "a.json"], { ...holding(""), cwd }), "more than 8388608 values");
  });
});

test("a file that never ends is refused", async () => {
  await expectRefusal(run('import "/dev/zero";'), "cannot read /dev/zero: it is larger than 256 MiB");
});

test("a flood of errors shows the first fifty and counts the rest", async () => {
  const { stderr } = await run(withGuard(times(300, (index) => `missing${index}`).join(" | ")));
  expect(occurrences(stderr, "error: ")).toBe(50);
  expect(stderr).toMatch(/\.\.\. and 250 more\n$/);
});

test("thousands of registers that are all live at once are split", async () => {
  const COUNT = 3000;
  const groups = times(
    COUNT,
    (n) =>
      `static<1> group set${n} { r${n}.in = 1'd1; r${n}.write_en = 1'd1; } static<1> group use${n} { out = r${n}.out; }`,
  );
  const round = ["set", "use"].flatMap((stem) => times(COUNT, (n) => `${stem}${n};`)).join(" ");
  const program = `component main() -> (out: 1) {
    cells { ${times(COUNT, (n) => `r${n} = std_reg(1);`).join(" ")} } wires { ${groups.join(" ")} }
    control { seq { ${round} ${times(COUNT, (n) => `invoke r${n}(in = 1'd0)();`).join(" ")} } } }`;
  const { stdout } = await run(program, "-p", "register-unsharing", "-m", "file");
  expect(occurrences(stdout, "@generated unshr_")).toBe(COUNT);
});

test("a static statement of a billion cycles becomes a machine of a few states", async () => {
  const verilog = await expectVerilog(withControl("static repeat 1000000000 { g; }"), "-p", "med-fsm", "-p", "lower");
  expect(occurrences(verilog, "_out = state ==")).toBe(3);
});
