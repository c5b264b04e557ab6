import { shellLine } from "../../host/command/shell-words.js";
import { exactPasses, repeatFlag } from "../../host/compiling/flag-words.js";
import type { EngineSettings, Overview, Path } from "./engine/engine.js";

interface Spelling {
  readonly names: readonly string[];
  /** The passes that those names bring along, and that `-d` must take out again. */
  readonly unwanted: readonly string[];
  readonly flags: number;
}

/** Of two spellings that are as short, the one with fewer `-d` is easier to read. */
const DISABLING_COST = 1.01;

/** Few names that cover all of `unwanted` and none of `wanted`. */
function namesToDisable(
  unwanted: readonly string[],
  wanted: ReadonlySet<string>,
  aliases: Overview["aliases"],
): string[] {
  const left = new Set(unwanted);
  const names: string[] = [];
  for (const [alias, members] of [...aliases].sort(([, a], [, b]) => b.length - a.length)) {
    if (members.some((pass) => wanted.has(pass)) || new Set(members.filter((pass) => left.has(pass))).size < 2)
      continue;
    names.push(alias);
    for (const pass of members) left.delete(pass);
  }
  return [...names, ...left];
}

/** Short `-p` and `-d` flags that run exactly these passes. `-d` takes out every occurrence, so it serves only for passes that never run. */
export function shortFlags(passes: Path, aliases: Overview["aliases"]): string[] {
  const wanted = new Set(passes);
  /** The best spelling of each prefix. */
  const best: Spelling[] = [{ names: [], unwanted: [], flags: 0 }];
  for (const [index, pass] of passes.entries()) {
    for (const [name, members] of [[pass, [pass]] as const, ...aliases]) {
      const kept = members.filter((each) => wanted.has(each));
      if (kept.length === 0 || kept.some((each, offset) => passes[index + offset] !== each)) continue;
      const names = [...best[index].names, name];
      const unwanted = [...best[index].unwanted, ...members.filter((each) => !wanted.has(each))];
      const flags =
        (names.join() === "all" ? 0 : names.length) + DISABLING_COST * namesToDisable(unwanted, wanted, aliases).length;
      if (flags < (best[index + kept.length]?.flags ?? Infinity))
        best[index + kept.length] = { names, unwanted, flags };
    }
  }
  const { names, unwanted } = best[passes.length];
  return [
    ...(names.join() === "all" ? [] : exactPasses(names)),
    ...repeatFlag("-d", namesToDisable(unwanted, wanted, aliases)),
  ];
}

/** The `calyx` command that runs these passes. */
export function commandLine(
  { executable, file, plugins, libraries, options }: EngineSettings,
  passes: Path,
  aliases: Overview["aliases"],
): string {
  return shellLine([
    executable ?? "calyx",
    file,
    ...repeatFlag("--plugin", plugins),
    ...repeatFlag("-l", libraries),
    ...shortFlags(passes, aliases),
    ...repeatFlag("-x", options),
  ]);
}
