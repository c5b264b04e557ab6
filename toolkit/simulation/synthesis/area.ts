/** From the cells of a Xilinx netlist to the resources that they take. */

export interface Area {
  /** The look-up tables that hold logic, inverters included. */
  readonly logicLuts: number;
  /** Those that serve as small memories or shift registers. */
  readonly memoryLuts: number;
  readonly registers: number;
  readonly dsps: number;
  /** In blocks of 36 Kb, of which a small one is half. */
  readonly blockRams: number;
  /** The number of each type of cell, such as `LUT3` or `CARRY4`, sorted by type. */
  readonly cells: ReadonlyMap<string, number>;
}

/** The look-up tables in each distributed RAM. */
const LUTS_IN_RAM: Readonly<Record<string, number>> = {
  RAM32M: 4,
  RAM64M: 4,
  RAM32X1S: 1,
  RAM64X1S: 1,
  RAM128X1S: 2,
  RAM256X1S: 4,
  RAM32X1D: 2,
  RAM64X1D: 2,
  RAM128X1D: 4,
};

export function areaOf(counts: ReadonlyMap<string, number>): Area {
  const cells = new Map([...counts].sort(([a], [b]) => (a < b ? -1 : 1)));
  const total = (weight: (type: string) => number): number =>
    [...cells].reduce((sum, [type, count]) => sum + weight(type) * count, 0);
  const matching = (pattern: RegExp): number => total((type) => Number(pattern.test(type)));
  return {
    logicLuts: matching(/^(LUT\d|INV)$/),
    memoryLuts: matching(/^SRL/) + total((type) => LUTS_IN_RAM[type] ?? 0),
    registers: matching(/^(FD|LD)[A-Z]+(_1)?$/),
    dsps: matching(/^DSP48/),
    blockRams: matching(/^RAMB36/) + matching(/^RAMB18/) / 2,
    cells,
  };
}

export function lutsOf({ logicLuts, memoryLuts }: Area): number {
  return logicLuts + memoryLuts;
}
