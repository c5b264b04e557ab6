/**
 * Exactly when some cells are in use: the segments of their live ranges, and the arms of each dynamic `par` in which they
 * are used. This is finer than a comparison of whole ranges, and dearer, so all work on it is charged to a budget.
 */
import { firstIndex } from "../ir/collections.js";
import type { LiveRange, Region, Segment } from "./live-ranges.js";

export interface Budget {
  steps: number;
}

/** In order, with those that meet joined. */
export function joinSegments(segments: readonly Segment[]): Segment[] {
  const joined: Segment[] = [];
  for (const segment of segments.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (!last || segment.start > last.end + 1) joined.push(segment);
    else if (segment.end > last.end) joined[joined.length - 1] = { start: last.start, end: segment.end };
  }
  return joined;
}

function overlapsAny(segments: readonly Segment[], { start, end }: Segment): boolean {
  return segments[firstIndex(segments, (each) => each.end >= start)]?.start <= end;
}

export class Occupancy {
  private segments: readonly Segment[];
  /** For each `par` around some use, the arm that has them all, or else the `par` itself. */
  private readonly arms = new Map<Region, Region>();

  constructor(
    ranges: readonly LiveRange[],
    private readonly budget: Budget,
  ) {
    this.segments = joinSegments(ranges.length === 1 ? ranges[0].segments : ranges.flatMap(({ segments }) => segments));
    const seen = new Set<Region>();
    for (const { regions } of ranges) {
      for (const innermost of regions) {
        for (let region = innermost; region.parent && !seen.has(region); region = region.parent) {
          seen.add(region);
          if (region.kind === "arm") this.addArm(region.parent, region);
        }
      }
    }
    budget.steps -= this.segments.length + seen.size;
  }

  private addArm(par: Region, arm: Region): void {
    this.arms.set(par, (this.arms.get(par) ?? arm) === arm ? arm : par);
  }

  /** Whether it is in use all through a stretch of the line. */
  fills({ start, end }: Segment): boolean {
    return this.segments.length === 1 && this.segments[0].start <= start && this.segments[0].end >= end;
  }

  /** Whether the two can be in use at the same time. */
  meets(other: Occupancy): boolean {
    const [fewerArms, moreArms] = this.arms.size < other.arms.size ? [this, other] : [other, this];
    for (const [par, arm] of fewerArms.arms) {
      const theirs = moreArms.arms.get(par);
      if (--this.budget.steps < 0 || (theirs && (theirs !== arm || arm === par))) return true;
    }
    const [fewer, more] = this.segments.length < other.segments.length ? [this, other] : [other, this];
    return fewer.segments.some((segment) => --this.budget.steps < 0 || overlapsAny(more.segments, segment));
  }

  add(other: Occupancy): void {
    this.segments = joinSegments(this.segments.concat(other.segments));
    for (const [par, arm] of other.arms) this.addArm(par, arm);
    this.budget.steps -= this.segments.length + other.arms.size;
  }
}
