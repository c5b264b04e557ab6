/** What the output options of cell-share write. */
import { CYCLE, type LiveRanges } from "../../../analysis/live-ranges.js";
import { joinSegments } from "../../../analysis/occupancy.js";
import { increment, lookUp, memoized } from "../../../ir/collections.js";
import type { Component } from "../../../ir/program.js";
import { nameStatement } from "../../name-statement.js";

/** By the type of cell, how often each number of cells became one. A cell that stays alone counts under 1. */
export function shareFrequencies(component: Component, renames: ReadonlyMap<string, string>): unknown {
  const merged = new Map<string, number>();
  for (const name of component.cells.keys()) increment(merged, renames.get(name) ?? name);
  const types = new Map<string, Map<number, number>>();
  for (const [name, count] of merged) {
    const { prototype, parameters } = lookUp(component.cells, name);
    increment(
      memoized(types, `${prototype}(${parameters.join(", ")})`, () => new Map()),
      count,
    );
  }
  return Object.fromEntries([...types].map(([type, counts]) => [type, Object.fromEntries(counts)]));
}

/** For each outermost static `par`, the cycles of it in which each cell is live. */
export function describeParTiming({ name }: Component, { cells, staticPars }: LiveRanges): string {
  const lines = staticPars.flatMap(({ statement, start, end }) => [
    `${name}, ${nameStatement(statement)}:`,
    ...[...cells.values()].flatMap(({ cell, segments }) => {
      const cycleOf = (place: number): number => Math.floor((Math.min(Math.max(place, start), end) - start) / CYCLE);
      const inside = segments.filter((each) => each.start <= end && each.end >= start);
      const cycles = joinSegments(inside.map((each) => ({ start: cycleOf(each.start), end: cycleOf(each.end) })));
      const spelt = cycles.map((each) =>
        each.start === each.end ? `%${each.start}` : `%[${each.start}:${each.end + 1}]`,
      );
      return cycles.length === 0 ? [] : `  ${cell}: ${spelt.join(", ")}`;
    }),
  ]);
  return lines.map((line) => `${line}\n`).join("");
}
