/** What the plot shows of each stage, in the terminal and on the page. */
import type { Hardware } from "./engine/engine.js";

export interface Figures extends Hardware {
  readonly cycles?: number;
}

const TITLES: readonly (readonly [keyof Figures, string])[] = [
  ["cycles", "cycles"],
  ["cells", "cells"],
  ["registerBits", "register bits"],
  ["stateBits", "state bits"],
];

export function plottedFigures(hasData: boolean): typeof TITLES {
  return TITLES.slice(hasData ? 0 : 1);
}

/** Whether a figure that is known for both stages differs between them. */
export function figuresDiffer(a: Figures, b: Figures): boolean {
  return TITLES.some(([name]) => a[name] !== undefined && b[name] !== undefined && a[name] !== b[name]);
}

/** Whether a step changes a figure in any pipeline. Each pipeline's list starts with the source. */
export function movesFigures(stages: readonly (readonly Figures[])[], step: number): boolean {
  return stages.some((each) => figuresDiffer(each[step], each[step + 1]));
}
