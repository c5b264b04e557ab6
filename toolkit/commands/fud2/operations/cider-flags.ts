import { parseFlags } from "../../../host/compiling/flag-string.js";
import { addPluginFlag } from "../../../host/compiling/flags.js";
import { addDebugFlags, type DebugFlags } from "../../../simulation/debugger/launch.js";
import { addInterpreterFlags } from "../../../simulation/simulators/interpreter-flags.js";
import type { Step } from "../operation.js";
import { wordsOf } from "../settings.js";

type CiderFlags = DebugFlags & { readonly plugin?: readonly string[] };

/** The key `cider.flags`. The compiler reads it too, since a plugin's models are attached as the program is loaded. */
export function ciderFlags({ settings }: Step): CiderFlags {
  // Another interpreter has flags of its own.
  const words = settings.has("cider.exe") ? [] : wordsOf(settings, "cider.flags");
  return parseFlags<CiderFlags>("cider.flags", words, (parser) =>
    addDebugFlags(addPluginFlag(addInterpreterFlags(parser))),
  );
}
