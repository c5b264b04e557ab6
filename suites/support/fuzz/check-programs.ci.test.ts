/** The check can find faults: each test spoils the output of one pass, which must then get the blame. */
import { expect, test } from "vitest";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, printProgram } from "../../../toolkit/host/index.js";
import { generateProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import { checkPrograms } from "./check-programs.js";

function* seeds(count) {
  for (let seed = 0; seed < count; seed++) yield generateProgram(seed);
}

function wrapping(name, wrap) {
  const pass = BUILT_IN.passes.get(name);
  const run = (program, context) => wrap(program, (input) => pass.run(input, context));
  return { ...BUILT_IN, passes: new Map(BUILT_IN.passes).set(name, { ...pass, run }) };
}

function mapComponents(program, change) {
  return { ...program, components: new Map([...program.components].map(([name, each]) => [name, change(each)])) };
}

/** Edits the text of what a pass made, when it made anything. */
const editing = (pattern, replacement) => (program, run) => {
  const after = run(program);
  if (after === program) return after;
  const text = printProgram(after).replace(pattern, replacement);
  // The text of a machine's primitive does not say which block it stands for.
  return { ...compile({ name: "spoilt.futil", text }, [], { cwd: packageRoot() }), primitives: after.primitives };
};

/** Hides the continuous assignments from a pass. */
const blindToWires = (program, run) =>
  mapComponents(run(mapComponents(program, (each) => ({ ...each, continuous: [] }))), (each) => ({
    ...each,
    continuous: program.components.get(each.name).continuous,
  }));

async function firstFinding(options) {
  for await (const finding of checkPrograms(seeds(60), { env: process.env, ...options })) return finding;
}

test.each([
  ["dead-assign-removal", "overlooks continuous assignments", blindToWires],
  ["static-promotion", "drops a negation from a guard", editing(/= !/g, "= ")],
  ["inline", "copies a cell with the wrong type", editing(/= std_xor\(/, "= std_or(")],
  ["cell-share", "takes a subtracter for an adder", editing(/= std_sub\(/, "= std_add(")],
  ["static-inline", "starts an interval late", editing(/%\[0:3\]/g, "%[2:3]")],
  ["tdcc", "never raises done", editing(/^ *done = .*;$/m, "done = 1'd0;")],
])("%s is blamed when it %s", async (name, _, wrap) => {
  const finding = await firstFinding({ registry: wrapping(name, wrap) });
  expect(finding?.stage).toBe(name);
});

test("a pass that crashes is blamed", async () => {
  const registry = wrapping("comb-prop", () => {
    throw new Error("planted");
  });
  expect(await firstFinding({ registry })).toMatchObject({
    stage: "comb-prop",
    problem: expect.stringContaining("planted"),
  });
});

test("a fault that only hardware shows is found by Icarus", async () => {
  // The interpreter has no reset wire to miss.
  const registry = wrapping("reset-insertion", editing(/\.reset = reset;/g, ".reset = 1'd0;"));
  expect(await firstFinding({ registry, throughIcarus: true })).toMatchObject({ seed: 0, stage: "icarus" });
});

test("the quick check blames the same pass", async () => {
  const registry = wrapping("static-promotion", editing(/= !/g, "= "));
  expect(await firstFinding({ registry, quick: true })).toMatchObject({ stage: "static-promotion" });
});
