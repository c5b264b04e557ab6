/** Explains which cells were shared, and why the others were not. */
import { areConcurrent, type LiveRange } from "../../../analysis/live-ranges.js";
import { isStateless } from "../../../analysis/persistent-state.js";
import type { Remarks } from "../../../diagnostics/remark.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { append } from "../../../ir/collections.js";
import { type Cell, whyPinned } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { nameStatement } from "../../name-statement.js";
import type { CellKind } from "./candidates.js";

export class SharingRemarks {
  private readonly refused = new Map<string, string>();

  constructor(
    private readonly remarks: Remarks,
    private readonly scope: Scope,
  ) {}

  private missed(cell: string, reason: string): void {
    this.remarks.missed(`not shared: ${reason}`, this.scope.cell(cell).span);
  }

  /** For a cell that may not be shared whatever its uses. It is remarked on only if it has a twin. */
  ineligible(cell: Cell, kind: CellKind | undefined): void {
    const prototype = this.scope.prototype(cell.name);
    const isShareable = isStateless(prototype) || prototype.attributes.has(Attribute.state_share);
    // Nobody expects two memories to become one.
    if (!isShareable && prototype.kind === "primitive") return;
    const mark = [Attribute.unshared, Attribute.data].find(
      (name) => cell.attributes.has(name) && (name === Attribute.unshared || isStateless(prototype)),
    );
    const reason = kind
      ? "is of a kind that the options exempt"
      : (whyPinned(cell) ?? (mark ? `is marked @${mark}` : "may keep state from one call to the next"));
    this.refused.set(cell.name, `\`${cell.name}\` ${reason}`);
  }

  explainIneligible(): void {
    const twins = new Map<string, string[]>();
    for (const { name, prototype, parameters } of this.scope.component.cells.values())
      append(twins, `${prototype} ${parameters}`, name);
    for (const names of twins.values()) {
      for (const name of names.length > 1 ? names : []) {
        const reason = this.refused.get(name);
        if (reason) this.missed(name, reason);
      }
    }
  }

  /** `ranges` are those of the `cells` that were offered to the allocator, which made `slots` of them. */
  explainClass(
    cells: readonly { readonly name: string }[],
    ranges: readonly LiveRange[],
    slots: readonly (readonly string[])[],
    facts: { readonly live: ReadonlyMap<string, LiveRange>; readonly excluded: ReadonlySet<string>; bound: number },
  ): void {
    const offered = new Set(ranges.map(({ cell }) => cell));
    for (const { name } of cells) {
      if (facts.excluded.has(name))
        this.missed(name, `\`${name}\` can be in use at times that the control program does not show`);
      else if (!offered.has(name) && facts.live.has(name))
        this.missed(name, `\`${name}\` may be read before it is written, and so keeps a value from the last call`);
    }
    for (const [first, ...rest] of slots)
      for (const cell of rest)
        this.remarks.applied(`shared: \`${cell}\` becomes \`${first}\``, this.scope.cell(cell).span);
    const shared = new Set(slots.flat());
    const byStart = ranges.toSorted((a, b) => a.start - b.start);
    let longest: LiveRange | undefined;
    for (const [index, range] of byStart.entries()) {
      if (!shared.has(range.cell) && byStart.length > 1)
        this.missed(range.cell, conflict(range, [longest, byStart[index + 1], byStart[index - 1]], facts.bound));
      if (!longest || range.end > longest.end) longest = range;
    }
  }
}

function conflict(range: LiveRange, neighbours: readonly (LiveRange | undefined)[], bound: number): string {
  const others = neighbours.filter((other) => other !== undefined);
  const both = (other: LiveRange): string => `\`${range.cell}\` and \`${other.cell}\``;
  const overlapping = others.find((other) => other.start <= range.end && range.start <= other.end);
  if (overlapping) {
    const { origin } = overlapping.start > range.start ? overlapping : range;
    return `${both(overlapping)} are both live in ${nameStatement(origin)}`;
  }
  const concurrent = others.find((other) => areConcurrent(other, range));
  if (concurrent) return `${both(concurrent)} are used in different arms of a par`;
  return Number.isFinite(bound)
    ? `no cell is left for \`${range.cell}\`, with at most ${bound} merged into one`
    : `the cells that \`${range.cell}\` could share with serve others`;
}
