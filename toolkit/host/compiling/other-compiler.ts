/** Another Calyx compiler, such as the Rust one, known only through its command line. */

import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { definePass, type Pass } from "../../../compiler/passes/pass.js";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import type { Registry } from "../../../compiler/plan.js";
import type { Io } from "../command/io.js";
import { quoteOutput, runTool } from "../processes/run-tool.js";

export interface OtherCompiler extends Pick<Io, "cwd" | "env"> {
  readonly path: string;
  readonly signal?: AbortSignal;
}

/** Returns what it printed, or throws a CompileError that quotes its complaint. */
export async function runOtherCompiler(
  { path, cwd, env, signal }: OtherCompiler,
  argv: readonly string[],
  input?: string,
): Promise<string> {
  const result = await runTool([path, ...argv], { cwd, env, signal, input });
  return result.succeeded
    ? result.stdout
    : fail(`${path} failed with ${result.ending}${quoteOutput(result.stderr || result.stdout)}`);
}

/**
 * The lowering passes that its `no-opt` lacks, as the Rust compiler's does compile-repeat. They are those of its
 * `pre-opt` that are lowering passes here, and of which `no-opt` has no other version.
 */
export function missingFromNoOpt({ aliases }: Pick<Registry, "aliases">): string[] {
  const present = aliases.get("no-opt") ?? [];
  const lowering = (aliases.get("pre-opt") ?? []).filter((name) => BUILT_IN.passes.get(name)?.role === "lower");
  return [...new Set(lowering)].filter((name) => !present.some((each) => name === each || name.startsWith(`${each}-`)));
}

/**
 * Its passes and aliases, from `pass-help`. The passes serve to expand and check names, and cannot be run. Those in
 * `no-opt`, or missing from it, count as lowering, and the rest as optimisations.
 */
export async function otherRegistry(compiler: OtherCompiler): Promise<Registry> {
  const [passText, aliasText] = (await runOtherCompiler(compiler, ["pass-help"])).split(/^Aliases:/m);
  if (aliasText === undefined)
    fail(`${compiler.path} pass-help does not list passes and aliases`, undefined, { help: "is it a Calyx compiler?" });
  const rows = (text: string): string[][] =>
    Array.from(text.matchAll(/^- ([^\s:]+):[ \t]*(.*)/gm), (row) => row.slice(1));
  const aliases = new Map(rows(aliasText).map(([name, members]) => [name, members.split(/[\s,]+/).filter(Boolean)]));
  const lowering = [...(aliases.get("no-opt") ?? []), ...missingFromNoOpt({ aliases })];
  const standIn = ([name, summary]: string[]): [string, Pass] => {
    const role = aliases.get("validate")?.includes(name) ? "validate" : lowering.includes(name) ? "lower" : "optimize";
    return [name, definePass({ name, summary, role, program: () => fail(`only ${compiler.path} can run ${name}`) })];
  };
  return { passes: new Map(rows(passText).map(standIn)), aliases };
}
