import { type Context, createContext, runInContext } from "node:vm";
import { decodeLosslessly, encodeLosslessly } from "../../../terminal/diff/visible-text.js";
import type { Suite } from "../pick/config.js";
import { RuntError } from "../runt-error.js";

/** A pattern can backtrack for years, and meanwhile not even Ctrl-C is heard. */
const MOST_SECONDS = 10;

/** Only a script can be given a time limit, and it needs a context to find its work in. */
let context: Context | undefined;

/** Puts one stream of a test through its suite's `filters`. */
export function applyFilters(bytes: Buffer, { filters, name, timeoutSeconds }: Suite): Buffer {
  if (filters.length === 0 || bytes.length === 0) return bytes;
  const seconds = Math.min(timeoutSeconds, MOST_SECONDS);
  context ??= createContext();
  context.work = (): string =>
    filters.reduce((text, { pattern, replacement }) => text.replace(pattern, replacement), decodeLosslessly(bytes));
  try {
    return encodeLosslessly(runInContext("work()", context, { timeout: Math.ceil(seconds * 1000) }));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? `they took more than ${seconds} s` : message;
    throw new RuntError(`cannot apply the filters of suite "${name}": ${cause}`);
  }
}
