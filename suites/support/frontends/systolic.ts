import { generateSystolic, type SystolicParameters } from "../../../toolkit/frontends/index.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { range, type Trial } from "./trial.js";

const signed = (word: bigint): bigint => BigInt.asIntN(32, word);
const product = (left: bigint, right: bigint): bigint => (signed(left) * signed(right)) >> 16n;

export function dotProduct(row: readonly bigint[], column: readonly bigint[], post?: string): bigint {
  const sum = signed(row.reduce((total, word, k) => total + product(word, column[k]), 0n));
  return BigInt.asUintN(32, sum >= 0n || !post ? sum : post === "leaky-relu" ? product(sum, 655n) : 0n);
}

export function systolicTrial(random: Random, given: Partial<SystolicParameters> = {}): Trial {
  const depth = given.top_depth ?? random.between(1, 9);
  const parameters: SystolicParameters = {
    top_length: random.between(1, 5),
    left_length: random.between(1, 5),
    top_depth: depth,
    left_depth: depth,
    post_op: random.pick([undefined, "relu", "relu-dynamic", "leaky-relu"] as const),
    static: random.chance(0.5),
    ...given,
  };
  // Small numbers as in real use, or any at all, so that sums wrap.
  const bits = random.pick([20, 32]);
  const lines = (count: number): bigint[][] =>
    range(count).map(() => range(depth).map(() => BigInt.asUintN(32, BigInt.asIntN(bits, random.bits(bits)))));
  const [rows, columns] = [lines(parameters.left_length), lines(parameters.top_length)];
  const named = (stem: string, lists: bigint[][]): Record<string, bigint[]> =>
    Object.fromEntries(lists.map((words, index) => [`${stem}${index}`, words]));
  return {
    title: JSON.stringify(parameters),
    program: generateSystolic(parameters),
    inputs: { ...named("l", rows), ...named("t", columns) },
    outputs: named(
      "out_mem_",
      rows.map((row) => columns.map((column) => dotProduct(row, column, parameters.post_op))),
    ),
  };
}
