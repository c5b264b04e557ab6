/** A correct program keeps its results when parts of it move into components, or its values take longer ways. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, printProgram, readSource, runSteps } from "../toolkit/host/index.js";
import { externalMemories } from "../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../toolkit/simulation/data-format/read-data.js";
import { memoriesJson } from "../toolkit/simulation/data-format/write-json.js";
import { deriveProgram } from "../toolkit/simulation/random-programs/derive-program.js";
import { Random } from "../toolkit/simulation/random-programs/random.js";
import { interpreter } from "../toolkit/simulation/simulators/interpreter.js";
import { ownRefCells } from "../toolkit/simulation/simulators/own-ref-cells.js";
import { flagsText, randomFlags, stepsOf } from "./support/fuzz/random-flags.js";
import { calyxFiles } from "./support/programs.js";

const cwd = packageRoot();
const importCache = new Map();
const FIRST_SEED = Number(process.env.DERIVE_SEED ?? 0);
const RUNS = Number(process.env.DERIVE_RUNS ?? 2);
const paths = calyxFiles("suites/correctness").filter((path) => existsSync(join(cwd, `${path}.data`)));
const load = (path) => ownRefCells(compile(readSource(join(cwd, path), path), [], { cwd, importCache }));

test("each kind of rewrite applies to many of the programs", () => {
  const applied = paths.flatMap((path, seed) => [...new Set(deriveProgram(load(path), new Random(seed), 8).rewrites)]);
  const counts = [...new Set(applied)].map((name) => applied.filter((each) => each === name).length);
  expect(counts).toHaveLength(3);
  expect(Math.min(...counts)).toBeGreaterThan(10);
});

test.each(paths.map((path, index) => [path, index]))("%s", { timeout: 600_000 }, async (path, index) => {
  const source = load(path);
  const data = readData(readSource(join(cwd, `${path}.data`)), externalMemories(source));
  const expected = readFileSync(join(cwd, path.replace(/\.futil$/, ".expect")), "utf8");
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    const random = new Random(seed * paths.length + index);
    const text = printProgram(deriveProgram(source, random, random.between(1, 5)).program);
    const derived = compile({ name: "derived.futil", text }, [], { cwd, importCache });
    for (const flags of [{ passes: ["validate"] }, { passes: ["all"] }, randomFlags(BUILT_IN, random)]) {
      const run = async () => {
        const program = runSteps(derived, stepsOf(BUILT_IN, flags), { cwd, importCache });
        return memoriesJson((await interpreter().run({ program }, { env: {}, data, cycleLimit: 100_000 })).memories);
      };
      expect(await run().catch(String), `seed ${seed}, ${flagsText(flags)}`).toEqual(expected);
    }
  }
});
