import { mapValues } from "../../../../compiler/ir/collections.js";
import { memoryShape } from "../../../../compiler/ir/memories.js";
import { entryOf } from "../../../../compiler/ir/program.js";
import { indexOfWord, type Memory } from "../../../simulation/data-format/memories.js";
import { type Cut, componentCut } from "./cut.js";

function cropped(memory: Memory<bigint>, sizes: readonly number[]): Memory<bigint> {
  const isKept = (offset: number): boolean => indexOfWord(memory.sizes, offset).every((at, axis) => at < sizes[axis]);
  return { ...memory, sizes, words: memory.words.filter((_, offset) => isKept(offset)) };
}

/** The address ports keep their widths, so no assignment changes. */
function shrinkMemories(smaller: (size: number) => number): Cut {
  const resize = componentCut("memory sizes", (component, take, { program }) => ({
    ...component,
    cells: mapValues(component.cells, (cell) => {
      const dimensions = memoryShape(program, cell)?.sizes.length ?? 0;
      const parameters = cell.parameters.map((value, index) =>
        index >= 1 && index <= dimensions && value > 1n && take() ? BigInt(smaller(Number(value))) : value,
      );
      return { ...cell, parameters };
    }),
  }));
  return {
    name: resize.name,
    apply(specimen, take) {
      const { program, data } = resize.apply(specimen, take);
      const { cells } = entryOf(program);
      const fitted = [...data].map(([name, memory]) => {
        const cell = cells.get(name);
        const sizes = (cell && memoryShape(program, cell)?.sizes) ?? memory.sizes;
        return [name, sizes.join() === memory.sizes.join() ? memory : cropped(memory, sizes)] as const;
      });
      return { program, data: new Map(fitted) };
    },
  };
}

function lowerWords(value: bigint): Cut {
  return {
    name: "data",
    apply: ({ program, data }, take) => ({
      program,
      data: mapValues(data, (memory) => ({
        ...memory,
        words: memory.words.map((word) => (word > value && take() ? value : word)),
      })),
    }),
  };
}

export const DATA_CUTS: readonly Cut[] = [
  shrinkMemories(() => 1),
  shrinkMemories((size) => Math.ceil(size / 2)),
  shrinkMemories((size) => size - 1),
  lowerWords(0n),
  lowerWords(1n),
];
