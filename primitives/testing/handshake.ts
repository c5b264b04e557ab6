import { Random } from "./operands.js";
import { type Cycle, RESET } from "./trials.js";

export interface Job {
  readonly operands: Readonly<Record<string, bigint>>;
  readonly results: Cycle["outputs"];
  readonly latency: number;
}

export interface Unit {
  readonly width: number;
  readonly resultsAfterReset: Cycle["outputs"];
  /** Whether the last results stay on the outputs during the next job. */
  readonly holdsWhileBusy: boolean;
}

/**
 * The cycles of a go/done unit that runs `jobs` in order. Some start in the `done` cycle of the one before, some after
 * a rest, and some after an attempt that a low `go` or a reset cut short. Operands are noise after a job's first cycle.
 */
export function handshakeCycles(unit: Unit, jobs: readonly Job[]): Cycle[] {
  const random = new Random();
  const cycles = [RESET];
  let results = unit.resultsAfterReset;
  let done = 0n;
  const drive = (inputs: Cycle["inputs"]) => {
    cycles.push({ inputs, outputs: { ...results, done } });
    done = 0n;
  };
  const noise = (job: Job) =>
    Object.fromEntries(Object.keys(job.operands).map((port) => [port, random.bits(unit.width)]));
  const run = (job: Job, edges: number) => {
    drive({ ...job.operands, go: 1n });
    if (!unit.holdsWhileBusy) results = {};
    for (let edge = 1; edge < edges; edge++) drive({ ...noise(job), go: 1n });
  };

  for (const job of jobs) {
    if (job.latency > 1 && random.flag(0.15)) {
      run(job, 1 + random.below(job.latency - 1));
      const reset = random.flag(0.5);
      drive({ ...noise(job), reset, go: reset });
      if (reset) results = unit.resultsAfterReset;
    }
    for (let rest = random.below(3); rest > 0; rest--) drive(noise(job));
    run(job, job.latency);
    results = job.results;
    done = 1n;
  }
  drive({});
  drive({});
  return cycles;
}
