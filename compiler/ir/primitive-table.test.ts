import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, emitVerilog, planSteps, printProgram } from "../../toolkit/host/index.js";
import { memoryShape } from "./memories.js";
import { LIBRARY } from "./primitive-table.js";

const read = (path) => readFileSync(join(packageRoot(), path), "utf8");
const filesIn = (folder) =>
  readdirSync(join(packageRoot(), folder), { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`);
const MAIN = "component main() -> () { cells {} wires {} control {} }";
const load = (text, options = {}, passes = ["none"]) =>
  compile({ name: "t.futil", text }, planSteps(BUILT_IN, { passes }), { cwd: "/", ...options });

test("the table has every bundled primitive, and no other", () => {
  const imports = filesIn("primitives").filter((path) => path.endsWith(".futil"));
  const { primitives } = load(`${imports.map((path) => `import "${path}";`).join("")} ${MAIN}`);
  expect(new Map([...primitives].map(([name, { entry }]) => [name, entry]))).toEqual(LIBRARY);
  for (const { name, file } of LIBRARY.values()) expect(read(file)).toMatch(new RegExp(`primitive ${name}\\b`));
});

test("no other source file tests a primitive's name", () => {
  const writesPrograms =
    /\.test\.ts$|random-programs\/|frontends\/|builder\/(library|interface)\.ts$|planted-faults|example-design|setup\/|primitive-table\.ts$/;
  const names = new RegExp(`std_|_mem_d|^(${[...LIBRARY.keys()].join("|")})$`);
  const found = [];
  for (const path of ["compiler", "toolkit"].flatMap(filesIn)) {
    if (!path.endsWith(".ts") || writesPrograms.test(path)) continue;
    const visit = (node) => {
      const isText = ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isIdentifier(node);
      // A sentence for the user may mention one.
      const isSentence = isText && !ts.isRegularExpressionLiteral(node) && /(^| )[a-z]+ /.test(node.text);
      if (isText && !isSentence && names.test(node.text)) found.push(`${path}: ${node.text}`);
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(path, read(path), ts.ScriptTarget.Latest));
  }
  // These are the debugger's word for a port with no value, and a directive of Verilog. Neither means the primitive.
  expect(found).toEqual([
    "toolkit/simulation/debugger/value-text.ts: undef",
    "toolkit/simulation/simulators/verilog-text/preprocess.ts: undef",
  ]);
});

describe("whose primitive it is", () => {
  const operators = read("primitives/binary_operators.futil");
  const IMPORT = 'import "primitives/binary_operators.futil";';
  const SUBTRACT = 'comb primitive std_ssub<"share"=1>[WIDTH](left: WIDTH, right: WIDTH) -> (out: WIDTH)';
  const ADD = SUBTRACT.replace("ssub", "add");
  const library = (folder, text = operators, verilog = "// Another implementation.") => ({
    [`${folder}/binary_operators.futil`]: text,
    [`${folder}/binary_operators.sv`]: verilog,
  });

  test.each([
    ["the bundled one", "std_mult_pipe", true, IMPORT, {}],
    ["one under -l", "std_mult_pipe", true, IMPORT, library("lib/primitives")],
    [
      "one under -l with other timing",
      "std_mult_pipe",
      false,
      IMPORT,
      library("lib/primitives", operators.replaceAll("interval(3)", "interval(4)")),
    ],
    [
      "one under -l that is inline",
      "std_ssub",
      true,
      IMPORT,
      library("lib/primitives", `${SUBTRACT} { assign out = left + ~right + 1; }`),
    ],
    ["a changed copy beside the program", "std_mult_pipe", false, IMPORT, library("primitives")],
    [
      "an exact copy beside the program",
      "std_mult_pipe",
      true,
      IMPORT,
      library("primitives", operators, read("primitives/binary_operators.sv")),
    ],
    ["one with a file of its own", "std_ssub", false, `extern "mine.sv" { ${SUBTRACT}; }`, {}],
    ["one with Verilog of its own", "std_add", false, `${ADD} { assign out = left | right; }`, {}],
    ["one printed inline from Calyx's library", "std_add", true, `${ADD} { assign out = left + right; }`, {}],
    [
      "one printed from another installation",
      "std_ssub",
      true,
      `extern "/opt/old/primitives/binary_operators.sv" { ${SUBTRACT}; }`,
      {},
    ],
    ["one that is vouched for", "std_ssub", true, `extern "mine.sv" { ${SUBTRACT.replace("share", "library")}; }`, {}],
  ])("%s, also once it is printed", (_, name, isLibrarys, text, files) => {
    const cwd = scratchFolder(files);
    const program = load(`${text} ${MAIN}`, { cwd, libraries: ["lib"] });
    const stages = [
      program,
      load(printProgram(program, "file"), { cwd, libraries: ["lib"] }),
      load(printProgram(program, "project")),
    ];
    expect(stages.map(({ primitives }) => primitives.get(name).entry !== undefined)).toEqual(Array(3).fill(isLibrarys));
  });

  test("a program's own memory takes data only where it is external, and has the library's parameters", () => {
    const program = load(`primitive comb_mem_d1[WIDTH, SIZE, IDX_SIZE]() -> () {}
      primitive seq_mem_d1[SIZE, WIDTH]() -> () {}
      component main() -> () {
        cells { @external a = comb_mem_d1(8, 4, 2); b = comb_mem_d1(8, 4, 2); @external c = seq_mem_d1(4, 8); }
        wires {} control {}
      }`);
    const shapes = [...program.components.get("main").cells.values()].map((cell) => memoryShape(program, cell));
    expect(shapes).toEqual([{ width: 8, sizes: [4], words: 4 }, undefined, undefined]);
  });
});

test.each(["file", "project"])(
  "a pass gets a copy of a primitive whose name is taken, and it prints as a %s",
  (mode) => {
    const text = `comb primitive std_pad[IN_WIDTH, OUT_WIDTH](in: IN_WIDTH) -> (out: OUT_WIDTH) { assign out = 0; }
    component main() -> () { cells { a = std_reg(4); b = std_reg(8); } wires {} control { invoke b(in = a.out)(); } }`;
    const lowered = load(text, {}, ["no-opt"]);
    const { primitives } = load(printProgram(lowered, mode));
    expect([primitives.get("std_pad").entry, primitives.get("std_pad_0").entry.operation]).toEqual([undefined, "pad"]);
    expect(emitVerilog(lowered)).toMatch(/module std_pad_0 [^;]*;\s*assign out = [^;]*\bin\b[\s\S]*\nstd_pad_0 #/);
  },
);
