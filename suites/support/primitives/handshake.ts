import { Random } from "./operands.js";
import { type Cycle, RESET } from "./trial.js";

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
 * a rest, and some after an attempt that a reset cut short. After a job's first cycle the operands are noise, and `go` is
 * held, low or noise too. Only a job that follows at once on a held `go` needs it held, and some of those are dropped.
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
  let isRepeating = false;
  const run = (job: Job, edges: number) => {
    const chance = isRepeating ? 1 : [0, 0.5, 1][random.below(3)];
    let go = 1n;
    drive({ ...job.operands, go });
    if (!unit.holdsWhileBusy) results = {};
    for (let edge = 1; edge < edges; edge++) {
      go = random.flag(chance);
      drive({ ...noise(job), go });
    }
    if (edges > 1) isRepeating = go === 1n;
  };
  const rest = (job: Job, inputs: Cycle["inputs"] = {}) => {
    drive({ ...noise(job), ...inputs });
    isRepeating = false;
  };

  for (const job of jobs) {
    if (job.latency > 1 && random.flag(isRepeating ? 0.4 : 0.1)) {
      const reset = isRepeating ? random.flag(0.3) : 1n;
      run(job, 1 + random.below(job.latency - 1));
      rest(job, { reset, go: reset });
      if (reset) results = unit.resultsAfterReset;
    }
    for (let left = random.below(3); left > 0; left--) rest(job);
    run(job, job.latency);
    results = job.results;
    done = 1n;
  }
  drive({});
  drive({});
  return cycles;
}
