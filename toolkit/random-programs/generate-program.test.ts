import { expect, test } from "vitest";
import { BUILT_IN, compile, planSteps, runSteps } from "../../compiler/index.js";
import { packageRoot } from "../../compiler/package-root.js";
import { differingWords } from "../data-format/compare-memories.js";
import { interpreter } from "../simulators/interpreter.js";
import { generateProgram } from "./generate-program.js";
import { CONSTRUCTS } from "./generator/constructs.js";

const cwd = packageRoot();
const programs = Array.from({ length: 200 }, (_, seed) => generateProgram(seed));
const load = (text) => compile({ name: "random.futil", text }, [], { cwd });

test("a seed always gives the same program, and no two give the same", () => {
  expect(generateProgram(7)).toEqual(programs[7]);
  expect(new Set(programs.map(({ text }) => text)).size).toBe(programs.length);
});

test("the options set the size and the number of components", () => {
  const [small, large] = [1, 60].map((size) => generateProgram(3, { size, callees: 0 }).text);
  expect(large.length).toBeGreaterThan(5 * small.length);
  expect(generateProgram(3, { callees: 5 }).text.match(/\bcomponent f\d/g)).toHaveLength(5);
});

test("every construct occurs", () => {
  expect(CONSTRUCTS.filter((name) => !programs.some(({ constructs }) => constructs.has(name)))).toEqual([]);
});

test.each([
  ["@sync", /@sync\(\d+\);/],
  ["@bound", /@bound\(\d\) while/],
  ["@fast", /@fast seq/],
  ["@new_fsm", /@new_fsm \w/],
  ["@inline", /@inline \w+ = (f|keeper)\d/],
  ["@protected", /@protected \w+ =/],
  ["static invoke", /static invoke /],
  ["interval component", /@interval\(\d+\) @go/],
  ["group started by a group", /\[go\] = /],
  ["ref forwarded", /\[.*= (lent|unit|mem)\d+/],
])("a program that claims %s has it in its text", (name, pattern) => {
  const claiming = programs.filter(({ constructs }) => constructs.has(name));
  expect(claiming.length).toBeGreaterThan(0);
  for (const { text } of claiming) expect(text).toMatch(pattern);
});

test("the main optimisations each change many programs", () => {
  const steps = planSteps(BUILT_IN, { passes: ["validate", "pre-opt"] });
  const changed = programs.slice(0, 40).map(({ text }) => {
    const names = new Set();
    runSteps(load(text), steps, {
      cwd,
      afterPass: ({ step, before, after }) => after === before || names.add(step.pass.name),
    });
    return names;
  });
  for (const pass of ["inline", "comb-prop", "group2seq", "static-promotion", "cell-share", "dead-cell-removal"])
    expect(changed.filter((names) => names.has(pass)).length, pass).toBeGreaterThanOrEqual(8);
});

test("the results depend on most of what the entry point computes", async () => {
  const run = async (text, data) => (await interpreter().run({ program: load(text) }, { env: {}, data })).memories;
  let [tried, noticed] = [0, 0];
  for (const { text, data } of programs.slice(0, 40)) {
    const adders = [...text.matchAll(/std_add/g)].filter(({ index }) => index > text.indexOf("component main"));
    // A loop's counter would never reach its bound.
    if (adders.length === 0 || text.includes("while") || text.includes("spin")) continue;
    const expected = await run(text, data);
    for (const { index } of adders) {
      tried++;
      const mutant = `${text.slice(0, index)}std_sub${text.slice(index + "std_add".length)}`;
      if (differingWords(expected, await run(mutant, data)).length > 0) noticed++;
    }
  }
  expect(tried).toBeGreaterThan(30);
  expect(noticed / tried).toBeGreaterThan(0.6);
});
