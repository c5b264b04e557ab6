import { uniformBigInt } from "pure-rand/distribution/uniformBigInt";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A weight, and what to make if it is drawn. A weight of zero or false is never drawn. */
export type Alternative<T> = readonly [weight: number | false, make: () => T];

/** Seeded choices. */
export class Random {
  private readonly source: ReturnType<typeof xoroshiro128plus>;

  constructor(seed: number) {
    this.source = xoroshiro128plus(seed);
    // Neighbouring seeds start with similar numbers.
    this.source.jump();
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return uniformInt(this.source, least, most);
  }

  chance(probability: number): boolean {
    return this.between(0, 999) < probability * 1000;
  }

  bits(width: number): bigint {
    return uniformBigInt(this.source, 0n, (1n << BigInt(width)) - 1n);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  /** Between `least` and `most` results of `make`. */
  several<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index));
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.flatMap(() => rest.splice(this.between(0, rest.length - 1), 1));
  }

  /** The items of all the lists, with each list's in their order. */
  interleaved<T>(lists: readonly (readonly T[])[]): T[] {
    const turns = this.shuffled(lists.flatMap((list, index) => list.map(() => index)));
    const taken = lists.map(() => 0);
    return turns.map((index) => lists[index][taken[index]++]);
  }

  oneOf<T>(...alternatives: readonly Alternative<T>[]): T {
    return this.pick(alternatives.flatMap(([weight, make]) => new Array<() => T>(weight || 0).fill(make)))();
  }
}
