import { flatSizes } from "../../../compiler/ir/flat-size.js";
import { calleesFirst } from "../../../compiler/ir/hierarchy.js";
import { memoryShape } from "../../../compiler/ir/memories.js";
import { type Cell, entryOf, type Program } from "../../../compiler/ir/program.js";
import { LIMITS } from "../../../compiler/limits.js";
import { failRun } from "../../host/processes/run-failure.js";
import { excessOfData } from "../data-format/data-limits.js";
import type { MemoryShapes } from "../data-format/memories.js";

/** Refuses, before anything is built, a run that would only exhaust the machine. `printed` is what it must report. */
export function requireSimulable(program: Program | undefined, printed: MemoryShapes): void {
  const excess = excessOfData(printed.values());
  if (excess) failRun("unsupported", excess);
  if (!program) return;
  const { name } = entryOf(program);
  const order = calleesFirst(program);
  const check = (unit: string, most: number, weigh: (cell: Cell) => number): void => {
    const size = flatSizes(order, (cell) => (cell.isRef ? undefined : weigh(cell))).get(name) ?? 0;
    if (size > most)
      failRun("unsupported", `${name} and its instances hold ${size} ${unit}, and a simulation is limited to ${most}`);
  };
  check("cells", LIMITS.simulatedCells, () => 1);
  check("memory words", LIMITS.memoryWords, (cell) => memoryShape(program, cell)?.words ?? 0);
}
