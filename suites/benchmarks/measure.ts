/** Benchmarks report ratios between things timed in the same run, so that they mean the same on any machine. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "../../toolkit/host/files/package-root.js";

export interface Figure {
  readonly name: string;
  readonly value: number;
  /** `x` for a ratio. */
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number;
  /** The times behind it. */
  readonly detail?: string;
}

export interface Benchmark {
  readonly name: string;
  /** `folder` is empty, and is removed afterward. */
  run(folder: string): AsyncGenerator<Figure>;
}

/** Extra certificates double Node's start-up, and have nothing to do with what is measured. */
export const QUIET_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function commandPath(name: string): string {
  return join(packageRoot(), "dist", "bin", `${name}.js`);
}

/** Runs a command that must succeed, and returns what it printed. */
export function execute(command: readonly string[], cwd: string, input?: string): string {
  const { status, stdout, stderr, error } = spawnSync(command[0], command.slice(1), {
    cwd,
    input,
    env: QUIET_ENV,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 0)
    throw new Error(`${command.join(" ")} failed: ${error?.message ?? (stderr || stdout).slice(0, 2000)}`);
  return stdout;
}

/** The quickest of several runs, in milliseconds: the one that the rest of the machine disturbed least. */
export async function fastest(runs: number, action: () => unknown): Promise<number> {
  let best = Number.POSITIVE_INFINITY;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await action();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

/** The same for two actions, which take turns, so that a slow spell of the machine falls on both. */
export async function fastestInTurns(runs: number, first: () => unknown, second: () => unknown): Promise<number[]> {
  const best = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let run = 0; run < runs; run++)
    for (const [index, action] of [first, second].entries())
      best[index] = Math.min(best[index], await fastest(1, action));
  return best;
}

export function ratio(name: string, first: number, second: number, target: Pick<Figure, "atLeast" | "atMost">): Figure {
  return {
    name,
    value: first / second,
    unit: "x",
    detail: `${first.toFixed(0)} ms / ${second.toFixed(0)} ms`,
    ...target,
  };
}
