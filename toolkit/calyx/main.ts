import { statSync } from "node:fs";
import { calmJit } from "../command/calm-jit.js";
import { runInProcess } from "../command/run-in-process.js";
import { calyx } from "./command.js";

export { calyx };

/** A smaller file is compiled before V8 would optimise anything, and changing V8's flags has a cost of its own. */
const LARGE_FILE_BYTES = 4000;

function isLargeFile(word: string): boolean {
  try {
    return (statSync(word, { throwIfNoEntry: false })?.size ?? 0) > LARGE_FILE_BYTES;
  } catch {
    return false;
  }
}

/** Makes `calyx` the whole of this process. */
export function main(): Promise<void> {
  const inputs = process.argv.filter((_, index, words) => index > 1 && !["-o", "--output"].includes(words[index - 1]));
  if (inputs.some(isLargeFile)) calmJit();
  return runInProcess(calyx);
}
