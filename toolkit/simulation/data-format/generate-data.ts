/** Makes up contents for memories. */
import { uniformBigInt } from "pure-rand/distribution/uniformBigInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { type Fraction, floatBits } from "../../../compiler/ir/ieee754.js";
import { excessOfData } from "./data-limits.js";
import { floatValue, NAMED_FLOATS } from "./floats.js";
import type { Data, Memory, MemoryShapes } from "./memories.js";
import { describeFormat, isFloatWidth, limitsOf, type NumberFormat, unsignedFormat } from "./number-format.js";

/** Both ends are included. */
export interface ValueRange {
  readonly least: Fraction;
  readonly most: Fraction;
}

export interface GenerateOptions {
  /** `edges` draws from the values where arithmetic tends to break: 0, 1, the extremes and all ones. */
  readonly values: "zeros" | "random" | "edges";
  /** From 0 to 2^32 - 1. The same seed gives the same data. */
  readonly seed?: number;
  /** By memory, each of that memory's width. Any other memory is unsigned. */
  readonly formats?: ReadonlyMap<string, NumberFormat>;
  /** By memory. A range is narrowed to what the format holds. */
  readonly ranges?: ReadonlyMap<string, ValueRange>;
}

type Draw = (least: bigint, most: bigint) => bigint;

/** The words that one memory may hold. */
interface Domain {
  readonly edges: readonly bigint[];
  random(draw: Draw): bigint;
}

const ONE: Fraction = { isNegative: false, numerator: 1n, denominator: 1n };
const UNIT_RANGE: ValueRange = { least: { ...ONE, isNegative: true }, most: ONE };
const FLOAT_STEPS = 2n ** 53n;

function signedNumerator({ isNegative, numerator }: Fraction): bigint {
  return isNegative ? -numerator : numerator;
}

function floorOf(numerator: bigint, denominator: bigint): bigint {
  return numerator / denominator - (numerator % denominator < 0n ? 1n : 0n);
}

function integerDomain(format: NumberFormat, range?: ValueRange): Domain | undefined {
  const shift = BigInt(format.fractionBits);
  let { least, most } = limitsOf(format);
  if (range) {
    const low = -floorOf(-signedNumerator(range.least) << shift, range.least.denominator);
    const high = floorOf(signedNumerator(range.most) << shift, range.most.denominator);
    if (low > least) least = low;
    if (high < most) most = high;
  }
  if (least > most) return undefined;
  const edges = [0n, 1n, -1n, 1n << shift, least, most].filter((units) => units >= least && units <= most);
  return {
    edges: edges.map((units) => BigInt.asUintN(format.width, units)),
    random: (draw) => BigInt.asUintN(format.width, draw(least, most)),
  };
}

function floatDomain(width: 32 | 64, range?: ValueRange): Domain | undefined {
  const sign = 1n << BigInt(width - 1);
  const largest = (NAMED_FLOATS[width].get("Infinity") ?? sign) - 1n;
  const { least, most } = range ?? UNIT_RANGE;
  const finite = (word: bigint): bigint => ((word & ~sign) > largest ? (word & sign) | largest : word);
  const ends = [least, most].map((end) => floatBits(end, width));
  const [low, high] = ends.map((word) => floatValue(word, width));
  if (low === Number.POSITIVE_INFINITY || high === Number.NEGATIVE_INFINITY) return undefined;
  const one = floatBits(ONE, width);
  const leastNormal = width === 32 ? 1n << 23n : 1n << 52n;
  const infinity = largest + 1n;
  const small = [0n, 1n, leastNormal - 1n, leastNormal, one - 1n, one, one + 1n].flatMap((word) => [word, sign | word]);
  // Then a signaling NaN, the usual quiet one, and the word of all ones.
  const large = [
    largest,
    sign | largest,
    infinity,
    sign | infinity,
    infinity + 1n,
    infinity + leastNormal / 2n,
    2n * sign - 1n,
  ];
  const inRange = small.filter((word) => floatValue(word, width) >= low && floatValue(word, width) <= high);
  return {
    edges: range ? [...inRange, ...ends.map(finite)] : [...small, ...large],
    random(draw) {
      const step = draw(0n, FLOAT_STEPS);
      const sum =
        signedNumerator(least) * most.denominator * (FLOAT_STEPS - step) +
        signedNumerator(most) * least.denominator * step;
      const denominator = least.denominator * most.denominator * FLOAT_STEPS;
      return finite(floatBits({ isNegative: sum < 0n, numerator: sum < 0n ? -sum : sum, denominator }, width));
    },
  };
}

/** Every edge value once before any comes again, so that a small memory misses as few as it can. */
function dealEdges(edges: readonly bigint[], draw: Draw): () => bigint {
  let deck: bigint[] = [];
  return () => {
    if (deck.length === 0) deck = [...new Set(edges)];
    return deck.splice(Number(draw(0n, BigInt(deck.length - 1))), 1)[0];
  };
}

export function generateData(shapes: MemoryShapes, { values, seed = 0, formats, ranges }: GenerateOptions): Data {
  const excess = excessOfData(shapes.values());
  if (excess) fail(excess);
  const generator = xoroshiro128plus(seed | 0);
  // Close seeds start in close states, which a jump takes far apart.
  generator.jump();
  const draw: Draw = (least, most) => uniformBigInt(generator, least, most);
  const data = new Map<string, Memory<bigint>>();
  for (const [name, { width, sizes, words }] of shapes) {
    const [format, range] = [formats?.get(name) ?? unsignedFormat(width), ranges?.get(name)];
    const domain =
      format.type === "ieee754_float" && isFloatWidth(width) ? floatDomain(width, range) : integerDomain(format, range);
    if (!domain) {
      const help = "widen the range, or give the memory another format";
      fail(`no value in the range fits ${name}, which holds ${describeFormat(format)}`, undefined, { help });
    }
    const next = { zeros: () => 0n, random: () => domain.random(draw), edges: dealEdges(domain.edges, draw) }[values];
    data.set(name, { format, sizes, words: Array.from({ length: words }, next) });
  }
  return data;
}
