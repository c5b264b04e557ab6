/** Finds out what another compiler takes, so that a failure on a generated program is a fault of that compiler. */
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import { generateData } from "../../../simulation/data-format/generate-data.js";
import type { Feature } from "../../../simulation/random-programs/portable.js";
import { PLAIN_PROBE, PROBES } from "../../../simulation/random-programs/probes.js";
import type { Comparison } from "../compare/compare.js";
import { isFault } from "../compilers/compiler.js";
import { isOrderlyRefusal } from "../compilers/external.js";
import { differenceOf } from "../outcome.js";
import { type Pipeline, type Sides, unoptimised } from "../sides.js";
import { loadSource } from "../subject.js";
import { Trial } from "../trial.js";

const PROBE_CYCLES = 1000;
const PROBES_AT_ONCE = 4;

async function runsRight(sides: Sides, pipeline: Pipeline, text: string): Promise<boolean> {
  const source = loadSource({ name: "probe.futil", text }, sides.loading);
  const data = generateData(externalMemories(source.program), { values: "zeros" });
  const trial = new Trial(sides, { ...source, data }, PROBE_CYCLES);
  return differenceOf(await trial.run(sides.source), await trial.run(pipeline)) === undefined;
}

async function notTakenBy(sides: Sides, side: Pipeline): Promise<Feature[]> {
  // What fails only when it is optimised is a fault, and must stay in the programs.
  const pipeline = unoptimised(side);
  // A compiler that gets everything wrong tells nothing by that. It is then asked only what it compiles.
  const isSound = await runsRight(sides, pipeline, PLAIN_PROBE);
  const takes = async (text: string): Promise<boolean> => {
    if (isSound) return runsRight(sides, pipeline, text);
    const source = loadSource({ name: "probe.futil", text }, sides.loading);
    return !isFault(await pipeline.compiler.program(source, pipeline, sides.settings.timeoutSeconds));
  };
  const probes = [...PROBES];
  const refused = new Set<Feature>();
  const takeTurns = async (): Promise<void> => {
    for (let next = probes.shift(); next; next = probes.shift()) if (!(await takes(next[1]))) refused.add(next[0]);
  };
  await Promise.all(Array.from({ length: PROBES_AT_ONCE }, takeTurns));
  return [...PROBES.keys()].filter((feature) => refused.has(feature));
}

/** What the programs must be made without. Undefined if both sides run the built-in compiler. */
export async function featuresNotTaken(sides: Sides): Promise<Feature[] | undefined> {
  const { left, right } = sides;
  const isTwice = left.compiler === right.compiler && left.simulator.name === right.simulator.name;
  const others = (isTwice ? [left] : [left, right]).filter(({ compiler }) => compiler.path !== undefined);
  if (others.length === 0) return undefined;
  const features = new Set<Feature>();
  for (const side of others) for (const feature of await notTakenBy(sides, side)) features.add(feature);
  return [...features];
}

/** The complaint of another compiler whose validation refuses the program, for something that no probe has asked about. */
export async function refusalOf(comparison: Comparison): Promise<string | undefined> {
  const { trial } = comparison;
  for (const name of ["left", "right"] as const) {
    const [side, outcome] = [trial.sides[name], comparison[name]];
    if (outcome.kind === "finished" || !isOrderlyRefusal(outcome)) continue;
    const passes = side.compiler.registry.aliases.has("validate") ? ["validate"] : [];
    const validated = await trial.compile({ ...side, passes, options: [], switches: [], request: undefined });
    if (isFault(validated) && isOrderlyRefusal(validated)) return validated.diagnostics[0].message;
  }
  return undefined;
}
