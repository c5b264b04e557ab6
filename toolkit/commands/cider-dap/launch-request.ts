import { resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { parseFlags, splitWords } from "../../host/compiling/flag-string.js";
import type { Debugger } from "../../simulation/debugger/debugger.js";
import {
  addCiderFlags,
  type CiderFlags,
  type Launch,
  loadLaunch,
  openDebugger,
} from "../../simulation/debugger/launch.js";

/** They come from a file that the user wrote, so nothing is known of their types. */
export type LaunchArguments = Partial<
  Record<"program" | "data" | "flags" | "cwd" | "stopOnEntry" | "noDebug", unknown>
>;

export interface Target extends Launch {
  readonly engine: Debugger;
  readonly flags: CiderFlags;
  readonly path: string;
  readonly cwd: string;
}

function pathIn(given: LaunchArguments, key: "program" | "data" | "cwd"): string | undefined {
  const value = given[key] ?? undefined;
  return value === undefined || typeof value === "string" ? value : fail(`"${key}" must be a path`);
}

function flagWords({ flags = [] }: LaunchArguments): string[] {
  if (typeof flags === "string") return splitWords('"flags"', flags);
  return Array.isArray(flags) ? flags.map(String) : fail('"flags" must be a string, or a list of words');
}

export async function launchTarget(given: LaunchArguments, libraries: readonly string[], ownIo: Io): Promise<Target> {
  const program = pathIn(given, "program");
  if (!program || program === "-") fail('launch needs a "program", which is the path of a Calyx file');
  const cwd = resolve(ownIo.cwd, pathIn(given, "cwd") ?? "");
  const parsed = parseFlags<CiderFlags>('"flags"', flagWords(given), addCiderFlags);
  const libPath = [...(parsed.libPath ?? []), ...libraries.map((folder) => resolve(ownIo.cwd, folder))];
  const flags = { ...parsed, libPath, data: pathIn(given, "data") ?? parsed.data };
  const io = { ...ownIo, cwd };
  const launch = await loadLaunch(program, flags, io);
  return { ...launch, engine: await openDebugger(launch, flags, io), flags, path: program, cwd };
}
