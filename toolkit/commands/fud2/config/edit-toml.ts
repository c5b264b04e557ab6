/** Changes one key of a TOML file, and leaves its comments and its layout alone. */
import { isDeepStrictEqual } from "node:util";
import { parse, stringify } from "smol-toml";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { type Entries, flatten } from "./config-file.js";

function entriesOf(text: string): Entries | undefined {
  try {
    return new Map(flatten(parse(text)));
  } catch {
    return undefined;
  }
}

/** The headers, assignments, comments and empty lines, each with its line end. A value may take several lines. */
function statementsOf(text: string): string[] {
  const statements = [""];
  for (const line of text.split(/(?<=\n)/)) {
    statements[statements.length - 1] += line;
    if (entriesOf(statements[statements.length - 1])) statements.push("");
  }
  return statements;
}

const dotted = (path: readonly string[]): string =>
  path.map((part) => (/^[\w-]+$/.test(part) ? part : JSON.stringify(part))).join(".");

/** The texts that one added, changed or removed statement can make, the tidiest first. */
function* candidates(text: string, path: readonly string[], value: unknown): Generator<string> {
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  const statements = statementsOf(text === "" || text.endsWith("\n") ? text : text + end);
  const spliced = (at: number, count: number, added: string): string => statements.toSpliced(at, count, added).join("");
  // The key may stand under any of the tables on its path.
  const lines = path.map((_, depth) =>
    value === undefined
      ? ""
      : `${dotted(path.slice(depth))} = ${stringify({ v: value }).slice("v = ".length).trim()}${end}`,
  );
  const isHeader = (statement: string): boolean => statement.trimStart().startsWith("[");
  for (const [at, statement] of statements.entries())
    if (entriesOf(statement)?.size === 1) for (const line of lines) yield spliced(at, 1, line);
  for (const [at, statement] of statements.entries())
    if (isHeader(statement)) for (const line of lines) yield spliced(at + 1, 0, line);
  const last = lines[lines.length - 1];
  if (path.length > 1) yield spliced(statements.length, 0, `${text && end}[${dotted(path.slice(0, -1))}]${end}${last}`);
  yield spliced(statements.some(isHeader) ? 0 : statements.length, 0, lines[0]);
}

/** `text`, which is valid, with `key` set to `value`, or removed for undefined. `name` is the file's, for messages. */
export function withKey(
  text: string,
  key: string,
  value: string | readonly string[] | undefined,
  name: string,
): string {
  const wanted = new Map(entriesOf(text));
  const clash = [...wanted.keys()].find((each) => key.startsWith(`${each}.`) || each.startsWith(`${key}.`));
  if (clash && value !== undefined)
    fail(`${name} cannot hold both ${clash} and ${key}, since one would be the other's table`);
  if (value === undefined) wanted.delete(key);
  else wanted.set(key, value);
  if (isDeepStrictEqual(entriesOf(text), wanted)) return text;
  for (const candidate of candidates(text, key.split("."), value))
    if (isDeepStrictEqual(entriesOf(candidate), wanted)) return candidate;
  return fail(`cannot change ${key} where it stands in ${name}`, undefined, { help: "use fud2 config edit" });
}
