/** Each front end against its model, on sizes and data that a seed draws. */
import { expect, test } from "vitest";
import { loadMrxl } from "../../compiler/frontends/mrxl/check.js";
import { runMrxl, wrapping } from "../../compiler/frontends/mrxl/interpret.js";
import { interpret } from "../../toolkit/builder/index.js";
import { generateExp, generateSystolic } from "../../toolkit/frontends/index.js";
import { compile, printProgram } from "../../toolkit/host/index.js";
import { Random } from "../../toolkit/simulation/random-programs/random.js";
import { interpreter } from "../../toolkit/simulation/simulators/interpreter.js";
import { mrxlTrial } from "../support/frontends/mrxl.js";
import { trueNttTrial } from "../support/frontends/ntt.js";
import { DRAWS, runTrial } from "../support/frontends/properties.js";
import { QUEUE_MODELS, queueTrial } from "../support/frontends/queues.js";
import { dotProduct, systolicTrial } from "../support/frontends/systolic.js";
import { range } from "../support/frontends/trial.js";

const SEEDS = Number(process.env.TEST_FRONTEND_SEEDS ?? 4);

test.each(Object.keys(DRAWS))("%s agrees with its model, as it is written and once it is compiled", async (name) => {
  for (const seed of range(SEEDS)) {
    const trial = DRAWS[name](new Random(seed));
    await runTrial(trial, "validate", interpreter({ check: seed % 8 === 2 }));
    if (seed % 8 === 0) await runTrial(trial, "all", interpreter());
  }
});

test("every named queue follows its policy", async () => {
  for (const [seed, policy] of Object.keys(QUEUE_MODELS).entries()) {
    const trial = queueTrial(new Random(seed), { policy, commands: 150, keepgoing: true, capacity: undefined });
    await runTrial(trial, "none", interpreter());
  }
});

test("with true roots of unity, the NTT is the sum that defines it", async () => {
  expect(await runTrial(trueNttTrial(new Random(1), 16), "none", interpreter())).toBeLessThan(60);
});

test("MrXL's interpreter agrees with the model in the hardware's arithmetic", () => {
  for (const seed of range(12)) {
    const { title, flat } = mrxlTrial(new Random(seed));
    const outputs = runMrxl(loadMrxl({ name: "random.mrxl", text: title }), new Map(Object.entries(flat[0])), wrapping);
    expect(Object.fromEntries(outputs), title).toEqual(flat[1]);
  }
});

test("an array that is not fixed can be called again, with less depth", async () => {
  const shape = { top_length: 3, left_length: 2, top_depth: 5, left_depth: 5, post_op: "leaky-relu", static: false };
  const { inputs } = systolicTrial(new Random(3), shape);
  const text = printProgram(generateSystolic(shape), "file").replace(
    /invoke array[^;]*;/,
    (call) => call + call.replace("'d5", "'d2"),
  );
  const { memories } = await interpret(compile({ name: "twice.futil", text }, [], { cwd: "/" }), inputs);
  expect(memories.out_mem_1.map(BigInt)).toEqual(
    range(3).map((c) => dotProduct(inputs.l1.slice(0, 2), inputs[`t${c}`], "leaky-relu")),
  );
});

test.each([
  ["e", true, { x: 1n << 120n }, "2718281828459045235360287471352662"],
  ["the root of 2", false, { x: 1n << 119n, b: 2n << 120n }, "1414213562373095048801688724209698"],
])("at 128 bits, %s is right far past what a double holds", async (_, base_is_e, { x, b }, digits) => {
  const program = generateExp({ degree: 64, width: 128, int_width: 8, is_signed: false, base_is_e });
  const { memories } = await interpret(program, { x: [x], ...(b && { b: [b] }) });
  expect(String((memories.ret[0] * 10n ** 33n) >> 120n)).toBe(digits);
});
