import { suggestName } from "../../compiler/diagnostics/nearest-name.js";
import { refuse, show } from "./errors.js";

/** Plain JavaScript has no compiler to catch a misspelt option. */
export function checkKeys(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    refuse(`the options of ${owner} must be an object, but are ${show(options)}`);
  for (const key of Object.keys(options))
    if (!known.includes(key)) refuse(`${owner} has no option named ${key}`, suggestName(key, known));
}
