/** fud2.toml, which holds keys for every run. The original driver reads the same file, so a key unknown here is no error. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fail, type SourceFile } from "../../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../../host/command/io.js";
import { readSource } from "../../../host/files/read-source.js";

/** Each value that is not a table, by its dotted key. */
export type Entries = ReadonlyMap<string, unknown>;

export interface Config {
  readonly keys: ReadonlyMap<string, string>;
  /** Whole paths. */
  readonly plugins: readonly string[];
}

export function configPath({ env, cwd }: Pick<Io, "env" | "cwd">): string | undefined {
  const folder = env.XDG_CONFIG_HOME || (env.HOME && `${env.HOME}/.config`);
  return folder ? resolve(cwd, folder, "fud2.toml") : undefined;
}

export function flatten(table: object, prefix = ""): [string, unknown][] {
  return Object.entries(table).flatMap(([name, value]): [string, unknown][] => {
    const isTable = typeof value === "object" && !Array.isArray(value) && !(value instanceof Date);
    return isTable ? flatten(value, `${prefix}${name}.`) : [[prefix + name, value]];
  });
}

export async function parseConfig(file: SourceFile): Promise<Entries> {
  const { parse, TomlError } = await import("smol-toml");
  try {
    return new Map(flatten(parse(file.text)));
  } catch (problem) {
    if (!(problem instanceof TomlError)) throw problem;
    const [cause] = problem.message.split("\n");
    return fail(`${file.name}:${problem.line}:${problem.column}: ${cause}`, undefined, {
      help: "fud2 config edit opens it",
    });
  }
}

export function pluginsIn(entries: Entries, path: string): string[] {
  const listed = entries.get("plugins") ?? [];
  if (Array.isArray(listed) && listed.every((each) => typeof each === "string")) return listed;
  return fail(`in ${path}, plugins must be a list of paths`, undefined, { help: 'write plugins = ["/my/plugin.mjs"]' });
}

export async function readConfig(io: Pick<Io, "env" | "cwd">): Promise<Config> {
  const path = configPath(io);
  if (path === undefined || !existsSync(path)) return { keys: new Map(), plugins: [] };
  const entries = await parseConfig(readSource(path));
  return {
    keys: new Map(
      [...entries].flatMap(([key, value]) => (Array.isArray(value) ? [] : [[key, String(value)] as const])),
    ),
    plugins: pluginsIn(entries, path).map((each) => resolve(dirname(path), each)),
  };
}
