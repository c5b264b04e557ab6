export const WIDTHS = [1, 2, 7, 32, 64, 97];

/** Each width with no fraction bits, with no integer bits, and with an odd and an even share of each. */
export const FIXED_POINT_FORMATS = WIDTHS.flatMap((width) =>
  [...new Set([0, 1, width >> 1, width - 1, width])].map((fraction) => ({ width, fraction })),
);

export function fixedPointParameters(width: number, fraction: number): number[] {
  return [width, width - fraction, fraction];
}

/** A repeatable source of inputs. */
export class Random {
  #state = 0x5eedn;

  bits(width: number): bigint {
    let value = 0n;
    for (let filled = 0; filled < width; filled += 32) {
      this.#state = BigInt.asUintN(64, this.#state * 6364136223846793005n + 1442695040888963407n);
      value = (value << 32n) | (this.#state >> 32n);
    }
    return BigInt.asUintN(width, value);
  }

  below(limit: number): number {
    return Number(this.bits(32)) % limit;
  }

  /** 1 with the given probability, otherwise 0. */
  flag(probability: number): bigint {
    return this.below(1000) < 1000 * probability ? 1n : 0n;
  }

  /** Small magnitudes of either sign are as likely as large ones. */
  operand(width: number): bigint {
    const magnitude = this.bits(this.flag(0.3) ? width : 1 + this.below(width));
    return BigInt.asUintN(width, this.flag(0.3) ? -magnitude : magnitude);
  }
}

export function edgeValues(width: number): bigint[] {
  const top = 1n << BigInt(width - 1);
  return [...new Set([0n, 1n, 2n, top - 1n, top, -1n].map((value) => BigInt.asUintN(width, value)))];
}

/** Every pair of edge values, then `count` seeded pairs. */
export function operandPairs(width: number, count: number): [bigint, bigint][] {
  const random = new Random();
  const edges = edgeValues(width);
  return [
    ...edges.flatMap((left) => edges.map((right): [bigint, bigint] => [left, right])),
    ...Array.from({ length: count }, (): [bigint, bigint] => [random.operand(width), random.operand(width)]),
  ];
}
