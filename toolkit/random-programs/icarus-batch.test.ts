import { expect, test } from "vitest";
import { BUILT_IN, compile, emitVerilog, planSteps } from "../../compiler/index.js";
import { packageRoot } from "../../compiler/package-root.js";
import { icarus } from "../simulators/icarus.js";
import { generateProgram } from "./generate-program.js";
import { runBatch } from "./icarus-batch.js";

function design(seed, cycleLimit = 10_000) {
  const { text, data } = generateProgram(seed, { size: 3, callees: 2 });
  const steps = planSteps(BUILT_IN, { passes: ["no-opt"] });
  const program = compile({ name: "random.futil", text }, steps, { cwd: packageRoot() });
  return { program, verilog: emitVerilog(program), data, cycleLimit };
}

test("designs in a batch give what they give alone, and one that does not finish gives nothing", async () => {
  const { env } = process;
  const [first, second] = [design(1), design(2)];
  const alone = async (each) => (await icarus.run(each, { env, data: each.data })).memories;
  expect(await runBatch([first, design(3, 1), second], env)).toEqual([
    await alone(first),
    undefined,
    await alone(second),
  ]);
});
