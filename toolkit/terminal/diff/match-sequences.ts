import { diffArrays } from "diff";

/** The positions of one item in the old sequence and in the new. */
export type Match = readonly [oldIndex: number, newIndex: number];

/** A search costs up to its edits times the longer of its edits and its items, so the edits are limited on both counts. */
const MOST_EDITS = 1000;
const MOST_STEPS = 20_000_000;

/**
 * Pairs equal items of two sequences, in rising order. The pairing is the longest there is while the sequences are
 * alike. Past that it settles for a good one, so that the time stays close to linear; no clock is involved.
 */
export function matchSequences(before: readonly string[], after: readonly string[], mostEdits = MOST_EDITS): Match[] {
  // Items on one side only can match nothing. Without them, unrelated texts leave little to search.
  const oldPositions = positionsOfShared(before, after);
  const newPositions = positionsOfShared(after, before);
  const oldItems = oldPositions.map((position) => before[position]);
  const newItems = newPositions.map((position) => after[position]);
  const limit = Math.min(mostEdits, Math.ceil(MOST_STEPS / (oldItems.length + newItems.length)));
  const matches = search(oldItems, newItems, limit) ?? matchAroundAnchors(oldItems, newItems, limit);
  return matches.map(([oldIndex, newIndex]) => [oldPositions[oldIndex], newPositions[newIndex]]);
}

function positionsOfShared(items: readonly string[], others: readonly string[]): number[] {
  const known = new Set(others);
  return [...items.keys()].filter((position) => known.has(items[position]));
}

function search(before: string[], after: string[], maxEditLength: number): Match[] | undefined {
  if (before.length === 0 || after.length === 0) return [];
  const changes = diffArrays(before, after, { maxEditLength });
  if (!changes) return undefined;
  const matches: Match[] = [];
  let [oldIndex, newIndex] = [0, 0];
  for (const { added, removed, count } of changes) {
    if (added) newIndex += count;
    else if (removed) oldIndex += count;
    else for (let step = 0; step < count; step++) matches.push([oldIndex++, newIndex++]);
  }
  return matches;
}

/** Patience diff: items that occur once on each side cut the sequences into stretches small enough to search. */
function matchAroundAnchors(before: string[], after: string[], limit: number): Match[] {
  const inAfter = uniquePositions(after);
  const candidates = [...uniquePositions(before)].flatMap(([item, oldIndex]): Match[] => {
    const newIndex = inAfter.get(item);
    return newIndex === undefined ? [] : [[oldIndex, newIndex]];
  });
  const matches: Match[] = [];
  let [oldStart, newStart] = [0, 0];
  for (const [oldEnd, newEnd] of [...longestIncreasingSubsequence(candidates), [before.length, after.length]]) {
    const [oldStretch, newStretch] = [before.slice(oldStart, oldEnd), after.slice(newStart, newEnd)];
    for (const [oldIndex, newIndex] of search(oldStretch, newStretch, limit) ?? matchEnds(oldStretch, newStretch)) {
      matches.push([oldStart + oldIndex, newStart + newIndex]);
    }
    if (oldEnd < before.length) matches.push([oldEnd, newEnd]);
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
  return matches;
}

/** The last resort: pairs the common beginning and the common end. */
function matchEnds(before: readonly string[], after: readonly string[]): Match[] {
  const shorter = Math.min(before.length, after.length);
  const matches: Match[] = [];
  for (let index = 0; index < shorter && before[index] === after[index]; index++) matches.push([index, index]);
  let tail = 0;
  while (matches.length + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  for (; tail > 0; tail--) matches.push([before.length - tail, after.length - tail]);
  return matches;
}

function uniquePositions(items: readonly string[]): Map<string, number> {
  const positions = new Map<string, number>();
  const repeated = new Set<string>();
  for (const [position, item] of items.entries()) {
    if (positions.has(item)) repeated.add(item);
    else positions.set(item, position);
  }
  for (const item of repeated) positions.delete(item);
  return positions;
}

/** The most candidates, given in old order, that are in new order too. */
function longestIncreasingSubsequence(candidates: readonly Match[]): Match[] {
  const endOfLength: number[] = [];
  const previous: number[] = [];
  for (const [index, [, newIndex]] of candidates.entries()) {
    let [low, high] = [0, endOfLength.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (candidates[endOfLength[middle]][1] < newIndex) low = middle + 1;
      else high = middle;
    }
    previous.push(low === 0 ? -1 : endOfLength[low - 1]);
    endOfLength[low] = index;
  }
  const run: Match[] = [];
  for (let index = endOfLength.at(-1) ?? -1; index >= 0; index = previous[index]) run.push(candidates[index]);
  return run.reverse();
}
