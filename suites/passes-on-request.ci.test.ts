/** The passes that `all` leaves out keep a program's results: alone, and with the rest of the pipeline behind them. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, planSteps, printProgram, readSource, runSteps } from "../toolkit/host/index.js";
import { externalMemories } from "../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../toolkit/simulation/data-format/read-data.js";
import { memoriesJson } from "../toolkit/simulation/data-format/write-json.js";
import { generateProgram } from "../toolkit/simulation/random-programs/generate-program.js";
import { interpreter } from "../toolkit/simulation/simulators/interpreter.js";
import { ownRefCells } from "../toolkit/simulation/simulators/own-ref-cells.js";
import { calyxFiles } from "./support/programs.js";

const cwd = packageRoot();
const programs = [...calyxFiles("suites/correctness"), ...calyxFiles("suites/timing")].filter(
  (path) => existsSync(join(cwd, `${path}.data`)) && !path.includes("totals"),
);
const apply = (program, passes) => runSteps(program, planSteps(BUILT_IN, { passes }), { cwd });
const reread = (program) => compile({ name: "printed", text: printProgram(program, "project") }, [], { cwd });
const fromText = (text) => compile({ name: "test", text }, [], { cwd });

async function results(program, data) {
  const runnable = { program: ownRefCells(program) };
  return memoriesJson((await interpreter().run(runnable, { env: {}, data, cycleLimit: 100_000 })).memories);
}

/** Each pass, after the passes that it needs or that give it work to do. */
const CASES = [
  ["add-guard", []],
  ["compile-sync", []],
  ["external-to-ref", []],
  ["group2invoke", []],
  ["hole-inliner", ["pre-opt", "compile"]],
  ["lower-guards", []],
  ["lower-guards", ["pre-opt", "compile"]],
  ["par-to-seq", []],
  ["par-to-seq", ["compile-sync"]],
  ["par-to-seq", ["compile-sync-without-sync-reg"]],
  ["register-unsharing", []],
  ["register-unsharing", ["pre-opt"]],
  ["simplify-if-comb", []],
  ["unroll-bound", []],
];

test.each(CASES)("%s after %j keeps every result", { timeout: 120_000 }, async (pass, earlier) => {
  let changed = 0;
  for (const path of programs) {
    const source = ownRefCells(compile(readSource(join(cwd, path), path), [], { cwd }));
    const before = apply(source, ["validate", ...earlier]);
    const after = apply(before, [pass]);
    if (after === before) continue;
    changed++;
    expect(printProgram(after, "project"), `${path} was copied for nothing`).not.toBe(printProgram(before, "project"));
    const data = readData(readSource(join(cwd, `${path}.data`)), externalMemories(source));
    const expected = readFileSync(join(cwd, path.replace(/\.futil$/, ".expect")), "utf8");
    const printed = ownRefCells(reread(after));
    expect.soft(await results(printed, data), path).toEqual(expected);
    const rest = earlier.includes("compile") ? "lower" : "all";
    expect.soft(await results(apply(printed, [rest]), data), `${path}, then ${rest}`).toEqual(expected);
  }
  expect(changed).toBeGreaterThan(0);
});

const SEEDS = 25;

test.each(CASES)("%s after %j keeps the results of random programs", { timeout: 600_000 }, async (pass, earlier) => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { text, data } = generateProgram(seed);
    const before = apply(ownRefCells(fromText(text)), ["validate", ...earlier]);
    const after = apply(reread(apply(before, [pass])), earlier.length === 0 ? ["validate"] : []);
    expect.soft(await results(after, data).catch(String), `seed ${seed}`).toEqual(await results(before, data));
  }
});

test("discover-external undoes externalize", () => {
  const program = fromText(`import "primitives/memories/seq.futil";
    component main() -> () {
      cells { @external grid = seq_mem_d2(16, 4, 8, 2, 3); }
      wires { grid.addr1 = 3'd5; grid.content_en = go; done = grid.done; }
      control {}
    }`);
  const back = apply(program, ["externalize", "discover-external"]);
  const expected = printProgram(program, "file").replace("@external", "@external @generated");
  expect(printProgram(back, "file").replaceAll("grid_", "grid")).toBe(expected);
});

describe("size", () => {
  const main = (wires, control) =>
    fromText(`component main() -> () { cells { r = std_reg(1); } wires { ${wires} } control { ${control} } }`);
  const chain = (length, guard) => {
    const group = (n) => `group g${n} { g${n}[done] = ${n === 0 ? "r.done" : `${guard(`g${n - 1}[done]`)} ? 1'd1`}; }`;
    return main(Array.from({ length }, (_, n) => group(n)).join("\n"), `g${length - 1};`);
  };

  test("hole-inliner refuses guards that double at each step", () => {
    const program = chain(40, (hole) => `${hole} & r.out | !${hole} & r.done`);
    expect(() => apply(program, ["hole-inliner"])).toThrow(/more than 1000000 guard terms/);
  });

  test("hole-inliner refuses guards too deep to parse again", () => {
    const program = chain(400, (hole) => `!(${hole} & r.out)`);
    expect(() => apply(program, ["hole-inliner"])).toThrow(/more than 500 levels deep/);
  });

  test.each(["par-to-seq", "register-unsharing", "unroll-bound", "compile-sync"])("%s takes deep control", (pass) => {
    const write = (name) => `group ${name} { r.in = 1'd1; r.write_en = 1'd1; ${name}[done] = r.done; }`;
    const core = "a; @bound(2) while r.out { a; } par { @sync(1); @sync(1); } par { b; }";
    const program = main(
      write("a") + write("b"),
      `${"par { ; seq { a;".repeat(10_000)} ${core} ${"}}".repeat(10_000)}`,
    );
    expect(apply(program, [pass]) === program).toBe(false);
  });
});
