/**
 * Most of a large program is cells and unguarded assignments in their usual spacing, and reading such a line at once is
 * several times as fast as by tokens. These take only lines that are sure to parse, and leave the rest,
 * with every message, to the full parser.
 */

import type { Span } from "../diagnostics/diagnostic.js";
import { hole } from "../ir/atoms.js";
import type { Attributes } from "../ir/attributes.js";
import { memoized } from "../ir/collections.js";
import { ALWAYS } from "../ir/guards.js";
import { libraryEntryFor } from "../ir/primitive-table.js";
import type { Assignment, Cell } from "../ir/program.js";
import { CELL_PORT, type Lexer, NAME } from "./lexer.js";
import { cellPortNamed } from "./parse-guards.js";

/** The parameters are counted, since an endless list would overflow the matcher's stack. */
const PLAIN_CELL = new RegExp(
  String.raw`(${NAME.source}) = (?!${libraryEntryFor("float-constant").name})(${NAME.source})\(((?:\d+(?:, ?\d+){0,15})?)\);`,
  "y",
);
const PLAIN_ASSIGNMENT = new RegExp(
  String.raw`(?:(${CELL_PORT.source})|(${NAME.source})\[done\]) = (?:(${CELL_PORT.source})|(\d+'\w+));`,
  "y",
);

/** Moves past a matched line, and returns its place without the semicolon. */
function takeLine(lexer: Lexer, match: RegExpExecArray): Span {
  const end = match.index + match[0].length;
  lexer.skipTo(end);
  return lexer.spanOf(match.index, end - 1);
}

/** `name = prototype(1, 2);` */
export function takePlainCell(lexer: Lexer, attributes: Attributes): Cell | undefined {
  const match = lexer.match(PLAIN_CELL);
  if (!match) return undefined;
  const list = match[3];
  const parameters = memoized(lexer.parameterLists, list, () => (list === "" ? [] : list.split(",").map(BigInt)));
  const span = takeLine(lexer, match);
  const name = lexer.intern(match[1]);
  return { name, prototype: lexer.intern(match[2]), parameters, decimal: undefined, isRef: false, attributes, span };
}

/** To a cell's port or a `done`, from a cell's port or a literal that the full parser has accepted before. */
export function takePlainAssignment(lexer: Lexer, attributes: Attributes): Assignment | undefined {
  const match = lexer.match(PLAIN_ASSIGNMENT);
  const source = match && (match[3] ? cellPortNamed(lexer, match[3]) : lexer.atoms.get(match[4]));
  if (!match || !source) return undefined;
  const target = match[1] ? cellPortNamed(lexer, match[1]) : hole(lexer.intern(match[2]), "done");
  const span = takeLine(lexer, match);
  return { target, source, guard: ALWAYS, attributes, span };
}
