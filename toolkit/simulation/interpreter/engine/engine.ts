/** What the generated statements work on, and what runs them. */
import type { Netlist, Values, Words } from "../netlist.js";

/** Signals or actions in one generated function, which is small enough for the JIT and has one word of bits. */
export const CHUNK = 30;

/** Generated statements reach each of these by its name. */
export interface Memory {
  /** Narrow and wide values by signal, now and for the next cycle. */
  readonly v: Uint32Array;
  readonly w: bigint[];
  readonly nv: Uint32Array;
  readonly nw: bigint[];
  /** The dirty bits of the signals that need working out, and of the actions that need running. */
  readonly d: Int32Array;
  readonly e: Int32Array;
  /** The bits of the gated readers whose gate is high. The others are zero whatever they read, so they are not woken. */
  readonly open: Int32Array;
  /** One word, which is set when a signal has woken one that comes before it. */
  readonly again: Int32Array;
  /** The tables of large fans. */
  readonly tables: readonly Int32Array[];
  readonly memories: Words[];
  readonly models: Netlist["models"];
  readonly values: Values & { cycle: number };
  /** The ports to look at once the cycle has settled, for a conflict or a loop. */
  readonly suspects: number[];
}

/**
 * JavaScript statements for each bit of `d` and of `e`. In them `m` holds the word of bits that is being worked through,
 * `x` and `y` a narrow and a wide result, and `n` a count of drivers.
 */
export interface Statements {
  readonly updates: readonly string[];
  readonly edges: readonly string[];
}

/** `update` and `edge` run and clear the statements whose bits are set, in order, and say whether there was one. */
export interface Engine {
  update(): boolean | number;
  edge(): boolean | number;
  /**
   * Goes on from a settled cycle for as many as `cycles`, and counts them in `values.cycle`. It stops, settled, at `done`,
   * at a suspect, or when the edge has nothing to do. A design that can need a second sweep does not have it.
   */
  run?(cycles: number): void;
}

export function wordsFor(count: number): number {
  return Math.ceil(count / CHUNK);
}

export function wordOf(position: number): number {
  return Math.floor(position / CHUNK);
}

export function bitOf(position: number): number {
  return 1 << (position % CHUNK);
}

export function markBit(bits: Int32Array, position: number): void {
  bits[wordOf(position)] |= bitOf(position);
}

export function hasBit(bits: Int32Array, position: number): boolean {
  return (bits[wordOf(position)] & bitOf(position)) !== 0;
}

/** The statements of each word of bits. */
export function inChunks(statements: readonly string[]): string[][] {
  return Array.from({ length: wordsFor(statements.length) }, (_, word) =>
    statements.slice(word * CHUNK, (word + 1) * CHUNK),
  );
}
