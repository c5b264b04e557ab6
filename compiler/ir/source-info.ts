/** The tables inside `sourceinfo #{ }#`, through which a `@pos` leads to a line of a front end's own source. */
import { fail } from "../diagnostics/diagnostic.js";
import { Attribute } from "./attribute-table.js";
import { type Attributes, SET_SUFFIX } from "./attributes.js";

export interface SourcePosition {
  /** A key of `files`. */
  readonly file: number;
  /** Lines count from 1. */
  readonly line: number;
  readonly endLine?: number;
}

export interface SourceInfo {
  readonly files: ReadonlyMap<number, string>;
  readonly positions: ReadonlyMap<number, SourcePosition>;
  /** The optional tables that describe variables, each as its lines, under its heading. */
  readonly variableTables?: ReadonlyMap<VariableTable, readonly string[]>;
}

const VARIABLE_TABLES = ["MEMORY_LOCATIONS", "VARIABLE_ASSIGNMENTS", "POSITION_STATE_MAP", "TYPES"] as const;
export type VariableTable = (typeof VARIABLE_TABLES)[number];

const HEADING = new RegExp(`^\\s*(FILES|POSITIONS|${VARIABLE_TABLES.join("|")})\\b\\s*`);

/** Reads `Program.sourceInfo`. A program without one has empty tables. Throws a CompileError for a bad row. */
export function parseSourceInfo(text = ""): SourceInfo {
  const files = new Map<number, string>();
  const positions = new Map<number, SourcePosition>();
  const variableTables = new Map<VariableTable, string[]>();
  let table = "";
  for (const whole of text.split(/\r?\n/)) {
    const heading = HEADING.exec(whole);
    if (heading) table = heading[1];
    const line = whole.slice(heading?.[0].length).trimEnd();
    const row = line.trim();
    if (row === "" || row.startsWith("//")) continue;
    const refuse = (problem: string): never => fail(`the row "${row}" of sourceinfo ${problem}`);
    if (table === "FILES") {
      const [, id, path] = /^(\d+)\s*:\s*(.+)$/.exec(row) ?? refuse("should have the form ID: PATH");
      if (files.has(Number(id))) refuse(`defines the file ${id} again`);
      files.set(Number(id), path);
    } else if (table === "POSITIONS") {
      const [, id, file, start, end] =
        /^(\d+)\s*:\s*(\d+)\s+(\d+)(?:\s*:\s*(\d+))?$/.exec(row) ?? refuse("should have the form ID: FILE LINE[:END]");
      if (positions.has(Number(id))) refuse(`defines the position ${id} again`);
      if (!files.has(Number(file))) refuse(`names the file ${file}, which is not under FILES`);
      positions.set(Number(id), { file: Number(file), line: Number(start), ...(end && { endLine: Number(end) }) });
    } else {
      const name = VARIABLE_TABLES.find((each) => each === table) ?? refuse("comes before the heading FILES");
      variableTables.set(name, [...(variableTables.get(name) ?? []), line]);
    }
  }
  return { files, positions, ...(variableTables.size > 0 && { variableTables }) };
}

/** The text for `Program.sourceInfo`. */
export function printSourceInfo({ files, positions, variableTables = new Map() }: SourceInfo): string {
  return [
    "FILES",
    ...Array.from(files, ([id, path]) => `  ${id}: ${path}`),
    "POSITIONS",
    ...Array.from(
      positions,
      ([id, { file, line, endLine }]) => `  ${id}: ${file} ${line}${endLine === undefined ? "" : `:${endLine}`}`,
    ),
    ...[...variableTables].flatMap(([heading, lines]) => [heading, ...lines]),
  ].join("\n");
}

/** The numbers in a node's `@pos{...}`. A plain `@pos(N)` is left out, since it refers to `metadata`. */
export function positionIds(attributes: Attributes): readonly number[] {
  const ids = attributes.get(Attribute.pos + SET_SUFFIX);
  return typeof ids === "object" ? ids : [];
}

/** A position with its file's path, as the front end wrote it. */
export interface SourceLine {
  readonly path: string;
  readonly line: number;
  readonly endLine?: number;
}

/** Where a node with these attributes came from. A number that the tables lack is passed over. */
export function sourceLinesOf({ files, positions }: SourceInfo, attributes: Attributes): SourceLine[] {
  return positionIds(attributes).flatMap((id) => {
    const position = positions.get(id);
    const path = position && files.get(position.file);
    return position && path ? [{ path, line: position.line, endLine: position.endLine }] : [];
  });
}
