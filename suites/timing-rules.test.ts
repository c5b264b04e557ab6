/** Every rule of docs/timing.md has a program that tests it. every-stage.test.ts and runt.toml run those programs. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, planSteps, readSource } from "../toolkit/host/index.js";
import { interpret } from "../toolkit/simulation/interpreter/interpret.js";
import { calyxFiles } from "./support/programs.js";

const cwd = packageRoot();
const read = (path) => readFileSync(join(cwd, path), "utf8");
const goldenOf = (path) => path.replace(/\.futil$/, ".expect");
const load = (path, passes) => compile(readSource(join(cwd, path), path), planSteps(BUILT_IN, { passes }), { cwd });

/** A rule is an item of a list. A section may open with one paragraph, and has nothing else. */
const sections = read("docs/timing.md")
  .split(/^## /m)
  .slice(1)
  .map((text) => {
    const [opening, ...rules] = text.trim().split(/^- /m);
    return { heading: opening.split("\n")[0], opening: opening.trim(), rules: rules.map((rule) => rule.trim()) };
  });
const programsOf = (rule) => Array.from(rule.matchAll(/\]\(\.\.\/(suites\/[^)]+\.futil)\)/g), ([, path]) => path);

test.each(sections)("each rule under $heading names its tests", ({ heading, opening, rules }) => {
  expect(opening.split("\n\n").length).toBeLessThanOrEqual(2);
  expect(rules).not.toEqual([]);
  for (const rule of rules) {
    expect(rule).toMatch(/^(?:.+\n)+ {2}\(Tests?: .*\.\)$/);
    expect(programsOf(rule), rule).not.toEqual([]);
    for (const path of programsOf(rule)) {
      const isRefused = read(goldenOf(path)).includes("---CODE---");
      if (heading === "What is not promised")
        expect([path.startsWith("suites/check/"), isRefused], path).toEqual([true, true]);
      // Only a program with a data file is run at every stage.
      else expect(isRefused || existsSync(join(cwd, `${path}.data`)), path).toBe(true);
    }
  }
});

test("each program in suites/timing belongs to a rule", () => {
  const named = new Set(sections.flatMap(({ rules }) => rules.flatMap(programsOf)));
  expect(calyxFiles("suites/timing").filter((path) => !named.has(path))).toEqual([]);
});

test.each(calyxFiles("suites/timing/totals"))("the interpreter counts the hardware's cycles for %s", async (path) => {
  const { cycles } = JSON.parse(read(goldenOf(path)));
  for (const alias of ["no-opt", "all"]) expect((await interpret(load(path, [alias]))).cycles).toBe(cycles);
});

test("the interpreter leaves an idle cycle after each dynamic statement", async () => {
  // The five groups are active for 3, 2, 1, 1 and 1 cycles.
  expect((await interpret(load("suites/timing/group-active.futil", ["none"]))).cycles).toBe(8 + 5);
});
