/** The keys that `-s` sets. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { splitWords } from "../../host/compiling/flag-string.js";
import type { Settings } from "./operation.js";

const OTHER_NAMES: ReadonlyMap<string, string> = new Map([
  ["verilog.data", "sim.data"],
  ["verilog.cycle_limit", "sim.cycle_limit"],
  ["calyx.flags", "calyx.args"],
  ["calyx.exec", "calyx.exe"],
  ["interpreter.flags", "cider.flags"],
  ["dahlia.exec", "dahlia"],
  ["dahlia.flags", "dahlia.args"],
  // One TOML file cannot hold both dahlia and dahlia.args.
  ["dahlia.exe", "dahlia"],
]);

function keyNamed(name: string, keys: readonly string[]): string {
  if (keys.includes(name)) return name;
  const help = suggestName(name, keys);
  return OTHER_NAMES.get(name) ?? fail(`there is no key named ${name}`, undefined, { help });
}

/** A later value replaces an earlier one, but flags given under a key's two names add up. */
export function parseSettings(assignments: readonly string[], keys: readonly string[]): Settings {
  const byName = new Map<string, string>();
  for (const assignment of assignments) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined)
      fail(`-s ${assignment} is not of the form KEY=VALUE`, undefined, { help: "for example, -s sim.data=data.json" });
    byName.set(name, value);
  }
  const settings = new Map<string, string>();
  for (const [name, value] of byName) {
    const key = keyNamed(name, keys);
    const earlier = key === "calyx.args" || key === "cider.flags" ? settings.get(key) : undefined;
    settings.set(key, earlier === undefined ? value : `${earlier} ${value}`);
  }
  return settings;
}

export function wordsOf(settings: Settings, key: string): string[] {
  return splitWords(key, settings.get(key) ?? "");
}

/** The keys of fud2.toml, under those of the command line. */
export function withDefaults(settings: Settings, defaults: Settings): Settings {
  return new Map([
    ...Array.from(defaults, ([name, value]) => [OTHER_NAMES.get(name) ?? name, value] as const),
    ...settings,
  ]);
}

export function isOn(settings: Settings, key: string): boolean {
  const value = settings.get(key) ?? "false";
  return /^(true|false)$/i.test(value)
    ? /true/i.test(value)
    : fail(`${key} must be true or false, but is ${value || "empty"}`);
}

export function requiredKey(settings: Settings, key: string, meaning = "VALUE"): string {
  const help = `give -s ${key}=${meaning}, or store it with: fud2 config key ${key} ${meaning}`;
  return settings.get(key) ?? fail(`missing required config key: ${key}`, undefined, { help });
}
