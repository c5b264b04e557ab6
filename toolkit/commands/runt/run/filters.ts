import { createContext, Script } from "node:vm";
import { decodeLosslessly, encodeLosslessly } from "../../../terminal/diff/visible-text.js";
import type { Suite } from "../pick/config.js";
import { RuntError } from "../runt-error.js";

/** A pattern can backtrack for years, and meanwhile not even Ctrl-C is heard. */
const MOST_SECONDS = 10;

/** Returns the function that puts one stream of a test through its suite's `filters`. */
export function createFilterer(): (bytes: Buffer, suite: Suite) => Buffer {
  // Only a script can be given a time limit.
  const script = new Script("work()");
  let context: Record<string, unknown> | undefined;
  return (bytes, { filters, name, timeoutSeconds }) => {
    if (filters.length === 0 || bytes.length === 0) return bytes;
    const seconds = Math.min(timeoutSeconds, MOST_SECONDS);
    context ??= createContext();
    context.work = (): string =>
      filters.reduce((text, { pattern, replacement }) => text.replace(pattern, replacement), decodeLosslessly(bytes));
    try {
      return encodeLosslessly(script.runInContext(context, { timeout: Math.ceil(seconds * 1000) }));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const cause = code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? `they took more than ${seconds} s` : message;
      throw new RuntError(`cannot apply the filters of suite "${name}": ${cause}`);
    }
  };
}
