/** Writes the compiler's flags, for a command line that is run or shown. */
import { increment } from "../../../compiler/ir/collections.js";

export function repeatFlag(flag: string, values: readonly string[] = []): string[] {
  return values.flatMap((value) => [flag, value]);
}

/** Runs exactly these passes: with no `-p` at all, the compiler would run `all`. */
export function exactPasses(passes: readonly string[]): string[] {
  return repeatFlag("-p", passes.length > 0 ? passes : ["none"]);
}

/** `name`, or `name#2` for its second occurrence, as the pass explorer's `-b` takes it. */
export function labelsOf(passes: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return passes.map((name) => (increment(seen, name) === 1 ? name : `${name}#${seen.get(name)}`));
}

/** Runs one pass on its own, with those of the `-x` options that are its own. */
export function singlePassFlags(
  pass: string,
  plugins: readonly string[] = [],
  options: readonly string[] = [],
): string[] {
  const own = options.filter((option) => option.startsWith(`${pass}:`));
  return [...repeatFlag("--plugin", plugins), "-p", pass, ...repeatFlag("-x", own)];
}
