/** The design rules that concern behaviour: every stage runs, and any subset of the optimisations is correct. */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, planSteps, readSource, runSteps } from "../toolkit/host/index.js";
import { externalMemories } from "../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../toolkit/simulation/data-format/read-data.js";
import { memoriesJson } from "../toolkit/simulation/data-format/write-json.js";
import { Random } from "../toolkit/simulation/random-programs/random.js";
import { interpreter } from "../toolkit/simulation/simulators/interpreter.js";
import { ownRefCells } from "../toolkit/simulation/simulators/own-ref-cells.js";
import { primitives as models } from "./own-primitives/models.mjs";
import { flagsText, randomFlags, stepsOf } from "./support/fuzz/random-flags.js";
import { calyxFiles } from "./support/programs.js";

const cwd = packageRoot();
const steps = planSteps(BUILT_IN, { passes: ["all"] });
const programs = calyxFiles("suites").filter(
  (path) => existsSync(join(cwd, `${path}.data`)) && !/totals|backends/.test(path),
);

function open(path) {
  const primitives = path.includes("own-primitives") ? models : [];
  const program = ownRefCells(compile(readSource(join(cwd, path), path), [], { cwd, primitives }));
  const data = readData(readSource(join(cwd, `${path}.data`)), externalMemories(program));
  const run = async (stage) =>
    memoriesJson((await interpreter().run({ program: stage }, { env: {}, data, cycleLimit: 100_000 })).memories);
  const expected = readFileSync(join(cwd, path.replace(/\.futil$/, ".expect")), "utf8");
  return { program, run, expected };
}

test("there are programs to run", () => {
  expect(programs.length).toBeGreaterThan(30);
});

describe("every stage runs", () => {
  test.each(programs)("%s", async (path) => {
    const { program, run, expected } = open(path);
    const stages = new Map([[program, "the source"]]);
    runSteps(program, steps, {
      cwd,
      afterPass: ({ step, after }) => stages.has(after) || stages.set(after, `after ${step.pass.name}`),
    });
    for (const [stage, name] of stages) expect(await run(stage), name).toEqual(expected);
  });
});

describe("optimisations are optional", () => {
  const optimisations = [...new Set(steps.map(({ pass }) => pass))].filter(({ role }) => role === "optimize");

  test.each(programs.map((path, seed) => [path, seed]))("%s", async (path, seed) => {
    const { program, run, expected } = open(path);
    // Across the programs, each optimisation is both the only one left out and the only one kept.
    const chosen = optimisations[seed % optimisations.length];
    const subset = (keeps) => ({
      passes: steps
        .map(({ pass }) => pass)
        .filter(keeps)
        .map(({ name }) => name),
    });
    const random = new Random(seed);
    for (const flags of [
      subset((pass) => pass !== chosen),
      subset((pass) => pass === chosen || pass.role !== "optimize"),
      ...random.several(6, 6, () => randomFlags(BUILT_IN, random)),
    ])
      expect(await run(runSteps(program, stepsOf(BUILT_IN, flags), { cwd })), flagsText(flags)).toEqual(expected);
  });
});

describe("the world is open", () => {
  const all = steps.map(({ pass }) => pass);
  const optimisations = [...BUILT_IN.passes.values()].filter(({ role }) => role === "optimize");

  // Another optimisation may hide what one gets wrong, so each runs as the only one: in its place, and first.
  test.each(programs.filter((path) => path.includes("open-world")))("%s", async (path) => {
    const { program, run, expected } = open(path);
    for (const chosen of optimisations) {
      const inPlace = all.filter((pass) => pass === chosen || pass.role !== "optimize").map(({ name }) => name);
      for (const passes of [...(all.includes(chosen) ? [inPlace] : []), ["validate", chosen.name, "no-opt"]]) {
        const stages = new Map();
        const afterPass = ({ step, before, after }) => stages.set(step.pass, stages.get(step.pass) || after !== before);
        const compiled = runSteps(program, planSteps(BUILT_IN, { passes }), { cwd, afterPass });
        if (stages.get(chosen)) expect(await run(compiled), passes.join(" ")).toEqual(expected);
      }
    }
  });
});
