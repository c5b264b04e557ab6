import { BUILT_IN, planSteps, runSteps } from "../../../toolkit/host/index.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import type { Simulator } from "../../../toolkit/simulation/simulators/simulator.js";
import { expTrial } from "./exp.js";
import { mrxlTrial } from "./mrxl.js";
import { nttTrial } from "./ntt.js";
import { queueTrial } from "./queues.js";
import { systolicTrial } from "./systolic.js";
import { assertResult, dataOf, type Trial } from "./trial.js";

/** For each front end, what draws its sizes and its data. */
export const DRAWS: Readonly<Record<string, (random: Random) => Trial>> = {
  mrxl: mrxlTrial,
  systolic: systolicTrial,
  ntt: nttTrial,
  exp: expTrial,
  queue: queueTrial,
};

/** Runs a trial after the passes of `alias`, asserts its result and gives its cycles. A warning fails it too. */
export async function runTrial(trial: Trial, alias: string, simulator: Simulator): Promise<number> {
  const onWarning = ({ message }: { readonly message: string }): never => {
    throw new Error(`${trial.title}: ${message}`);
  };
  const program = runSteps(trial.program, planSteps(BUILT_IN, { passes: [alias] }), { cwd: "/", onWarning });
  const { cycles, memories } = await simulator.run(
    { program },
    { env: process.env, data: dataOf(trial), cycleLimit: 1e6, onWarning },
  );
  assertResult(trial, memories);
  return cycles;
}
