/** Compares the sides on generated programs, and explains each distinct failure once. */

import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { append } from "../../../../compiler/ir/collections.js";
import { type Io, wantsColor } from "../../../host/command/io.js";
import { failRun } from "../../../host/processes/run-failure.js";
import { sortedByName } from "../../../simulation/data-format/memories.js";
import { visibleLines } from "../../../terminal/diff/visible-text.js";
import { jsonText, reportFields } from "../report/json.js";
import { ProgressLine } from "../report/progress-line.js";
import type { Report } from "../report/report.js";
import { reportText } from "../report/text.js";
import type { Sides } from "../sides.js";
import { featuresNotTaken } from "./accepted.js";
import { Pool } from "./pool.js";
import type { Plan, Refusal, Sighting } from "./tasks.js";

const MOST_SEEDS_SHOWN = 10;

export interface Campaign {
  readonly count: number;
  readonly seed: number;
  readonly jobs: number;
  readonly folder: string;
  readonly json?: boolean;
  readonly waves?: string;
}

interface Failure {
  readonly cause: string;
  readonly seeds: readonly number[];
  /** The shortest program, which is the quickest to reduce. */
  readonly example: Sighting;
  /** What became of the example. */
  report: Report;
}

function distinctFailures(sightings: readonly Sighting[]): Failure[] {
  const byCause = new Map<string, Sighting[]>();
  for (const sighting of sightings.toSorted((a, b) => a.seed - b.seed)) append(byCause, sighting.cause, sighting);
  return sortedByName(byCause).map(([cause, all]) => ({
    cause,
    seeds: all.map(({ seed }) => seed),
    example: all.reduce((best, each) => (each.lines < best.lines ? each : best)),
    report: {},
  }));
}

interface Findings {
  readonly failures: readonly Failure[];
  readonly compared: number;
  readonly without: Plan["without"];
  readonly refusals: readonly Refusal[];
}

function seedList(seeds: readonly number[]): string {
  const list = seeds.slice(0, MOST_SEEDS_SHOWN).join(", ") + (seeds.length > MOST_SEEDS_SHOWN ? ", ..." : "");
  return `${seeds.length === 1 ? "seed" : "seeds"} ${list}`;
}

function campaignText({ failures, compared, without = [], refusals }: Findings, color: boolean): string {
  const sections = failures.map(
    ({ cause, seeds, report }) => `== ${cause}: ${seedList(seeds)}\n${reportText(report, color)}\n`,
  );
  if (without.length > 0)
    sections.push(`Left out of the programs, as a compiler under test cannot take it: ${without.join(", ")}.\n`);
  if (refusals.length > 0) {
    const heading = `Not compared, as validation refuses the program: ${seedList(refusals.map(({ seed }) => seed))}`;
    sections.push(visibleLines(`${heading}. For the first, ${refusals[0].refusal}\n`));
  }
  const failing = failures.flatMap(({ seeds }) => seeds).length;
  const result =
    failures.length === 0
      ? "the results are the same"
      : `${failing} failing, from ${countOf(failures.length, "distinct cause")}`;
  return `${sections.join("")}Compared ${countOf(compared, "program")}: ${result}.\n`;
}

function campaignJson({ failures: found, compared, without, refusals }: Findings): string {
  const failures = found.map(({ cause, seeds, report }) => ({ cause, seeds, ...reportFields(report) }));
  const culprit = failures.flatMap((failure) => ("culprit" in failure ? [failure.culprit] : []))[0] ?? null;
  const ofOtherCompiler = without && { leftOut: without, refused: refusals };
  return jsonText({ same: failures.length === 0, culprit, programs: compared, ...ofOtherCompiler, failures });
}

/** Returns whether the sides gave the same results on every program. */
export async function fuzz(sides: Sides, campaign: Campaign, io: Io): Promise<boolean> {
  const { settings, signal } = sides;
  const plan = { without: await featuresNotTaken(sides), folder: campaign.folder, waves: campaign.waves };
  const refusals: Refusal[] = [];
  const pool = new Pool(campaign.jobs, settings, signal);
  const line = new ProgressLine(io.stderr);
  const sightings: Sighting[] = [];
  let failures: Failure[];
  let [compared, explained] = [0, 0];
  /** The first seed that could not be judged, and why. */
  let trouble: string | undefined;
  const attempt = (seed: number, work: () => Promise<void>): Promise<void> =>
    work().catch(({ message }: Error) => {
      trouble ??= `seed ${seed}: ${message}`;
    });
  /** Trouble with one program, such as flags that do not lower, is likely trouble with all. */
  function* seeds(): Generator<number> {
    for (let offset = 0; offset < campaign.count && trouble === undefined; offset++) yield campaign.seed + offset;
  }
  try {
    await pool.run(seeds(), async (seed, thread) => {
      await attempt(seed, async () => {
        const found = await thread.call("check", seed, plan);
        if (found && "refusal" in found) return void refusals.push(found);
        compared++;
        if (found) sightings.push(found);
      });
      line.show(`fuzzing: ${compared} of ${campaign.count} compared, ${sightings.length} failing`);
    });
    failures = distinctFailures(sightings);
    const show = (): void => line.show(`reducing: ${explained} of ${failures.length} done`);
    if (failures.length > 0) show();
    await pool.run(failures.values(), async (failure, thread) => {
      await attempt(failure.example.seed, async () => {
        failure.report = await thread.call("explain", failure.example, plan);
        explained++;
      });
      show();
    });
  } finally {
    line.clear();
    await pool.close();
  }
  const color = wantsColor(io, io.stdout);
  const findings = { failures, compared, without: plan.without, refusals: refusals.sort((a, b) => a.seed - b.seed) };
  if (compared > 0) io.stdout.write(campaign.json ? campaignJson(findings) : campaignText(findings, color));
  if (signal.aborted) failRun("interrupted", "interrupted");
  if (trouble !== undefined) fail(trouble);
  if (compared === 0) fail(`every program was refused; for the first, ${refusals[0].refusal}`);
  return failures.length === 0;
}
