import { fail } from "../../../compiler/diagnostics/diagnostic.js";

/** Reads a cycle limit as a user writes it, where 0 means none. `name` is the flag or key that gave it. */
export function parseCycleLimit(text: string, name: string): number {
  if (!/^\d+$/.test(text)) fail(`${name} must be a whole number of cycles, but is ${text || "empty"}`);
  return Math.min(Number(text) || Number.POSITIVE_INFINITY, Number.MAX_SAFE_INTEGER);
}
