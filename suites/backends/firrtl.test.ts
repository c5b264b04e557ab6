/** The FIRRTL means what the program means: an evaluator of FIRRTL leaves the memories that the interpreter does. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fud2 } from "../../toolkit/commands/fud2/fud2.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { capture } from "../support/capture.js";
import { FirrtlCircuit } from "../support/firrtl-evaluator.js";

const BINARY = {
  std_add: (a, b) => a + b,
  std_sub: (a, b) => a - b,
  std_and: (a, b) => a & b,
  std_or: (a, b) => a | b,
  std_xor: (a, b) => a ^ b,
  std_lsh: (a, b) => a << b,
  std_rsh: (a, b) => a >> b,
  std_lt: (a, b) => a < b,
  std_gt: (a, b) => a > b,
  std_eq: (a, b) => a === b,
  std_neq: (a, b) => a !== b,
};

/** Outputs that are state. `next` gives the new state from the old. */
function clocked(start, next, input) {
  let state = start;
  const edge = () => {
    const after = input("reset") ? start : { ...state, ...next(state) };
    return () => {
      state = after;
    };
  };
  return { output: (port) => state[port], edge };
}

function memory(words, sizes, isSequential, input) {
  const index = () => sizes.reduce((sum, size, dimension) => sum * size + Number(input(`addr${dimension}`)), 0);
  let [done, latched] = [0n, 0n];
  const edge = () => {
    const [enabled, at, data] = [input(isSequential ? "content_en" : "write_en"), index(), input("write_data")];
    const writes = input("write_en");
    return () => {
      done = enabled;
      if (enabled && writes) words[at] = data;
      else if (enabled) latched = words[at];
    };
  };
  return { output: (port) => (port === "done" ? done : isSequential ? latched : (words[index()] ?? 0n)), edge };
}

function models(name, [, second], input) {
  if (name in BINARY) return { output: () => BigInt(BINARY[name](input("left"), input("right"))) };
  if (["std_wire", "std_slice", "std_pad"].includes(name)) return { output: () => input("in") };
  if (name === "std_const") return { output: () => BigInt(second) };
  if (name.endsWith("_mem_d1")) return memory(Array(second).fill(0n), [second], name !== "comb_mem_d1", input);
  if (name !== "std_reg" && name !== "init_one_reg") throw new Error(`no model of ${name}`);
  const next = ({ out }) => ({ done: input("write_en"), out: input("write_en") ? input("in") : out });
  return clocked({ out: BigInt(name === "init_one_reg"), done: 0n }, next, input);
}

async function output(file, ...argv) {
  const { status, stdout, stderr } = await capture(fud2, [file, "-q", ...argv], { cwd: packageRoot() });
  expect(status, stderr).toBe(0);
  return stdout;
}

const spelt = (name) => name.replaceAll("-", () => "$_").replaceAll("'", () => "$q");

async function evaluate(file, passes) {
  const circuit = new FirrtlCircuit(await output(file, "--to", "firrtl", "-s", `calyx.args=-p ${passes}`), models);
  const data = JSON.parse(readFileSync(join(packageRoot(), `${file}.data`), "utf8"));
  const memories = {};
  for (const { name, memory_type, dimension_sizes, data_width } of JSON.parse(await output(file, "--to", "yxi"))
    .memories) {
    memories[name] = data[name].data.flat(3).map((word) => BigInt.asUintN(data_width, BigInt(word)));
    const model = memory(memories[name], dimension_sizes, memory_type !== "Combinational", (port) =>
      circuit.read(spelt(`${name}_${port}`)),
    );
    for (const port of ["read_data", "done"]) circuit.drive(spelt(`${name}_${port}`), () => model.output(port));
    circuit.clock(model);
  }
  let cycle = -2;
  circuit.drive("reset", () => BigInt(cycle < 0));
  circuit.drive("go", () => BigInt(cycle >= 0));
  for (; cycle < 0 || (cycle < 2000 && !circuit.read("done")); ) {
    circuit.step();
    cycle++;
  }
  return Object.fromEntries(Object.entries(memories).map(([name, words]) => [name, words.map(Number)]));
}

const PROGRAMS = [
  ..."awkward-names comb-components guard-operators if-else-chain memory-kinds ref-three-deep static-inside-dynamic sync-handoff while-gcd"
    .split(" ")
    .map((name) => `correctness/${name}`),
  "timing/wide-condition",
  "backends/firrtl/machine",
];

test.each(PROGRAMS.flatMap((name) => ["all", "no-opt"].map((passes) => [name, passes])))(
  "%s, %s",
  async (name, passes) => {
    const file = `suites/${name}.futil`;
    const interpreted = JSON.parse(
      await output(file, "--to", "dat", "--through", "cider", "-s", `sim.data=${file}.data`),
    );
    const expected = Object.fromEntries(Object.entries(interpreted).map(([memory, words]) => [memory, words.flat(3)]));
    expect(await evaluate(file, passes)).toEqual(expected);
  },
);
