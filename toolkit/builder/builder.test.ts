import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { parseSourceInfo, sourceLinesOf } from "../../compiler/ir/source-info.js";
import { walkControl } from "../../compiler/ir/traverse.js";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { packageRoot } from "../host/files/package-root.js";
import { BUILT_IN, compile, emitVerilog, planSteps, printProgram, runSteps } from "../host/index.js";
import { Random } from "../simulation/random-programs/random.js";
import { createBuilder, interpret, library } from "./index.js";

const cwd = packageRoot();
const ALL = planSteps(BUILT_IN, { passes: ["all"] });
const OWN_LINES = readFileSync(import.meta.filename, "utf8").split("\n");

function start(options) {
  const builder = createBuilder({ cwd, onWarning: ({ message }) => expect.unreachable(message), ...options });
  const main = builder.component("main");
  return { builder, main, out: main.memory("out", 8, [4], { external: true }), r: main.register("r", 8) };
}

/** The memory `out`, which must be the same before and after compilation. */
async function outOf(builder, data) {
  const program = builder.build();
  const { memories } = await interpret(program, data, { check: true });
  expect((await interpret(runSteps(program, ALL, { cwd }), data)).memories).toEqual(memories);
  return memories.out;
}

describe("values", () => {
  const signed = (value) => (value << 24) >> 24;
  const MODELS = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    and: (a, b) => a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    shl: (a, b) => (b > 8 ? 0 : a << b),
    shr: (a, b) => a >> Math.min(b, 8),
    sar: (a, b) => signed(a) >> Math.min(b, 8),
    eq: (a, b) => a === b,
    ne: (a, b) => a !== b,
    lt: (a, b) => a < b,
    le: (a, b) => a <= b,
    gt: (a, b) => a > b,
    ge: (a, b) => a >= b,
    slt: (a, b) => signed(a) < signed(b),
    sle: (a, b) => signed(a) <= signed(b),
    sgt: (a, b) => signed(a) > signed(b),
    sge: (a, b) => signed(a) >= signed(b),
  };
  const CASES = [
    ...Object.entries(MODELS).map(([name, model]) => [(a, b) => a[name](b), model]),
    [(a) => a.not(), (a) => ~a],
    [(a) => a.add(-3), (a) => a - 3],
    [(a, b) => a.shl(b.slice(1, 0)), (a, b) => a << (b & 3)],
    [(a, b) => a.slice(5, 2).concat(b.resize(3)), (a, b) => (((a >> 2) & 15) << 3) | (b & 7)],
    [(a) => a.resize(3).signExtend(8), (a) => (a << 29) >> 29],
    [(a, b) => a.slice(7).select(9, b), (a, b) => (a > 127 ? 9 : b)],
    [(a, b) => a.lt(b).or(a.slice(0)).and(b.eq(3).not()), (a, b) => (a < b || a % 2 === 1) && b !== 3],
  ];

  test("every operator computes the same as a source, as a guard and as a condition", async () => {
    const random = new Random(1);
    const [a, b] = [0, 1].map(() =>
      random.several(40, 40, () => random.pick([0, 3, 127, 128, 255, random.between(0, 255)])),
    );
    const builder = createBuilder();
    const main = builder.component("main");
    const [left, right] = ["a", "b"].map((name) => main.memory(name, 8, [40], { external: true }));
    const out = main.memory("out", 8, [40, CASES.length, 3], { external: true });
    const statements = (i) =>
      CASES.map(([make], k) => {
        const value = make(left.at(i), right.at(i));
        const asGuard = (group) => void group.write(out.at(i, k, 1), 1, value);
        const asTest =
          value.width > 1
            ? []
            : [main.staticGroup("guarded", 1, asGuard), main.if(value, main.store(out.at(i, k, 2), 1))];
        return [main.store(out.at(i, k, 0), value.resize(8)), asTest];
      });
    main.control(main.for(40, statements));
    const { memories } = await interpret(builder.build(), { a, b });
    const row = (value) => (typeof value === "boolean" ? [+value, +value, +value] : [value & 255, 0, 0]);
    expect(memories.out).toEqual(a.map((_, i) => CASES.map(([, model]) => row(model(a[i], b[i])))));
  });

  test("a long chain needs no deep stack, and a shared part is built once", async () => {
    const { builder, main, out, r } = start({ sourceInfo: false });
    let [sum, parity] = [r.out, r.out.eq(0)];
    for (let step = 0; step < 3000; step++) sum = sum.add(1);
    for (let step = 0; step < 200; step++) parity = parity.and(parity).not();
    main.control(main.group("g", (group) => group.write(out.at(0), sum, parity)));
    expect((await interpret(builder.build())).memories.out[0]).toBe(3000 % 256);
  });

  test("a guard may read the memory that it guards, and a group may reach several words in turn", async () => {
    const { builder, main, out, r } = start();
    const swap = main.staticGroup("swap", 3, (group) => {
      group.write(r, out.at(0), group.during(0));
      group.write(out.at(1), r.out, group.during(1).and(out.at(1).lt(r.out)));
      group.write(out.at(2), r.out, group.during(2).and(out.at(2).lt(r.out)));
    });
    main.control(swap);
    expect(await outOf(builder, { out: [5, 9, 2, 1] })).toEqual([5, 9, 5, 1]);
  });
});

test.each([false, true])("the short forms work on every kind of memory (static: %s)", async (isStatic) => {
  const { builder, main, out, r } = start();
  const timing = { static: isStatic };
  for (const [place, kind] of (isStatic ? ["comb", "seq"] : ["comb", "seq", "dyn"]).entries()) {
    const table = main.memory("table", 8, [2, 3], { kind, addressWidth: 2 });
    const fill = main.for(3, (i) => main.store(table.at(1, i), i.resize(8).add(10 * place), timing), timing);
    const steps = [
      fill,
      main.load(r, table.at(1, 2), timing),
      main.increment(r, -1, timing),
      main.store(out.at(place), r.out, timing),
    ];
    expect(main.seq(steps, timing).latency).toBe(isStatic ? 10 + place : undefined);
    main.control(steps);
  }
  expect(await outOf(builder)).toEqual([1, 11, isStatic ? 0 : 21, 0]);
});

test("control, with groups, holes and a statement that is used twice", async () => {
  const { builder, main, out, r } = start();
  const below = main.cell("below", library.std_lt(8));
  const comparing = main.combGroup("comparing", (group) => group.set(below, { left: r.out, right: 5 }));
  const bump = main.increment(r);
  const inner = main.group("inner", (group) => group.write(out.at(3), 7));
  const outer = main.group("outer", (group) => {
    group.set(inner.go, true);
    return inner.done;
  });
  const fixed = { static: true };
  main.control(
    [main.while(below.out, bump, { with: comparing }), main.store(out.at(0), r.out)],
    [main.repeat(3, [bump, bump]), main.while(r.out.ne(20), bump), main.store(out.at(1), r.out)],
    main.if(r.out.gt(20), main.store(out.at(2), 1, fixed), main.store(out.at(2), 2, fixed), fixed),
    main.par([outer, bump, []]),
  );
  expect(await outOf(builder)).toEqual([5, 20, 2, 7]);
});

test("components of each kind, with ref cells, outputs and attributes", async () => {
  const { builder, main, out, r } = start();
  const double = builder.component("double", {
    inputs: { x: { width: 8, attributes: { data: true } } },
    outputs: { y: 8 },
    comb: true,
  });
  double.set(double.ports.y, double.ports.x.shl(1));
  const keep = builder.component("keep", {
    inputs: { x: 8 },
    outputs: { seen: 8 },
    latency: 2,
    attributes: { mine: 3, share: false },
  });
  const [words, twice] = [keep.memory("words", 8, [4], { ref: true }), keep.cell("twice", double)];
  keep.set(twice.x, keep.ports.x);
  keep.set(keep.ports.seen, twice.y.add(1));
  keep.control([0, 1].map((index) => keep.store(words.at(index), twice.y.add(index), { static: true })));
  const wire = main.cell("heard", library.std_wire(8));
  const listening = main.combGroup("listening", (group) => group.write(r, wire.out));
  main.control(
    main.invoke(
      main.cell("k", keep),
      { x: main.constant(8, 4).add(1) },
      { refs: { words: out }, outputs: { seen: wire.in }, with: listening, static: true },
    ),
  );
  main.control(main.store(out.at(2), r.out));
  expect(printProgram(builder.build(), "file")).toMatch(
    /double<.*>\(@data x: 8\)[\s\S]*static<2> component keep<"mine"=3, "pos"/,
  );
  expect((await interpret(builder.build())).memories.out).toEqual([10, 11, 11, 0]);
  expect([builder.getComponent("keep"), keep.getCell("twice"), main.getGroup("listening")]).toEqual([
    keep,
    twice,
    listening,
  ]);
});

test("imports are inferred, and the text compiles to what the program does", async () => {
  const folder = scratchFolder({
    "lib/inc.futil":
      "comb component inc(x: 8) -> (y: 8) { cells { a = std_add(8); } wires { a.left = x; a.right = 8'd1; y = a.out; } }",
  });
  const { builder, main, out } = start({ cwd: folder });
  const inc = main.cell("inc", builder.import("lib/inc.futil").inc());
  const [power, adder] = [main.cell("power", library.pow()), main.cell("adder", library.std_addFN(8, 24, 32))];
  const [left, right] = [1.5, -0.25].map((value) => main.cell("number", library.std_float_const(0, 32, value)).out);
  main.set(inc.x, power.out.resize(8));
  main.control(main.invoke(power, { base: 3, exp: 4 }), main.store(out.at(0), inc.y));
  main.control(
    main.invoke(adder, { left, right, subOp: 0, control: 0, roundingMode: 0 }),
    main.store(out.at(1), adder.out.slice(23, 16)),
  );
  const program = builder.build();
  main.register("late", 1);
  expect(program.components.get("main").cells.has("late")).toBe(false);
  // 1.25 is 0x3fa00000.
  expect((await interpret(program)).memories.out).toEqual([82, 0xa0, 0, 0]);
  const reread = compile({ name: "t.futil", text: printProgram(program, "file") }, ALL, { cwd: folder });
  expect(emitVerilog(reread)).toBe(emitVerilog(runSteps(program, ALL, { cwd })));
});

test("sourceinfo leads from each part to the line that made it", () => {
  const { builder, main, r } = start();
  const first = main.store(r, 1);
  const text = "one\ntwo\n";
  const second = builder.at({ file: { name: "a.dsl", text }, start: 4, end: 7 }, () => main.increment(r));
  main.control(first, second);
  const program = builder.build();
  const places = [];
  const note = ({ attributes }) => places.push(...sourceLinesOf(parseSourceInfo(program.sourceInfo), attributes));
  note(program.components.get("main").cells.get("r"));
  walkControl(program.components.get("main").control, (node) => node.kind !== "enable" || note(node));
  expect(places.map(({ path, line }) => (path === "a.dsl" ? line : OWN_LINES[line - 1]))).toEqual([
    expect.stringContaining('main.register("r", 8)'),
    expect.stringContaining("const first ="),
    2,
  ]);
  expect(places[0].path).toBe("toolkit/builder/builder.test.ts");
  const plain = start({ sourceInfo: false });
  plain.main.control(plain.main.store(plain.r, 1));
  expect(printProgram(plain.builder.build(), "file")).not.toMatch(/pos|sourceinfo/);
});

describe("a mistake is reported at its line", () => {
  const wide = ({ main }) => main.register("wide", 16);
  const foreign = ({ builder }) => builder.component("other").register("theirs", 8);
  const seqWord = ({ main }) => main.memory("slow", 8, [2], { kind: "seq" }).at(0);
  const later = (it, statement) => it.main.control(statement) ?? it.builder.build();

  test.each([
    ["r.in is 8 bits wide, but wide.out is 16", (it) => it.main.set(it.r.in, wide(it).out)],
    ["r.out is 8 bits wide, but wide.out is 16", (it) => it.r.out.add(wide(it).out)],
    ["out.addr0 is 2 bits wide, but r.out is 8", (it) => it.out.at(it.r.out)],
    ["r.in is 8 bits wide, but wide.out is 16", (it) => it.main.invoke(it.r, { in: wide(it).out })],
    ["r.out is 8 bits wide, but wide.out is 16", (it) => it.main.increment(it.r, wide(it).out)],
    ["256 does not fit in 8 bits", (it) => it.main.store(it.r, 256)],
    ["-1 does not fit in 8 unsigned bits", (it) => it.r.out.lt(-1)],
    ["128 does not fit in 8 signed bits", (it) => it.r.out.slt(128)],
    ["0.5 is not an exact whole number", (it) => it.main.store(it.r, 0.5)],
    ["a condition is 1 bit wide, but r.out is 8", (it) => it.main.while(it.r.out, [])],
    ["the index 4 is outside out", (it) => it.out.at(4)],
    ["neither choice has a width", (it) => it.r.done.select(1, 2)],
    ["expected a port to drive, but got undefined", (it) => it.main.set(it.r.inn, 1)],
    ["did you mean in?", (it) => it.main.set(it.r, { inn: 1 })],
    ["r.out cannot be driven here", (it) => it.main.set(it.r.out, 1)],
    ["r.in can be driven here, but not read", (it) => it.main.store(it.r, it.r.in)],
    ["theirs.out belongs to other", (it) => it.main.store(it.r, foreign(it).out)],
    ["takes a cycle to read", (it) => it.main.store(it.r, seqWord(it))],
    ["g never says when it is done", (it) => it.main.group("g", () => {})],
    ["a cycle of g must be a whole number from 0 to 1", (it) => it.main.staticGroup("g", 2).during(2)],
    ["can be used only in that group", (it) => it.main.set(it.r.in, 1, it.main.staticGroup("g", 2).during(1))],
    ["cannot stand inside static control", (it) => it.main.seq([it.main.store(it.r, 1)], { static: true })],
    ["the name out is taken", (it) => it.main.memory("out", 8, [1], { external: true })],
    ['"a b" is not a name', (it) => it.main.register("a b", 1)],
    ["did you mean ref?", (it) => it.main.register("x", 1, { reff: true })],
    ["the width of x.in must be", (it) => it.main.register("x", 0)],
    ["std_add takes 1 parameter, but got 0", (it) => it.main.cell("x", library.std_add())],
    ["main is defined twice", (it) => it.builder.component("main")],
    ["also defines pow", (it) => it.builder.component("pow").cell("x", library.sqrt(8))],
    ["cannot find missing.futil", (it) => it.builder.import("missing.futil")],
    ["the group store_r is never used", (it) => it.main.store(it.r, 1) && later(it, it.main.increment(it.r))],
    ["make 33 bits and not 32", (it) => it.main.cell("x", library.std_addFN(9, 24, 32)) && later(it, [])],
  ])("%s", (message, mistake) => {
    const it = start();
    let shown = "";
    try {
      mistake(it);
    } catch (problem) {
      shown = problem.message;
    }
    expect(shown).toContain(message);
    const line = /--> toolkit\/builder\/builder\.test\.ts:(\d+)/.exec(shown)[1];
    expect(OWN_LINES[line - 1]).toContain(message);
  });
});

test.each(["inline", "external"])("an %s source map leads to the TypeScript, with no flag to Node", (sourcemap) => {
  const source = `import { createBuilder } from "${join(cwd, "dist", "builder.js")}";
    interface Unused {
      readonly lines: "that the JavaScript lacks";
    }
    const main = createBuilder().component("main");
    main.store(main.register("r", 2), 4 as number);`;
  const { code, map } = transformSync(source, { loader: "ts", sourcemap, sourcefile: "../my design.mts" });
  const link = sourcemap === "external" ? "//# sourceMappingURL=design.mjs.map\n" : "";
  const folder = scratchFolder({ "my design.mts": source, "out/design.mjs": code + link, "out/design.mjs.map": map });
  const run = () => execFileSync(process.execPath, ["out/design.mjs"], { cwd: folder, stdio: "pipe" });
  expect(run).toThrow(/4 does not fit in 2 bits\n +--> my design.mts:6:10\n.*\n 6 \| +main.store.*as number/);
});

test("interpret takes either form of data, and names what is wrong with it", async () => {
  const { builder, main, out } = start();
  main.control(main.store(out.at(0), out.at(0).sub(3)));
  const format = { numeric_type: "bitnum", is_signed: true, width: 8 };
  expect((await interpret(builder.build(), { out: { data: [1, 0, 0, -1], format } })).memories.out).toEqual([
    -2, 0, 0, -1,
  ]);
  await expect(interpret(builder.build(), { outt: [1] })).rejects.toThrow("did you mean out?");
  await expect(interpret(builder.build(), { out: [1, 2, 3, 256] })).rejects.toThrow("256");
});
