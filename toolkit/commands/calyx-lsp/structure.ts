/** What follows from one file's text alone: its outline, folds, colours and layout. */
import {
  type DocumentSymbol,
  type FoldingRange,
  type SemanticTokens,
  SemanticTokensBuilder,
  SymbolKind,
  type TextEdit,
} from "vscode-languageserver";
import { isCompileError } from "../../../compiler/diagnostics/diagnostic.js";
import { firstIndex } from "../../../compiler/ir/collections.js";
import type { Prototype } from "../../../compiler/ir/program.js";
import { formatSource } from "../../../compiler/syntax/format.js";
import type { Mention, MentionKind } from "../../../compiler/syntax/source-index.js";
import { summarisePort } from "./hover.js";
import type { Extent, Source } from "./source.js";

const TOKEN_TYPES: Readonly<Partial<Record<MentionKind, string>>> = {
  prototype: "class",
  parameter: "typeParameter",
  port: "property",
  cell: "variable",
  group: "function",
  attribute: "decorator",
  keyword: "keyword",
};

export const TOKEN_LEGEND = { tokenTypes: Object.values(TOKEN_TYPES), tokenModifiers: ["declaration"] };

export function semanticTokens(source: Source): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  for (const { kind, start, end, isDefinition } of source.syntax.index.mentions) {
    const type = TOKEN_TYPES[kind];
    if (type === undefined || start === end) continue;
    const { line, character } = source.positionAt(start);
    builder.push(line, character, end - start, TOKEN_LEGEND.tokenTypes.indexOf(type), isDefinition ? 1 : 0);
  }
  return { data: builder.build().data };
}

function symbolOf(
  source: Source,
  mention: Mention,
  kind: SymbolKind,
  whole: Extent | undefined,
  detail: string,
): DocumentSymbol {
  const extent = {
    start: Math.min(mention.start, whole?.start ?? mention.start),
    end: Math.max(mention.end, whole?.end ?? 0),
  };
  return { name: mention.name, kind, detail, range: source.range(extent), selectionRange: source.range(mention) };
}

function memberSymbol(source: Source, mention: Mention, owner: Prototype): DocumentSymbol | undefined {
  const { kind, name } = mention;
  const port = kind === "port" && owner.ports.get(name);
  if (port) return symbolOf(source, mention, SymbolKind.Field, port.span, summarisePort(port, owner));
  if (owner.kind === "primitive") return undefined;
  const cell = kind === "cell" && owner.cells.get(name);
  if (cell)
    return symbolOf(
      source,
      mention,
      SymbolKind.Variable,
      cell.span,
      `${cell.prototype}(${cell.parameters.join(", ")})`,
    );
  const group = kind === "group" && (owner.groups.get(name) ?? owner.fsms?.get(name));
  if (!group) return undefined;
  const { blocks } = source.syntax.index;
  const body = blocks[firstIndex(blocks, ({ start }) => start >= mention.end - 1)];
  const whole = { start: group.span?.start ?? mention.start, end: body?.end ?? mention.end };
  return symbolOf(source, mention, SymbolKind.Function, whole, "kind" in group ? `${group.kind} group` : "fsm");
}

export function outline(source: Source): DocumentSymbol[] {
  const { definitions, index } = source.syntax;
  return definitions.flatMap((prototype) => {
    const block = index.blocks[firstIndex(index.blocks, ({ start }) => start >= (prototype.span?.start ?? 0))];
    const inside = source.mentionsIn(block).filter(({ isDefinition }) => isDefinition);
    const name = inside.find(({ kind }) => kind === "prototype");
    if (!name) return [];
    const children = inside.flatMap((mention) => memberSymbol(source, mention, prototype) ?? []);
    return { ...symbolOf(source, name, SymbolKind.Class, block, prototype.kind), children };
  });
}

/** Each fold leaves the line of its closing brace in sight, since an `else` may stand there. */
export function foldingRanges(source: Source): FoldingRange[] {
  const folds = source.syntax.index.blocks.map((block): FoldingRange => {
    const { start, end } = source.range(block);
    return { startLine: start.line, endLine: end.line - 1 };
  });
  for (const { 0: comment, index } of source.text.matchAll(
    /^[ \t]*(?:\/\/.*(?:\r?\n[ \t]*\/\/.*)+|\/\*[\s\S]*?(?:\*\/|$(?![\s\S])))/gm,
  )) {
    const { start, end } = source.range({ start: index, end: index + comment.length });
    folds.push({ startLine: start.line, endLine: end.line, kind: "comment" });
  }
  return folds.filter(({ startLine, endLine }) => endLine > startLine);
}

/** As `calyx format`, but with the file's own line ends. A file with a syntax error is left alone. */
export function formatEdits(source: Source): TextEdit[] {
  const { path, text, lineEnd } = source;
  try {
    const start = text.startsWith("\ufeff") ? 1 : 0;
    const newText = formatSource({ name: path, text: text.slice(start) }).replaceAll("\n", lineEnd);
    return newText === text.slice(start) ? [] : [{ range: source.range({ start, end: text.length }), newText }];
  } catch (problem) {
    if (isCompileError(problem)) return [];
    throw problem;
  }
}
