import { type Diagnostic, warning } from "../../../compiler/diagnostics/diagnostic.js";
import { indexOfWord, type Memories, sortedByName, wordName } from "./memories.js";
import { UNDEFINED_MARK } from "./word-text.js";

/** One warning for each memory that a run left with unknown bits. */
export function undefinedWordWarnings(memories: Memories): Diagnostic[] {
  return sortedByName(memories).flatMap(([name, { sizes, words }]) => {
    const first = words.indexOf(undefined);
    if (first < 0) return [];
    const others = words.filter((word) => word === undefined).length - 1;
    const subject =
      wordName(name, indexOfWord(sizes, first)) + (others === 0 ? " is" : ` and ${others} more of its words are`);
    const help = "look for a read of a memory that was never written, an undriven @data port, or a division by zero";
    return [warning(`${subject} undefined, and shown as "${UNDEFINED_MARK}"`, undefined, { help })];
  });
}
