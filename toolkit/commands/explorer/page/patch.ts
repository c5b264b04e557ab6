import { matchSequences } from "../../../terminal/diff/match-sequences.js";
import type { Change } from "../engine/engine.js";

/** In order: a positive number of lines to keep, a negative number to drop, or lines to add. */
export type Patch = readonly (number | readonly string[])[];

export function makePatch(before: readonly string[], after: readonly string[]): { patch: Patch } & Change {
  const matches = matchSequences(before, after);
  const patch: (number | string[])[] = [];
  let [oldStart, newStart] = [0, 0];
  for (const [oldEnd, newEnd] of [...matches, [before.length, after.length]]) {
    if (oldEnd > oldStart) patch.push(oldStart - oldEnd);
    if (newEnd > newStart) patch.push(after.slice(newStart, newEnd));
    const last = patch.at(-1);
    if (oldEnd === before.length) break;
    if (typeof last === "number" && last > 0) patch[patch.length - 1] = last + 1;
    else patch.push(1);
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
  return { patch, added: after.length - matches.length, removed: before.length - matches.length };
}

export function applyPatch(before: readonly string[], patch: Patch): string[] {
  let end = 0;
  return patch.flatMap((part) => {
    if (typeof part !== "number") return part;
    end += Math.abs(part);
    return part > 0 ? before.slice(end - part, end) : [];
  });
}
