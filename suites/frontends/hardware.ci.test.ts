/** The front ends' Verilog against their models, on other seeds than models.test.ts has. */
import { test } from "vitest";
import { Random } from "../../toolkit/simulation/random-programs/random.js";
import { icarus } from "../../toolkit/simulation/simulators/icarus.js";
import { DRAWS, runTrial } from "../support/frontends/properties.js";
import { range } from "../support/frontends/trial.js";

const SEEDS = Number(process.env.TEST_FRONTEND_SEEDS ?? 6);

test.each(Object.keys(DRAWS))("%s agrees with its model under Icarus", async (name) => {
  for (const seed of range(SEEDS))
    await runTrial(DRAWS[name](new Random(1000 + seed)), seed % 3 ? "all" : "no-opt", icarus);
});
