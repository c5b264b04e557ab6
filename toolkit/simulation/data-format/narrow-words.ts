/** Words as bigints and as numbers, a whole memory at a time. One by one, that would take a tenth of a long run. */

/** Which half of a 64-bit word holds its low bits on this machine. */
const LOW_HALF = new Uint32Array(BigUint64Array.of(1n).buffer).indexOf(1);

/** A power of two. */
const REMEMBERED = 1024;

/** The lowest bits of each word, of which there may be at most 32. */
export function narrowWords(words: readonly bigint[], width: number): Uint32Array {
  const [halves, mask] = [new Uint32Array(new BigUint64Array(words).buffer), 2 ** width - 1];
  const narrow = new Uint32Array(words.length);
  for (let index = 0; index < narrow.length; index++) narrow[index] = halves[2 * index + LOW_HALF] & mask;
  return narrow;
}

/** Each integer as a word of this width. Memories repeat their values, so equal ones mostly share a bigint. */
export function wordsOfIntegers(integers: ArrayLike<number>, width: number): bigint[] {
  const words = new Array<bigint>(integers.length).fill(0n);
  const slots = Math.min(REMEMBERED, 2 ** (32 - Math.clz32(integers.length)));
  const [seen, made] = [new Float64Array(slots), new Array<bigint>(slots).fill(0n)];
  for (let index = 0; index < words.length; index++) {
    const value = integers[index];
    const slot = value & (slots - 1);
    if (seen[slot] !== value) {
      seen[slot] = value;
      made[slot] = value < 0 ? BigInt.asUintN(width, BigInt(value)) : BigInt(value);
    }
    words[index] = made[slot];
  }
  return words;
}
