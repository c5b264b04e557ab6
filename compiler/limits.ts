/** Sizes past which the tools refuse their input. Each is far above real use; docs/calyx.md lists them. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  width: 2 ** 16,
  memoryWords: 2 ** 26,
  /** Levels of `&`, `|` and `!` inside one another. A long chain of one operator is one level. */
  guardDepth: 500,
  controlDepth: 100_000,
  /** Components inside components, and imports inside imports. */
  hierarchyDepth: 500,
  /** Cells in a component, counting those inside each instance. */
  flatCells: 10_000_000,
  /** The same for `ref` cells alone, which all become ports. */
  flatRefCells: 100_000,
  /** A one-hot counter takes a register for each cycle. */
  oneHotCycles: 10_000,
  /** Latencies and repeat counts stay exact in a JavaScript number. */
  cycles: Number.MAX_SAFE_INTEGER,
  /** Statements or guard terms that a pass may make by copying. */
  unrolledSize: 1_000_000,
  simulatedCells: 500_000,
  /** All the memories of one data file, or of one result. */
  dataWords: 2 ** 23,
  dataBits: 2 ** 29,
} as const;
