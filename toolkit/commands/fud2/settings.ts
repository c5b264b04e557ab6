/** The keys that `-s` sets. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { splitWords } from "../../host/compiling/flag-string.js";

export const KEYS = {
  "sim.data": "the JSON file that fills the memories (default: zeros)",
  "sim.cycle_limit": "the most cycles to run; 0 for no limit (default: 500000000)",
  "sim.hang_seconds": "how long a Verilog simulator may make no progress",
  "calyx.args": "flags for the compiler, such as '-p no-opt'",
  "calyx.exe": "another compiler, to run in place of the built-in one",
  "cider.flags": "flags for the interpreter, such as --dump-registers",
  "cider.calyx-passes": "the passes to run before the interpreter (default: -p none)",
  "jq.expr": "the filter for --to jq (default: .)",
  "jq.file": "a file that holds the filter",
} as const;

export type Key = keyof typeof KEYS;
export type Settings = ReadonlyMap<Key, string>;

const OLDER_NAMES: ReadonlyMap<string, Key> = new Map([
  ["verilog.data", "sim.data"],
  ["verilog.cycle_limit", "sim.cycle_limit"],
  ["calyx.flags", "calyx.args"],
  ["calyx.exec", "calyx.exe"],
  ["interpreter.flags", "cider.flags"],
]);

function keyNamed(name: string): Key {
  if (Object.hasOwn(KEYS, name)) return name as Key;
  const help = suggestName(name, Object.keys(KEYS));
  return OLDER_NAMES.get(name) ?? fail(`there is no key named ${name}`, undefined, { help });
}

/** A later value replaces an earlier one, but flags given under a key's two names add up. */
export function parseSettings(assignments: readonly string[]): Settings {
  const byName = new Map<string, string>();
  for (const assignment of assignments) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined)
      fail(`-s ${assignment} is not of the form KEY=VALUE`, undefined, { help: "for example, -s sim.data=data.json" });
    byName.set(name, value);
  }
  const settings = new Map<Key, string>();
  for (const [name, value] of byName) {
    const key = keyNamed(name);
    const earlier = key === "calyx.args" || key === "cider.flags" ? settings.get(key) : undefined;
    settings.set(key, earlier === undefined ? value : `${earlier} ${value}`);
  }
  return settings;
}

export function wordsOf(settings: Settings, key: Key): string[] {
  return splitWords(key, settings.get(key) ?? "");
}
