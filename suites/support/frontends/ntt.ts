import { generateNtt } from "../../../toolkit/frontends/index.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { range, type Trial } from "./trial.js";

function transform(
  words: readonly bigint[],
  phis: readonly bigint[],
  block: number,
  width: number,
  q: bigint,
): bigint[] {
  if (words.length === 1) return [...words];
  const half = words.length / 2;
  const side = (sign: bigint): bigint[] =>
    range(half).map((j) => ((BigInt.asIntN(width, words[j] + sign * words[half + j] * phis[block]) % q) + q) % q);
  return [...transform(side(1n), phis, 2 * block, width, q), ...transform(side(-1n), phis, 2 * block + 1, width, q)];
}

/** Any width, modulus and words, so that products wrap and go negative. */
export function nttTrial(random: Random): Trial {
  const [width, stages] = [random.pick([2, 3, 8, 17, 32, 64, 70]), random.between(1, 4)];
  const most = 1n << BigInt(width - 1);
  const modulus = random.pick([
    2n,
    most,
    (most - 1n) | 2n,
    ...range(3).map(() => random.bits(random.between(1, width - 1)) | 2n),
  ]);
  const parameters = {
    input_bitwidth: width,
    input_size: 2 ** stages,
    modulus: modulus > most ? most : modulus,
    parallel_reduction: 2 ** random.between(0, stages - 1),
  };
  const word = (): bigint =>
    random.chance(0.8) ? random.bits(width) : random.pick([0n, 1n, most, most - 1n, 2n * most - 1n]);
  const [a, phis] = range(2).map(() => range(2 ** stages).map(word));
  return {
    title: Object.entries(parameters).join(" "),
    program: generateNtt(parameters),
    inputs: { a, phis },
    outputs: { a: transform(a, phis, 1, width, parameters.modulus) },
  };
}

/** A true transform of up to 256 words, judged by its definition as a sum and not by stages. */
export function trueNttTrial(random: Random, size: number, parallel_reduction = 1): Trial {
  // 17 generates the numbers modulo this prime, and 512 divides their count.
  const q = 7681;
  const powerOf = (base: number, power: number): number => Number(BigInt(base) ** BigInt(power) % BigInt(q));
  const psi = powerOf(17, (q - 1) / (2 * size));
  const powers = range(2 * size).map((power) => BigInt(powerOf(psi, power)));
  const reversed = (index: number): number =>
    Number.parseInt([...(size + index).toString(2).slice(1)].reverse().join(""), 2);
  const a = range(size).map(() => BigInt(random.between(0, q - 1)));
  const sum = (k: number): bigint =>
    a.reduce((total, word, j) => total + word * powers[((2 * reversed(k) + 1) * j) % (2 * size)], 0n);
  return {
    title: `a transform of ${size} words`,
    program: generateNtt({ input_bitwidth: 32, input_size: size, modulus: q, parallel_reduction }),
    inputs: { a, phis: range(size).map((index) => powers[reversed(index)]) },
    outputs: { a: range(size).map((k) => sum(k) % BigInt(q)) },
  };
}
