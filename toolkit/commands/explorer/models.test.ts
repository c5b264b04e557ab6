/** The parts of the explorer that are plain functions of their arguments. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import { expandAliases, planSteps } from "../../../compiler/plan.js";
import { compile } from "../../host/compiling/on-disk.js";
import { shortFlags } from "./command-line.js";
import { hardwareOf } from "./engine/hardware.js";
import { statementsOf } from "./engine/schedule.js";
import { applyPatch, makePatch } from "./page/patch.js";
import { Pipeline } from "./pipeline.js";
import { timelinesOf } from "./schedule-chart.js";

const SEEDED = { seed: 1, numRuns: 60 };
const load = (text, passes = ["none"]) =>
  compile({ name: "t.futil", text: `import "primitives/core.futil";\n${text}` }, planSteps(BUILT_IN, { passes }), {
    cwd: ".",
  });

describe("the flags for a list of passes", () => {
  const passesOf = (...names) => expandAliases(BUILT_IN, names).map(({ name }) => name);
  const aliases = new Map([...BUILT_IN.aliases.keys()].map((alias) => [alias, passesOf(alias)]));
  const all = passesOf("all");

  test.each([
    [all, ""],
    [[], "-p none"],
    [passesOf("validate", "pre-opt"), "-p validate -p pre-opt"],
    [all.filter((pass) => pass !== "inline"), "-d inline"],
    [all.filter((pass) => !passesOf("lower").includes(pass)), "-d lower"],
    [passesOf("validate", "tdcc"), "-p validate -p tdcc"],
  ])("are short: %#", (passes, flags) => expect(shortFlags(passes, aliases).join(" ")).toBe(flags));

  test("run exactly those passes, whatever was skipped or inserted", () => {
    const index = fc.nat(all.length - 1);
    const lists = fc
      .tuple(
        fc.nat(all.length + 20),
        fc.array(index, { maxLength: 3 }),
        fc.array(fc.tuple(index, index), { maxLength: 2 }),
      )
      .map(([length, skipped, inserted]) => {
        const list = all.slice(0, length).filter((_, each) => !skipped.includes(each));
        for (const [at, pass] of inserted) list.splice(at, 0, all[pass]);
        return list;
      });
    const holds = (list) => {
      const words = shortFlags(list, aliases);
      const valuesOf = (flag) => words.filter((_, each) => words[each - 1] === flag);
      expect(
        planSteps(BUILT_IN, { passes: valuesOf("-p"), disabled: valuesOf("-d") }).map(({ pass }) => pass.name),
      ).toEqual(list);
    };
    fc.assert(fc.property(lists, holds), SEEDED);
  });
});

describe("the list of passes", () => {
  const listed = ({ entries, position }) =>
    entries
      .map(
        ({ label, only, isSkipped }, index) =>
          `${index === position ? ">" : isSkipped ? "-" : ""}${label}${only ?? ""}`,
      )
      .join(" ");

  test("merges two pipelines", () => {
    const pipeline = new Pipeline();
    pipeline.replan([[..."abcb"], [..."axcb"]]);
    expect(listed(pipeline)).toBe(">a b0 x1 c b#2");
  });

  test("keeps the place, the skips and the passes run by hand when the pipeline is edited", () => {
    const pipeline = new Pipeline();
    pipeline.replan([[..."abcd"]]);
    pipeline.decide(true);
    pipeline.insert("h");
    pipeline.decide(false);
    pipeline.decide(false);
    pipeline.replan([[..."nabcd"]]);
    expect(listed(pipeline)).toBe("n -a h* b >c d");
    pipeline.replan([[..."abd"]]);
    expect(listed(pipeline)).toBe("-a h* b >d");
  });
});

test("a patch gives back the later text", () => {
  const lines = fc.array(fc.constantFrom(..."abcde"), { maxLength: 12 });
  const holds = (before, after) => void expect(applyPatch(before, makePatch(before, after).patch)).toEqual(after);
  fc.assert(fc.property(lines, lines, holds), SEEDED);
});

test("the hardware counts each instance, no unused cell, and the registers that passes add apart", () => {
  const text = `component inner() -> () {
    cells { r = std_reg(8); unused = std_reg(16); }
    wires { group g { r.in = 8'd1; r.write_en = 1'd1; g[done] = r.done; } } control { repeat 5 { g; } } }
  component main() -> () { cells { a = inner(); b = inner(); } wires {} control { invoke a()(); invoke b()(); } }`;
  expect(hardwareOf(load(text))).toEqual({ cells: 2, registerBits: 16, stateBits: 0 });
  // Counting to five takes three bits.
  expect(hardwareOf(load(text, ["compile-repeat"]))).toMatchObject({ registerBits: 16, stateBits: 6 });
});

test("an fsm block has state bits, and a place in the schedule", () => {
  const program = load(`component main() -> () { cells { w = std_wire(1); } wires {
    fsm m { 0 : {} => { w.out -> 1, default -> 0, }, 1 : {} => 2, 2 : { m[done] = 1'd1; } => 0, } } control { m; } }`);
  expect(hardwareOf(program)).toEqual({ cells: 1, registerBits: 0, stateBits: 2 });
  expect(statementsOf(program.components.get("main"))).toMatchObject([{ text: "fsm m" }]);
});

test("a chart unrolls a loop if it has room, and otherwise shows one iteration", () => {
  const text = `component main(c: 1) -> () { cells {} wires { static<1> group a {} static<2> group b {} }
    control { static seq { b; static repeat 3 { static seq { a; static if c { b; } } } } } }`;
  const statements = statementsOf(load(text).components.get("main"));
  const chart = (most) =>
    timelinesOf(statements, most).flatMap(({ starts, length, isConditional }, index) =>
      statements[index].isLeaf ? `${statements[index].text} ${starts} of ${length}${isConditional ? "?" : ""}` : [],
    );
  expect(chart(11)).toEqual(["b 0 of 11", "a 2,5,8 of 11", "then b 3,6,9 of 11?"]);
  expect(chart(10)).toEqual(["b 0 of 11", "a 0 of 3", "then b 1 of 3?"]);
});
