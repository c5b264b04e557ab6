/** Checks random programs against the passes under test, in a process of its own, since a mutant may hang or crash. */
import { createHash } from "node:crypto";
import type { CoverageMapData } from "istanbul-lib-coverage";
import { printProgram } from "../../../compiler/ir/print.js";
import type { Program } from "../../../compiler/ir/program.js";
import { calmJit } from "../../../toolkit/host/command/calm-jit.js";
import type { RandomProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import { type CheckOptions, checkPrograms } from "../fuzz/check-programs.js";
import { UNDER_TEST } from "./passes-under-test.js";

/** A program, with what the interpreter made of its source and of each stage, by a digest of their text. */
export interface Trial {
  readonly program: RandomProgram;
  readonly throughIcarus: boolean;
  readonly known: Map<string, unknown>;
}

export type Request = { readonly kind: "baseline" | "mutant"; readonly trial: Trial } | { readonly kind: "coverage" };

export interface Reply {
  readonly problem?: string;
  readonly known?: Trial["known"];
  readonly coverage?: CoverageMapData;
}

async function firstProblem({ program, known }: Trial, options: Partial<CheckOptions>): Promise<string | undefined> {
  const remember = async <Result>(role: string, stage: Program, run: () => Promise<Result>): Promise<Result> => {
    const key = createHash("sha1").update(role).update(printProgram(stage)).digest("base64");
    if (!known.has(key)) known.set(key, await run());
    return known.get(key) as Result;
  };
  try {
    for await (const { stage, problem } of checkPrograms([program], { env: process.env, remember, ...options }))
      return `${stage}: ${problem.split("\n")[0]}`;
    return undefined;
  } catch (crash) {
    return `the check crashed: ${crash}`;
  }
}

/** Icarus is slow, so it runs only where the mutant has changed some stage, and then must pass without the mutant. */
async function tryMutant(trial: Trial): Promise<string | undefined> {
  const stagesKnown = trial.known.size;
  const problem = await firstProblem(trial, { registry: UNDER_TEST });
  if (problem || !trial.throughIcarus || trial.known.size === stagesKnown) return problem;
  const inHardware = await firstProblem(trial, { registry: UNDER_TEST, throughIcarus: true });
  return inHardware && !(await firstProblem(trial, { throughIcarus: true })) ? inHardware : undefined;
}

async function answer(request: Request): Promise<Reply> {
  if (request.kind === "coverage") return { coverage: Reflect.get(globalThis, "__coverage__") };
  const { kind, trial } = request;
  if (kind === "mutant") return { problem: await tryMutant(trial) };
  return { problem: await firstProblem(trial, { registry: UNDER_TEST }), known: trial.known };
}

calmJit();
process.on("message", async (request: Request) => process.send?.(await answer(request)));
process.send?.({});
