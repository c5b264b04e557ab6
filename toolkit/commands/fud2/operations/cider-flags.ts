import { parseFlags } from "../../../host/compiling/flag-string.js";
import { addPluginFlag } from "../../../host/compiling/flags.js";
import { addInterpreterFlags, type InterpreterFlags } from "../../../simulation/simulators/interpreter-flags.js";
import type { Step } from "../operation.js";
import { wordsOf } from "../settings.js";

type CiderFlags = InterpreterFlags & { readonly plugin?: readonly string[] };

/** The key `cider.flags`. The compiler reads it too, since a plugin's models are attached as the program is loaded. */
export function ciderFlags({ settings }: Step): CiderFlags {
  const words = wordsOf(settings, "cider.flags");
  return parseFlags<CiderFlags>("cider.flags", words, (parser) => addPluginFlag(addInterpreterFlags(parser)));
}
