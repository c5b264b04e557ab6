/**
 * The number-theoretic transform, in place, by Cooley-Tukey butterflies. The words are loaded into registers, and a row
 * of pipelined butterfly units serves every stage. The modulus is a constant, so reducing by it needs no divider.
 */
import { indexWidth } from "../builder/component.js";
import type { Builder, Component, Register, Statement } from "../builder/interface.js";
import { library } from "../builder/library.js";
import { times } from "./counting.js";
import type { Generator, Parameters } from "./generator.js";

export interface NttParameters {
  readonly input_bitwidth: number;
  readonly input_size: number;
  readonly modulus: number | bigint;
  readonly parallel_reduction?: number;
}

const [MOST_WIDTH, MOST_SIZE] = [256, 4096];
/** The cycles from a butterfly's `v` and `w` to its `u`, and to its results. */
const [PRODUCT_CYCLES, RESULT_CYCLES] = [2, 4];

/** The places of u and v, and of their factor in `phis`. */
type Butterfly = readonly [u: number, v: number, w: number];

function stagesOf(size: number): Butterfly[][] {
  return times(Math.log2(size), (stage) => {
    const half = size >> (stage + 1);
    return times(size / 2, (pair) => {
      const block = Math.floor(pair / half);
      return [pair + block * half, pair + block * half + half, 2 ** stage + block];
    });
  });
}

/**
 * A signed word modulo q, two steps later. A multiple of q is added to make the word positive. Multiplying by
 * 2^shift / q, rounded up, then gives the exact quotient, since the rounding is too small to carry into it (Barrett).
 */
function reducer(builder: Builder, width: number, modulus: bigint): Component<"in", "out"> {
  const unit = builder.component("reduce_by_modulus", { inputs: { in: width }, outputs: { out: width }, latency: 1 });
  const roundedUp = (power: number): bigint => ((1n << BigInt(power)) + modulus - 1n) / modulus;
  // The remainder fits in so many bits, so no higher ones of the quotient matter.
  const kept = (modulus - 1n).toString(2).length;
  const shift = width + 1 + kept;
  const positive = unit.register("positive", width + 1);
  const [low, quotient] = [unit.register("low", kept), unit.register("quotient", kept)];
  const divide = unit.cell("divide", library.std_const_mult(shift + kept, roundedUp(shift)));
  const multiple = unit.cell("multiple", library.std_const_mult(kept, BigInt.asUintN(kept, modulus)));
  const step = unit.staticGroup("step", 1, (group) => {
    group.write(positive, unit.ports.in.signExtend(width + 1).add(roundedUp(width - 1) * modulus));
    group.set(divide.in, positive.out.resize(shift + kept));
    group.write(quotient, divide.out.slice(shift + kept - 1, shift));
    group.write(low, positive.out.resize(kept));
  });
  unit.control(step);
  unit.set(multiple.in, quotient.out);
  unit.set(unit.ports.out, low.out.sub(multiple.out).resize(width));
  return unit;
}

/** Each cycle of `go` moves it on by one step. It takes `u` late, so that it need not keep a copy. */
function butterfly(builder: Builder, width: number, modulus: bigint): Component<"u" | "v" | "w", "sum" | "difference"> {
  const reduce = reducer(builder, width, modulus);
  const unit = builder.component("butterfly", {
    inputs: { u: width, v: width, w: width },
    outputs: { sum: width, difference: width },
    latency: 1,
  });
  const { u, v, w } = unit.ports;
  const product = unit.cell("product", library.std_mult_pipe(width));
  const [upper, lower] = [unit.cell("upper", reduce), unit.cell("lower", reduce)];
  const step = unit.staticGroup("step", 1, (group) => {
    group.set(product, { left: v, right: w, go: 1 });
    group.set(upper, { in: u.add(product.out), go: 1 });
    group.set(lower, { in: u.sub(product.out), go: 1 });
  });
  unit.control(step);
  unit.set(unit.ports.sum, upper.out);
  unit.set(unit.ports.difference, lower.out);
  return unit;
}

const sizeOf = (parameters: Parameters<keyof NttParameters>): number =>
  parameters.powerOfTwo("input_size", 2, MOST_SIZE);

export const ntt: Generator<NttParameters> = {
  name: "ntt",
  summary: "a pipeline for the number-theoretic transform",
  parameters: {
    input_bitwidth: { flags: ["-b", "--input_bitwidth"], kind: "number", meaning: "the width of a word" },
    input_size: { flags: ["-n", "--input_size"], kind: "number", meaning: "the number of words, a power of two" },
    modulus: { flags: ["-q", "--modulus"], kind: "number", meaning: "the modulus" },
    parallel_reduction: {
      flags: ["-par_red", "--parallel_reduction"],
      kind: "number",
      meaning: "use so many times fewer butterfly units, a power of two",
      isOptional: true,
    },
  },
  build(builder, parameters) {
    const width = parameters.integer("input_bitwidth", 2, MOST_WIDTH);
    const size = sizeOf(parameters);
    const help = "every result must fit in a signed word of input_bitwidth bits";
    const modulus = parameters.bigint("modulus", 2n, 1n << BigInt(width - 1), undefined, help);
    const batches = parameters.powerOfTwo("parallel_reduction", 1, size / 2, 1);

    const unitType = butterfly(builder, width, modulus);
    const main = builder.component("main");
    const [a, phis] = ["a", "phis"].map((name) => main.memory(name, width, [size], { external: true }));
    // It wraps to 0 at the end of each pass over the memories.
    const index = main.register("index", indexWidth(size));
    const words = times(size, (place) => main.register(`word_${place}`, width));
    const factors = new Map<number, Register>(
      times(size - 1, (place) => [place + 1, main.register(`phi_${place + 1}`, width)]),
    );
    const units = times(size / 2 / batches, (place) => main.cell(`butterfly_${place}`, unitType));

    const load = main.staticGroup("load", size, (group) => {
      group.write(index, index.out.add(1));
      for (const memory of [a, phis]) group.set(memory.addr0, index.out);
      for (const [place, word] of words.entries()) group.write(word, a.read_data, group.during(place));
      for (const [place, factor] of factors) group.write(factor, phis.read_data, group.during(place));
    });
    const stage = (butterflies: readonly Butterfly[], number: number): Statement =>
      main.staticGroup(`stage_${number}`, batches + RESULT_CYCLES, (group) => {
        for (const unit of units) group.set(unit.go, 1);
        for (const [pair, [u, v, w]] of butterflies.entries()) {
          const [unit, start] = [units[Math.floor(pair / batches)], pair % batches];
          group.set(unit, { v: words[v].out, w: factors.get(w)?.out }, group.during(start));
          group.set(unit.u, words[u].out, group.during(start + PRODUCT_CYCLES));
          group.write(words[u], unit.sum, group.during(start + RESULT_CYCLES));
          group.write(words[v], unit.difference, group.during(start + RESULT_CYCLES));
        }
      });
    const store = main.staticGroup("store", size, (group) => {
      group.write(index, index.out.add(1));
      group.set(a, { addr0: index.out, write_en: 1 });
      for (const [place, word] of words.entries()) group.set(a.write_data, word.out, group.during(place));
    });
    main.control(main.seq([load, stagesOf(size).map(stage), store], { static: true }));
    return builder.build();
  },
  heading(parameters) {
    const size = sizeOf(parameters);
    const columns = stagesOf(size).map((butterflies, stage) => {
      const column = [`Stage ${stage}`];
      for (const [u, v, w] of butterflies) {
        column[1 + u] = `a[${u}] + a[${v}] * phis[${w}]`;
        column[1 + v] = `a[${u}] - a[${v}] * phis[${w}]`;
      }
      return column;
    });
    const padded = [["a", ...times(size, String)], ...columns].map((column) => {
      const widest = Math.max(...column.map(({ length }) => length));
      return column.map((text) => text.padEnd(widest));
    });
    return times(size + 1, (row) => `// | ${padded.map((column) => column[row]).join(" | ")} |\n`).join("");
  },
};
