import { indexOfWord, type Memories, type Memory, sortedByName, wordName } from "./memories.js";
import { wordText } from "./word-text.js";

/** A word on which two results disagree. A side that lacks the word has no text. */
export interface WordDifference {
  readonly memory: string;
  readonly index: readonly number[];
  /** In the memory's number format. */
  readonly left?: string;
  readonly right?: string;
}

function* differencesIn(memory: string, left?: Memory, right?: Memory): Generator<WordDifference> {
  if (left && right && left.sizes.join() !== right.sizes.join()) {
    // Words of differently shaped memories do not correspond.
    yield* differencesIn(memory, left, undefined);
    yield* differencesIn(memory, undefined, right);
    return;
  }
  const { sizes, words } = left ?? right ?? { sizes: [], words: [] };
  for (let offset = 0; offset < words.length; offset++) {
    if (left && right && left.words[offset] === right.words[offset]) continue;
    const [leftText, rightText] = [left, right].map((side) => side && wordText(side.words[offset], side.format));
    yield { memory, index: indexOfWord(sizes, offset), left: leftText, right: rightText };
  }
}

/** The words whose bits differ, by memory name and then by index. An undefined word equals only another such. */
export function differingWords(left: Memories, right: Memories): WordDifference[] {
  return sortedByName(new Map([...left, ...right])).flatMap(([name]) => [
    ...differencesIn(name, left.get(name), right.get(name)),
  ]);
}

/** `A[1][2]: 0.5 vs -1.25` */
export function describeDifference({ memory, index, left = "nothing", right = "nothing" }: WordDifference): string {
  return `${wordName(memory, index)}: ${left} vs ${right}`;
}
