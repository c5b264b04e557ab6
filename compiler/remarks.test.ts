import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { capture } from "../suites/support/capture.js";
import { validPrograms } from "../suites/support/programs.js";
import { calyx } from "../toolkit/commands/calyx/command.js";
import { compile } from "../toolkit/host/compiling/on-disk.js";
import { printProgram } from "./ir/print.js";
import { definePass } from "./passes/pass.js";
import { BUILT_IN } from "./pipeline.js";
import { planSteps } from "./plan.js";

const IMPORTS = 'import "primitives/core.futil"; import "primitives/binary_operators.futil";\n';
const set = (group, register, value = "8'd1") =>
  `group ${group} { ${register}.in = ${value}; ${register}.write_en = 1'd1; ${group}[done] = ${register}.done; }`;
const main = (cells, wires, control, before = "") =>
  `${IMPORTS}${before}\ncomponent main(c: 1) -> (o: 8) { cells { ${cells} } wires { ${wires} } control { ${control} } }`;
const AB = "a = std_reg(8); b = std_reg(8);";
const BUMP = `component bump() -> () { cells { r = std_reg(8); } wires { ${set("g", "r")} } control { g; } }`;

function remarksOn(text, passes, options = []) {
  const found = [];
  const onRemark = (remark) => found.push(remark);
  compile({ name: "t.futil", text }, planSteps(BUILT_IN, { passes, options }), { cwd: ".", onRemark });
  return found.map(({ kind, message }) => `${kind} ${message}`);
}

describe("pipelining", () => {
  const remarksFor = (name) =>
    remarksOn(readFileSync(`suites/correctness/${name}.futil`, "utf8"), [
      "hoist-conditions",
      "infer-bounds",
      "pipeline-loops",
    ]).filter((each) => !each.includes("counted"));
  const everyCycle = (stages) => `applied pipelined: an iteration starts every cycle, in ${stages} stages`;

  test("a word stays in a register only where the counters keep the other accesses away from it", () => {
    expect(remarksFor("triangular-updates")).toEqual([
      everyCycle(4),
      "applied kept in a register: a word of `x` whose address does not change",
      "missed not pipelined: it would be no quicker than at 4 cycles an iteration",
    ]);
  });

  test("a branch may load and multiply", () => {
    expect(remarksFor("padded-squares")).toEqual([everyCycle(4)]);
  });

  test("what a combinational memory reads is not another's address in the same cycle", () => {
    expect(remarksFor("tables-in-both-orders")).toEqual([everyCycle(2), everyCycle(2)]);
  });
});

describe("promotion and compaction", () => {
  const promote = (text, ...options) => remarksOn(text, ["static-inference", "static-promotion"], options);
  const two = (second, control = "seq { x; y; }", more = "") => main(AB, `${set("x", "a")} ${second} ${more}`, control);

  test.each([
    [two(set("y", "b")), "applied compacted: `y` starts 1 cycle earlier"],
    [two(set("y", "b", "a.out")), "missed kept in order: `y` reads `a`, which `x` writes"],
    [two(set("y", "a")), "missed kept in order: `x` and `y` both drive `a`"],
    [two(set("y", "b"), "seq { x; while c { x; } y; }"), "applied compacted: `y` moves ahead of the while on line 3"],
    [two(set("y", "b"), "seq { while c { x; } y; }"), /`y` does not depend on the while on line 3, but cannot run/],
    [two(set("y", "b"), "seq { repeat 3 { x; } y; }"), "applied promoted: the repeat on line 3 takes 3 cycles"],
    [two(set("y", "b"), "par { while c { x; } y; }"), /missed not promoted: no @bound says how often it runs/],
    [two("group y { y[done] = c; }"), "missed not promoted: its done depends on data, so `y` stays dynamic"],
    [
      two(set("y", "b"), "seq { y; if c { repeat 5 { x; } } }"),
      /from 0 to 5 cycles, and the option if-diff-limit is 1/,
    ],
    [two(set("y", "b"), "par { seq { x; y; } seq { y; x; } }"), /`b` is visible to another arm of a par/],
  ])("%#", (text, expected) => expect(promote(text).join("\n")).toMatch(expected));

  test("a static form that is not used is not reported as a promotion", () => {
    const remarks = promote(two(set("y", "b")), "static-promotion:threshold=3");
    expect(remarks).toHaveLength(2);
    for (const remark of remarks) expect(remark).toMatch(/^missed .* threshold/);
  });

  test("without static-inference, that is the reason", () => {
    expect(remarksOn(two(set("y", "b")), ["static-promotion"])[0]).toMatch(/has not marked it @promotable/);
  });
});

describe("inlining", () => {
  const inline = (text, ...options) => remarksOn(text, ["auto-inline", "inline"], options);
  const calls = (cell, control) => main(`${cell} = bump();`, "", control, BUMP);

  test("says what it did, and what stood in the way", () => {
    const twice = "seq { invoke f()(); invoke f()(); }";
    expect(inline(calls("f", twice))).toEqual([
      "applied marked for inlining: `f` has 2 calls",
      "applied inlined: `f`, an instance of `bump`, at 2 calls",
    ]);
    expect(inline(calls("f", twice), "auto-inline:size-limit=3")).toEqual([
      "missed not inlined: the 2 calls of `f` would add 4 assignments and statements, and the option size-limit is 3",
    ]);
    expect(inline(calls("@protected @inline f", twice))).toEqual(["missed not inlined: `f` is marked @protected"]);
  });
});

describe("sharing", () => {
  const share = (control, ...options) => {
    const groups = [set("wa", "a"), set("wb", "b"), set("ra", "s", "a.out"), set("rb", "s", "b.out")];
    return remarksOn(main(`${AB} @protected s = std_reg(8);`, groups.join(" "), control), ["cell-share"], options);
  };

  test.each([
    ["seq { wa; ra; wb; rb; }", "applied shared: `b` becomes `a`"],
    ["seq { wa; wb; ra; rb; }", "missed not shared: `b` and `a` are both live in `wb`"],
    ["seq { wa; while c { seq { ra; wb; rb; } } }", "missed not shared: `a` and `b` are both live in `wb`"],
    ["par { wa; wb; }", "missed not shared: `a` and `b` are used in different arms of a par"],
    ["seq { ra; wa; wb; rb; }", /`a` may be read before it is written/],
    ["wa;", "missed not shared: `s` is marked @protected"],
  ])("%s", (control, expected) => expect(share(control).join("\n")).toMatch(expected));
});

test("asking for remarks changes no program, and each has a place and a component", () => {
  const steps = planSteps(BUILT_IN, { passes: ["validate", "pre-opt"] });
  const paths = validPrograms().filter((path) => /open-world|passes.(inline|cell-share|static-promotion)/.test(path));
  const remarks = [];
  for (const name of paths) {
    const run = (onRemark) =>
      printProgram(compile({ name, text: readFileSync(name, "utf8") }, steps, { cwd: ".", onRemark }));
    expect(run((remark) => remarks.push(remark))).toBe(run());
  }
  expect(remarks.length).toBeGreaterThan(100);
  expect(remarks.filter(({ span, component, message }) => !span || !component || /undefined/.test(message))).toEqual(
    [],
  );
});

test("a pass has remarks only on request, and they come once each, in source order", () => {
  const contexts = [];
  const component = (each, { remarks }) => {
    contexts.push(remarks);
    for (const name of ["b", "a", "b"]) remarks?.missed(name, each.cells.get(name).span);
    return each;
  };
  const steps = [{ pass: definePass({ name: "mine", role: "optimize", summary: "", component }), options: {} }];
  const [source, heard] = [{ name: "t.futil", text: main(AB, "", "") }, []];
  compile(source, steps, { cwd: "." });
  expect(contexts).toEqual([undefined]);
  compile(source, steps, { cwd: ".", onRemark: (remark) => heard.push(remark) });
  expect(heard).toMatchObject(["a", "b"].map((message) => ({ message, pass: "mine", component: "main" })));
});

test("--remarks takes a pass only after an equals sign", async () => {
  const file = "docs/examples/remarks.futil";
  const passesIn = async (...flags) => {
    const { stderr } = await capture(calyx, [...flags, file, "-b", "none"], { env: {} });
    return [...new Set(stderr.match(/\[[\w-]+\]$|^error.*/gm))];
  };
  expect(await passesIn()).toEqual([]);
  expect(await passesIn("--remarks")).toEqual(["[static-promotion]", "[cell-share]"]);
  expect(await passesIn("--remarks=cell-share")).toEqual(["[cell-share]"]);
  expect(await passesIn("--remarks=shar")).toEqual(["error: there is no pass or alias named shar"]);
});
