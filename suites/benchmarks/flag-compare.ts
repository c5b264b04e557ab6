import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { dataJson } from "../../toolkit/simulation/data-format/write-json.js";
import { generateProgram, type RandomProgram } from "../../toolkit/simulation/random-programs/generate-program.js";
import { type FaultName, faultyPlugin } from "../support/planted-faults.js";
import { type Benchmark, commandPath, QUIET_ENV } from "./measure.js";

const LEAST_LINES = 1001;

const CASES: readonly (readonly [FaultName, string])[] = [
  ["wrong constant", "constant-port-prop"],
  ["dropped assignment", "dead-assign-removal"],
  ["over-eager share", "cell-share"],
];

interface Run {
  readonly seconds: number;
  readonly report: {
    same: boolean;
    culprit?: string;
    simulations?: number;
    reduced?: { lines: number; tries: number };
  };
}

function linesOf({ text }: RandomProgram): number {
  return text.trimEnd().split("\n").length;
}

function flagCompare(folder: string, ...flags: string[]): Run {
  const argv = ["big.futil", "big.json", "--through", "cider", "--plugin", "fault.mjs", "--json", ...flags];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(commandPath("flag-compare"), argv, {
    cwd: folder,
    env: QUIET_ENV,
    encoding: "utf8",
  });
  if (status !== 0 && status !== 1) throw new Error(`flag-compare failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, report: JSON.parse(stdout) };
}

/** Writes the first large program, from `seed` on, in which the fault shows. */
function writeFailingProgram(folder: string, seed: number): RandomProgram {
  for (let next = seed; next < seed + 50; next++) {
    const program = generateProgram(next, { size: 50, callees: 4 });
    if (linesOf(program) < LEAST_LINES) continue;
    writeFileSync(join(folder, "big.futil"), program.text);
    writeFileSync(join(folder, "big.json"), dataJson(program.data));
    if (!flagCompare(folder).report.same) return program;
  }
  throw new Error("the planted fault shows in none of the programs");
}

/** People wait for these, so they are in seconds, for the whole command. Each fault gets a program of its own. */
export const flagCompareBenchmark: Benchmark = {
  name: "flag-compare",
  async *run(folder) {
    let seed = 0;
    for (const [fault, culprit] of CASES) {
      writeFileSync(join(folder, "fault.mjs"), faultyPlugin(fault));
      const program = writeFailingProgram(folder, seed);
      seed = program.seed + 1;
      const name = `${fault} in ${linesOf(program)} lines`;
      const bisected = flagCompare(folder, "--bisect");
      if (bisected.report.culprit !== culprit) throw new Error(`${name}: ${bisected.report.culprit} was blamed`);
      const detail = `${bisected.report.simulations} simulations`;
      yield { name: `${name}: bisect`, value: bisected.seconds, unit: "s", atMost: 10, detail };
      const { seconds, report } = flagCompare(folder, "--reduce", "small.futil");
      const { lines = Number.NaN, tries } = report.reduced ?? {};
      yield { name: `${name}: reduce`, value: seconds, unit: "s", atMost: 60, detail: `${tries} candidates` };
      yield { name: `${name}: what is left`, value: lines, unit: "lines", atMost: 39 };
    }
  },
};
