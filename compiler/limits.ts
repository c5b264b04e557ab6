/** Sizes past which the compiler refuses a program. Each is far above real use; docs/calyx.md lists them. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  width: 2 ** 16,
  memoryWords: 2 ** 26,
  /** Levels of `&`, `|` and `!` inside one another. A long chain of one operator is one level. */
  guardDepth: 500,
  controlDepth: 100_000,
  /** Components inside components, and imports inside imports. */
  hierarchyDepth: 500,
  /** Latencies and repeat counts stay exact in a JavaScript number. */
  cycles: Number.MAX_SAFE_INTEGER,
  /** Statements or guard terms that a pass may make by copying. */
  unrolledSize: 1_000_000,
} as const;
