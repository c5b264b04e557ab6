/** Definitions, references and renaming. */
import {
  type Location,
  LSPErrorCodes,
  type Position,
  type Range,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { append } from "../../../compiler/ir/collections.js";
import { RESERVED_CELL_NAMES } from "../../../compiler/ir/names.js";
import { isName } from "../../../compiler/syntax/lexer.js";
import type { Mention } from "../../../compiler/syntax/source-index.js";
import { definingMention, type Entity, isSameEntity, Names, tablesOf } from "./names.js";
import type { Source } from "./source.js";

interface Use {
  readonly source: Source;
  readonly mention: Mention;
}

function entityAt(names: Names, position: Position): Entity | undefined {
  const mention = names.root.mentionAt(position);
  return mention && names.resolve(mention);
}

export function definitionAt(names: Names, position: Position): Location | undefined {
  const mention = names.root.mentionAt(position);
  if (mention?.kind === "import")
    return names.workspace.imported(mention.name, names.root)?.location({ start: 0, end: 0 });
  const entity = entityAt(names, position);
  const place = entity && (definingMention(entity) ?? entity.prototype.span);
  return place && entity.source.location(place);
}

function usesIn(names: Names, source: Source, entity: Entity): Use[] {
  if (!source.text.includes(entity.name)) return [];
  return source.syntax.index.mentions
    .filter((mention) => mention.name === entity.name && isSameEntity(entity, names.resolve(mention, source)))
    .map((mention) => ({ source, mention }));
}

/** The programs that may name an entity. A file can use what its importer has imported, so each program is read whole. */
async function programsWith(names: Names, entity: Entity): Promise<Names[]> {
  const { kind, name, prototype, source } = entity;
  const isRef = kind === "cell" && prototype.kind === "component" && prototype.cells.get(name)?.isRef;
  if (kind !== "prototype" && kind !== "port" && !isRef) return [names];
  const programs = [names];
  for (const root of await names.workspace.projectSources(source)) {
    if (root.uri === names.root.uri || !(root.text.includes(name) || root.text.includes("import"))) continue;
    const program = new Names(names.workspace, root);
    if (program.definitions.get(prototype.name)?.source.uri === source.uri) programs.push(program);
    // Other requests are answered meanwhile.
    await new Promise(setImmediate);
  }
  return programs;
}

function usesOf(entity: Entity, programs: readonly Names[]): Use[] {
  const uses = programs.flatMap((names) => names.sources.flatMap((source) => usesIn(names, source, entity)));
  return [...new Map(uses.map((use) => [`${use.mention.start} ${use.source.uri}`, use])).values()];
}

export async function referencesAt(names: Names, position: Position, withDefinition: boolean): Promise<Location[]> {
  const entity = entityAt(names, position);
  return (entity ? usesOf(entity, await programsWith(names, entity)) : [])
    .filter(({ mention }) => withDefinition || !mention.isDefinition)
    .map(({ source, mention }) => source.location(mention));
}

/** The uses in this file alone. */
export function highlightsAt(names: Names, position: Position): { range: Range }[] {
  const entity = entityAt(names, position);
  return (entity ? usesIn(names, names.root, entity) : []).map(({ source, mention }) => ({
    range: source.range(mention),
  }));
}

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renameableAt(names: Names, position: Position): Entity {
  const entity = entityAt(names, position) ?? refuse("there is no component, cell, port or group here");
  const { name, prototype, source } = entity;
  if (names.workspace.isInLibrary(source)) refuse(`${name} is defined by the library`);
  if (prototype.kind === "primitive") refuse(`${name} must keep the name that it has in the primitive's Verilog`);
  if (!definingMention(entity)) refuse(`${name} is a port that the compiler adds; declare it to give it another name`);
  return entity;
}

export function renameRangeAt(names: Names, position: Position): Range {
  renameableAt(names, position);
  return names.root.range(names.root.mentionAt(position) as Mention);
}

function isTaken(name: string, { kind, prototype }: Entity, programs: readonly Names[]): boolean {
  if (kind === "prototype") return programs.some(({ definitions }) => definitions.has(name));
  // Cells and groups share their names.
  const tables =
    kind === "port" ? [prototype.ports] : [...tablesOf(prototype, "cell"), ...tablesOf(prototype, "group")];
  return tables.some((table) => table.has(name));
}

export async function renameAt(names: Names, position: Position, newText: string): Promise<WorkspaceEdit> {
  const entity = renameableAt(names, position);
  if (!isName(newText))
    refuse(`${newText} is not a name: start with a letter or _, and go on with letters, digits, _, - or '`);
  if (entity.kind === "cell" && RESERVED_CELL_NAMES.has(newText))
    refuse(`a cell cannot be named ${newText}, which is a keyword`);
  const programs = await programsWith(names, entity);
  if (newText !== entity.name && isTaken(newText, entity, programs)) refuse(`the name ${newText} is taken`);
  const edits = new Map<string, TextEdit[]>();
  for (const { source, mention } of usesOf(entity, programs))
    append(edits, source.uri, { range: source.range(mention), newText });
  return { changes: Object.fromEntries(edits) };
}
