import { join, resolve } from "node:path";
import { parse, TomlError } from "smol-toml";
import { CompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { readSource } from "../../../host/files/read-source.js";
import { RuntError } from "../runt-error.js";
import { parseRegex } from "./parse-regex.js";

export interface Filter {
  readonly pattern: RegExp;
  readonly replacement: string;
}

/** One `[[tests]]` table. */
export interface Suite {
  readonly name: string;
  readonly patterns: readonly string[];
  readonly excluded: readonly string[];
  /** Patterns for the files that its tests write, which a watch is to ignore. */
  readonly unwatched: readonly string[];
  readonly command: string;
  readonly env: Readonly<Record<string, string>>;
  readonly filters: readonly Filter[];
  readonly expectFolder: string | undefined;
  readonly timeoutSeconds: number;
  /** Where its patterns are written, as `file:line`. */
  readonly place: string;
}

type Table = Readonly<Record<string, unknown>>;

interface Rule {
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
  readonly optional?: boolean;
}

const DEFAULT_TIMEOUT_SECONDS = 1200;

const FILE_RULES: Readonly<Record<string, Rule>> = {
  ver: {
    wanted: 'a 0.x version in quotes, such as "0.4.1"',
    accepts: (value) => isText(value) && /^0\.\d/.test(value),
  },
  tests: {
    wanted: "a [[tests]] table for each suite",
    accepts: (value) => Array.isArray(value) && value.every(isTable),
  },
};

const SUITE_RULES: Readonly<Record<string, Rule>> = {
  name: { wanted: "a string", accepts: isText },
  paths: {
    wanted: 'a list of patterns, such as ["tests/*.futil"]',
    accepts: isPatternList,
  },
  exclude: { wanted: 'a list of patterns, such as ["tests/slow-*"]', accepts: isPatternList, optional: true },
  watch_ignore: { wanted: 'a list of patterns, such as ["*.log"]', accepts: isPatternList, optional: true },
  cmd: { wanted: 'a shell command, such as "cat {}"', accepts: isText },
  expect_dir: { wanted: "a folder's path", accepts: isText, optional: true },
  timeout: {
    wanted: "a number of seconds above 0",
    accepts: (value) => typeof value === "number" && value > 0,
    optional: true,
  },
  env: {
    wanted: 'a table of variables and strings, such as { LEVEL = "2" }',
    accepts: (value) =>
      isTable(value) && Object.entries(value).every(([name, text]) => /^[a-z_]\w*$/i.test(name) && isText(text)),
    optional: true,
  },
  filters: {
    wanted: `a list of replacements, such as [{ pattern = '\\d+ ms', replace = "N ms" }]`,
    accepts: (value) => Array.isArray(value) && value.every(isFilter),
    optional: true,
  },
};

/** Reads the runt.toml in `folder`, which messages spell as the user did. */
export function readConfig(cwd: string, folder: string, warn: (message: string) => void): Suite[] {
  const file = join(folder, "runt.toml");
  let text: string;
  try {
    text = readSource(resolve(cwd, file), file).text;
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    throw new RuntError(`${error.message}\nGive runt the folder that holds runt.toml.`);
  }
  // TOML would keep a carriage return inside a command of several lines, and a shell takes it for part of a word.
  return parseConfig(text.replace(/\r\n?/g, "\n"), file, warn);
}

export function parseConfig(text: string, file: string, warn: (message: string) => void): Suite[] {
  const document = parseToml(text, file);
  const placeOf = keyLocator(text, file);
  const check = (table: Table, rules: Readonly<Record<string, Rule>>, suiteIndex?: number): void => {
    const label = isText(table.name) ? `"${table.name}"` : (suiteIndex ?? 0) + 1;
    const at = (key: string): string =>
      `${placeOf(key, suiteIndex)}:${suiteIndex === undefined ? "" : ` suite ${label}:`}`;
    for (const key of Object.keys(table).filter((key) => !Object.hasOwn(rules, key))) {
      warn(`${at(key)} unknown key ${key} is ignored; the keys here are ${Object.keys(rules).join(", ")}`);
    }
    for (const [key, { wanted, accepts, optional }] of Object.entries(rules)) {
      const value = table[key];
      // A comment may be in any code page, but a path or a command would silently change.
      if (key !== "tests" && text.includes("\ufffd") && JSON.stringify(value)?.includes("\ufffd"))
        throw new RuntError(`${at(key)} ${key} has bytes that are not valid UTF-8; save the file as UTF-8`);
      if (value === undefined ? optional : accepts(value)) continue;
      const found =
        value === undefined ? "is missing" : `is ${typeof value === "number" ? value : JSON.stringify(value)}`;
      throw new RuntError(`${at(key)} ${key} ${found}; it must be ${wanted}`);
    }
  };
  check(document, FILE_RULES);
  return (document.tests as Table[]).map((table, index) => {
    check(table, SUITE_RULES, index);
    const filters = ((table.filters ?? []) as Record<string, string>[]).map(({ pattern: text, replace }): Filter => {
      const pattern = parseRegex(text, "gm");
      if (typeof pattern !== "string") return { pattern, replacement: replace };
      const at = `${placeOf("filters", index)}: suite "${table.name}"`;
      throw new RuntError(`${at}: the filter '${text}' is not a regular expression: ${pattern}`);
    });
    return {
      name: table.name as string,
      patterns: table.paths as string[],
      excluded: (table.exclude ?? []) as string[],
      unwatched: (table.watch_ignore ?? []) as string[],
      command: table.cmd as string,
      env: { ...(table.env as Suite["env"] | undefined) },
      filters,
      expectFolder: table.expect_dir as string | undefined,
      timeoutSeconds: (table.timeout as number | undefined) ?? DEFAULT_TIMEOUT_SECONDS,
      place: placeOf("paths", index),
    };
  });
}

function parseToml(text: string, file: string): Table {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const oddSpace = /[^\S \t]/.exec(text.split("\n")[error.line - 1] ?? "")?.[0].charCodeAt(0);
    const note = oddSpace
      ? `; this line has U+${oddSpace.toString(16).toUpperCase().padStart(4, "0")}, which only looks like a space`
      : "";
    throw new RuntError(`${file}:${error.line}:${error.column}: ${cause}${note}\n${error.codeblock.trimEnd()}`);
  }
}

/** The TOML parser keeps no positions, so a key is looked for in the text; failing that, its table's header serves. */
function keyLocator(text: string, file: string): (key: string, suiteIndex?: number) => string {
  const lines = text.split("\n");
  const headers = [...lines.keys()].filter((index) => /^\s*\[\[\s*tests\s*\]\]/.test(lines[index]));
  return (key, suiteIndex) => {
    const start = suiteIndex === undefined ? 0 : headers[suiteIndex];
    if (start === undefined) return file;
    const table = lines.slice(start, headers[(suiteIndex ?? -1) + 1]);
    const offset = table.findIndex((line) => line.split("=")[0].trim() === key);
    return `${file}:${start + Math.max(offset, 0) + 1}`;
  };
}

/** No path or command can hold a NUL. */
function isText(value: unknown): value is string {
  return typeof value === "string" && !value.includes("\0");
}

function isPatternList(value: unknown): boolean {
  return Array.isArray(value) && value.every((pattern) => isText(pattern) && pattern !== "");
}

function isFilter(value: unknown): boolean {
  return isTable(value) && isText(value.pattern) && isText(value.replace) && Object.keys(value).length === 2;
}

function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
