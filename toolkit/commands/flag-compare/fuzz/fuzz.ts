/** Compares the sides on generated programs, and explains each distinct failure once. */
import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { append } from "../../../../compiler/ir/collections.js";
import { type Io, wantsColor } from "../../../host/command/io.js";
import { failRun } from "../../../host/processes/run-failure.js";
import { sortedByName } from "../../../simulation/data-format/memories.js";
import { jsonText, reportFields } from "../report/json.js";
import { ProgressLine } from "../report/progress-line.js";
import type { Report } from "../report/report.js";
import { reportText } from "../report/text.js";
import type { Sides } from "../sides.js";
import { Pool } from "./pool.js";
import type { Sighting } from "./tasks.js";

const MOST_SEEDS_SHOWN = 10;

export interface Campaign {
  readonly count: number;
  readonly seed: number;
  readonly jobs: number;
  readonly folder: string;
  readonly json?: boolean;
}

interface Failure {
  readonly cause: string;
  readonly seeds: readonly number[];
  /** The shortest program, which is the quickest to reduce. */
  readonly example: Sighting;
}

function distinctFailures(sightings: readonly Sighting[]): Failure[] {
  const byCause = new Map<string, Sighting[]>();
  for (const sighting of sightings.toSorted((a, b) => a.seed - b.seed)) append(byCause, sighting.cause, sighting);
  return sortedByName(byCause).map(([cause, all]) => ({
    cause,
    seeds: all.map(({ seed }) => seed),
    example: all.reduce((best, each) => (each.lines < best.lines ? each : best)),
  }));
}

class Fuzzer {
  compared = 0;
  readonly sightings: Sighting[] = [];
  readonly reports = new Map<number, Report>();
  /** The first seed that could not be judged, and why. */
  trouble?: string;

  constructor(
    private readonly pool: Pool,
    private readonly campaign: Campaign,
    private readonly line: ProgressLine,
  ) {}

  async run(): Promise<void> {
    const { count, folder } = this.campaign;
    await this.pool.run(this.seeds(), async (seed, thread) => {
      await this.attempt(seed, async () => {
        const sighting = await thread.call("check", seed);
        this.compared++;
        if (sighting) this.sightings.push(sighting);
      });
      this.line.show(`fuzzing: ${this.compared} of ${count} compared, ${this.sightings.length} failing`);
    });
    const examples = distinctFailures(this.sightings).map(({ example }) => example);
    const show = (): void => this.line.show(`reducing: ${this.reports.size} of ${examples.length} done`);
    if (examples.length > 0) show();
    await this.pool.run(examples.values(), async (example, thread) => {
      const { seed } = example;
      await this.attempt(seed, async () => this.reports.set(seed, await thread.call("explain", example, folder)));
      show();
    });
  }

  private async attempt(seed: number, work: () => Promise<unknown>): Promise<void> {
    await work().catch(({ message }: Error) => {
      this.trouble ??= `seed ${seed}: ${message}`;
    });
  }

  /** Trouble with one program, such as flags that do not lower, is likely trouble with all. */
  private *seeds(): Generator<number> {
    const { seed, count } = this.campaign;
    for (let offset = 0; offset < count && this.trouble === undefined; offset++) yield seed + offset;
  }
}

function campaignText({ compared, sightings, reports }: Fuzzer, color: boolean): string {
  const failures = distinctFailures(sightings);
  const sections = failures.map(({ cause, seeds, example }) => {
    const list = seeds.slice(0, MOST_SEEDS_SHOWN).join(", ") + (seeds.length > MOST_SEEDS_SHOWN ? ", ..." : "");
    const heading = `== ${cause}: ${seeds.length === 1 ? "seed" : "seeds"} ${list}\n`;
    return `${heading}${reportText(reports.get(example.seed) ?? {}, color)}\n`;
  });
  const result =
    failures.length === 0
      ? "the results are the same"
      : `${sightings.length} failing, from ${countOf(failures.length, "distinct cause")}`;
  return `${sections.join("")}Compared ${countOf(compared, "program")}: ${result}.\n`;
}

function campaignJson({ compared, sightings, reports }: Fuzzer): string {
  const failures = distinctFailures(sightings).map(({ cause, seeds, example }) => ({
    cause,
    seeds,
    ...reportFields(reports.get(example.seed) ?? {}),
  }));
  const culprit = failures.flatMap((failure) => ("culprit" in failure ? [failure.culprit] : []))[0] ?? null;
  return jsonText({ same: failures.length === 0, culprit, programs: compared, failures });
}

/** Returns whether the sides gave the same results on every program. */
export async function fuzz({ settings, signal }: Sides, campaign: Campaign, io: Io): Promise<boolean> {
  const pool = new Pool(campaign.jobs, settings, signal);
  const line = new ProgressLine(io.stderr);
  const fuzzer = new Fuzzer(pool, campaign, line);
  try {
    await fuzzer.run();
  } finally {
    line.clear();
    await pool.close();
  }
  if (fuzzer.compared > 0)
    io.stdout.write(campaign.json ? campaignJson(fuzzer) : campaignText(fuzzer, wantsColor(io, io.stdout)));
  if (signal.aborted) failRun("interrupted", "interrupted");
  if (fuzzer.trouble !== undefined) fail(fuzzer.trouble);
  return fuzzer.sightings.length === 0;
}
