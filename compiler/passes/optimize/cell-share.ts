import { forEachConnection } from "../../analysis/activity.js";
import type { Facts } from "../../analysis/facts.js";
import { liveRangesOf, PersistentState } from "../../analysis/persistent-state.js";
import type { Remarks } from "../../diagnostics/remark.js";
import { Attribute } from "../../ir/attribute-table.js";
import { append } from "../../ir/collections.js";
import { isNothing } from "../../ir/control.js";
import type { Component } from "../../ir/program.js";
import { redirectCells } from "../../ir/rewrite.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { allocate } from "./cell-share/allocate.js";
import { type CellKind, kindOf, usedOffSchedule } from "./cell-share/candidates.js";
import { SharingRemarks } from "./cell-share/remarks.js";
import { describeParTiming, shareFrequencies } from "./cell-share/reports.js";

const UNBOUNDED = Number.POSITIVE_INFINITY;

/**
 * Lets cells of one type that are never in use together be one cell. A cell with state is in use from a write to the
 * last read of that value; one that may be read before it is written keeps a value from the last call, and is left alone.
 * The cells that this frees stay declared until dead-cell-removal.
 *
 *     seq { write_a; read_a; write_b; read_b; }   =>   the same, with every b now an a
 */
export const cellShare = definePass({
  name: "cell-share",
  role: "optimize",
  summary: "Merge cells that are never in use at the same time",
  options: {
    bounds: option.counts("The most cells merged into one: combinational, registers, others", [
      UNBOUNDED,
      UNBOUNDED,
      UNBOUNDED,
    ]),
    "calyx-2020": option.flag("Share only registers and combinational cells"),
    "emit-share-map": option.output("Write which cell took the place of which, as JSON"),
    "print-share-freqs": option.output("Write how often each number of cells of a type became one, as JSON"),
    "print-par-timing": option.output("Print the cycles of each static par in which each cell is live"),
  },
  program: (program, { facts, options, remarks }) => {
    const [comb, register, other] = options.bounds;
    const bounds = { comb, register, other: options["calyx-2020"] ? 1 : other };
    const persistentState = new PersistentState(facts);
    const records: unknown[] = [];
    const frequencies: [string, unknown][] = [];
    const shared = rewriteComponents(program, (component) => {
      const renames = isNothing(component.control)
        ? new Map<string, string>()
        : chooseSharing(component, facts, persistentState, bounds, remarks?.within(component));
      const cells = [...renames].map(([original, replacement]) => ({
        original,
        new: replacement,
        cell_type: component.cells.get(original)?.prototype,
      }));
      if (cells.length > 0) records.push({ component: component.name, cells });
      if (options["print-share-freqs"]) frequencies.push([component.name, shareFrequencies(component, renames)]);
      options["print-par-timing"]?.(describeParTiming(component, liveRangesOf(component, facts)));
      return redirectCells(component, renames);
    });
    options["emit-share-map"]?.(`${JSON.stringify(records, undefined, 2)}\n`);
    options["print-share-freqs"]?.(`${JSON.stringify(Object.fromEntries(frequencies), undefined, 2)}\n`);
    return shared;
  },
});

function chooseSharing(
  component: Component,
  facts: Facts,
  persistentState: PersistentState,
  bounds: Record<CellKind, number>,
  remarks: Remarks | undefined,
): Map<string, string> {
  const wiring = facts.wiring.of(component);
  const said = remarks && new SharingRemarks(remarks, wiring.scope);
  const types = new Map<string, { kind: CellKind; name: string }[]>();
  for (const cell of component.cells.values()) {
    const kind = kindOf(wiring.scope, cell, persistentState);
    if (kind && bounds[kind] > 1)
      append(types, `${cell.prototype} ${cell.parameters} ${cell.attributes.has(Attribute.data)}`, {
        kind,
        name: cell.name,
      });
    else said?.ineligible(cell, kind);
  }
  said?.explainIneligible();
  const renames = new Map<string, string>();
  const classes = [...types.values()].filter((cells) => cells.length > 1);
  if (classes.length === 0) return renames;
  const liveRanges = liveRangesOf(component, facts);
  const excluded = usedOffSchedule(wiring, liveRanges.isIncomplete);
  const sources = new Map<string, string[]>();
  forEachConnection(
    component,
    ({ target, source }) =>
      source.kind !== "literal" && append(sources, target.parent, `${target.name}=${source.text}`),
  );
  for (const cells of classes) {
    const { kind } = cells[0];
    const ranges = cells.flatMap(({ name }) => {
      const range = liveRanges.cells.get(name);
      return range && !excluded.has(name) && (kind === "comb" || !range.isLiveIn) ? [range] : [];
    });
    const slots = allocate(ranges, {
      bound: bounds[kind],
      sourcesOf: (cell) => sources.get(cell) ?? [],
      isWorthIt: () => true,
    });
    for (const [first, ...rest] of slots) for (const cell of rest) renames.set(cell, first);
    said?.explainClass(cells, ranges, slots, { live: liveRanges.cells, excluded, bound: bounds[kind] });
  }
  return renames;
}
