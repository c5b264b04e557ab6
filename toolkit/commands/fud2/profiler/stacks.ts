/** A profile's stacks as text, which the folded files and the flame graphs both show. */
import { increment } from "../../../../compiler/ir/collections.js";
import { type SourceInfo, type SourceLine, sourceLinesOf } from "../../../../compiler/ir/source-info.js";
import type { Frame, Profile } from "../../../simulation/profiler/frames.js";
import type { Label } from "../../../simulation/profiler/origins.js";
import { visibleText } from "../../../terminal/diff/visible-text.js";

/** The count of each stack, in order. Its frames are joined by semicolons. */
export type Stacks = ReadonlyMap<string, number>;

export function frontEndLine(info: SourceInfo, { attributes }: Label): SourceLine | undefined {
  return attributes.flatMap((each) => sourceLinesOf(info, each))[0];
}

/** With `info`, each frame also names the line of the front end's source that made it. */
export function stacksOf({ frames }: Profile, measure: "flat" | "scaled", info?: SourceInfo): Stacks {
  const paths = new Map<Frame | undefined, string>([[undefined, ""]]);
  const counts = new Map<string, number>();
  for (const frame of frames) {
    const place = info && frontEndLine(info, frame.label);
    const suffix = place ? ` {${visibleText(place.path).replaceAll(";", ",")}: ${place.line}}` : "";
    const path = paths.get(frame.parent) + frame.label.text + suffix;
    paths.set(frame, `${path};`);
    if (frame[measure] > 0) increment(counts, path, frame[measure]);
  }
  return new Map([...counts].sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function foldedText(stacks: Stacks, decimals: number): string {
  return Array.from(stacks, ([stack, count]) => `${stack} ${count.toFixed(decimals)}\n`).join("");
}
