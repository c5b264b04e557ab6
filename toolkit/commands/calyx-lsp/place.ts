/** What may be written at the cursor. The statement there is unfinished, so this goes by its block and its text so far. */
import type { Place as AttributePlace } from "../../../compiler/ir/attribute-table.js";
import type { BlockKind } from "../../../compiler/syntax/source-index.js";
import type { Source } from "./source.js";

/** Whether a port in this place is driven or read. */
export type Use = "driven" | "read";

export type Place =
  | { readonly kind: "import" | "prototype" | "statement" | "comb group" | "callee" | "cell" }
  | { readonly kind: "keyword"; readonly words: readonly string[] }
  | { readonly kind: "attribute"; readonly on: readonly AttributePlace[] }
  | { readonly kind: "port"; readonly cell: string; readonly use: Use }
  | { readonly kind: "hole"; readonly group: string }
  | { readonly kind: "operand"; readonly use: Use; readonly hasHoles: boolean; readonly words?: readonly string[] }
  | {
      readonly kind: "binding";
      readonly cell: string;
      readonly list: "ref" | "input" | "output";
      readonly bound: string[];
    };

/** Strings and sets of attribute values are matched so that the punctuation in them is passed over. */
const PIECES = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\r\n]*"?|(?:@\w+|=)\s*\{[\d,\s]*\}|[;{}]/g;
const COMMENTS = /("[^"\r\n]*"?)|\/\/.*|\/\*[\s\S]*?\*\//g;
const ATTRIBUTES = /@\w+\s*(?:\([^)]*\)|\{[^}]*\})?/g;
const NAME_CHARACTER = /[\w'-]/;
const LONGEST_STATEMENT = 20_000;

/** The name with which a text ends. */
function lastName(text: string): string {
  let start = text.length;
  while (start > 0 && NAME_CHARACTER.test(text[start - 1])) start--;
  return text.slice(start);
}

/** The last statement of a text, less its comments. Undefined if the text ends inside a comment. */
function lastStatement(text: string): string | undefined {
  let start = 0;
  for (const { 0: piece, index } of text.matchAll(PIECES)) {
    if (piece.length === 1 && piece !== '"') start = index + 1;
    else if (piece[0] === "/" && index + piece.length === text.length && !/^\/\*.*\*\/$/s.test(piece)) return undefined;
  }
  return text.slice(Math.max(start, text.length - LONGEST_STATEMENT)).replace(COMMENTS, (_, string) => string ?? " ");
}

function operand(before: string, use: Use, hasHoles: boolean, words?: readonly string[]): Place {
  const owner = lastName(before.slice(0, -1).trimEnd());
  if (before.endsWith(".")) return { kind: "port", cell: owner, use };
  return before.endsWith("[") ? { kind: "hole", group: owner } : { kind: "operand", use, hasHoles, words };
}

function inInvoke(cell: string, rest: string): Place {
  const open = /[[(]([^[\]()]*)$/.exec(rest);
  if (!open) return { kind: "keyword", words: rest.split(")").length > 2 ? ["with"] : [] };
  const list = open[0][0] === "[" ? "ref" : rest.includes(")") ? "output" : "input";
  const bindings = open[1].split(",");
  if (!bindings.pop()?.includes("="))
    return { kind: "binding", cell, list, bound: bindings.map((binding) => binding.split("=")[0].trim()) };
  return list === "ref" ? { kind: "cell" } : operand(rest, list === "input" ? "read" : "driven", false);
}

function inControl(before: string): Place {
  const last = lastName(before);
  if (last === "with") return { kind: "comb group" };
  if (last === "invoke") return { kind: "callee" };
  const invoke = /(?<![\w'-])invoke\s+([\w'-]+)(.*)$/s.exec(before);
  if (invoke) return inInvoke(invoke[1], invoke[2]);
  if (last === "if" || last === "while" || before.endsWith(".")) return operand(before, "read", false);
  if (/^static\s*(?:<\s*\d+\s*>)?$/.test(before))
    return { kind: "keyword", words: ["seq", "par", "if", "repeat", "invoke"] };
  if (/^(?:else\s+)?(?:if|while)\s[^\r\n]*$/.test(before)) return { kind: "keyword", words: ["with"] };
  return last === "else" ? { kind: "keyword", words: ["if"] } : { kind: "statement" };
}

function inWires(before: string, block: BlockKind): Place {
  if (block === "fsm") return operand(before, "read", true, ["default"]);
  if (/^(?:comb|static\s*<\s*\d+\s*>)$/.test(before)) return { kind: "keyword", words: ["group"] };
  if (/^(?:(?:comb|static)\b[^=]*\b)?(?:group|fsm)(?:\s|$)/.test(before)) return { kind: "keyword", words: [] };
  const words = block === "wires" && before === "" ? ["group", "comb", "static", "fsm"] : undefined;
  return operand(before, before.includes("=") ? "read" : "driven", true, words);
}

function attributePlaces(block: BlockKind | undefined, statement: string, isQuoted: boolean): AttributePlace[] {
  if (isQuoted)
    return (["component", "primitive", "group", "fsm"] as const).filter((word) =>
      statement.split(/\s|>/).includes(word),
    );
  if (block === "control") return ["statement", "seq", "while", "empty statement"];
  if (block === "cells") return ["cell"];
  return block === "wires" || block === "assignments" ? ["assignment"] : ["port"];
}

/**
 * The place at the end of `before`, and the part of a name or path that has been typed there. That end is at `offset`
 * in `source`, whose blocks are used. Undefined where nothing is known.
 */
export function placeAt(before: string, source: Source, offset: number): { place: Place; typed: string } | undefined {
  const { index, verbatim } = source.syntax;
  for (const [start, end] of verbatim) if (start < offset && offset < end) return undefined;
  const block = source.blockAt(offset);
  const from = block?.start ?? index.blocks.reduce((last, { end }) => (end <= offset ? Math.max(last, end) : last), 0);
  const statement = lastStatement(before.slice(from));
  if (statement === undefined) return undefined;
  const path = /\bimport\s*"([^"\r\n]*)$/.exec(statement);
  if (path) return { place: { kind: "import" }, typed: path[1] };
  const typed = lastName(statement);
  if (/^\d/.test(typed)) return undefined;
  const head = statement.slice(0, statement.length - typed.length).trim();
  const isQuoted = head.split('"').length % 2 === 0;
  if (isQuoted || head.endsWith("@"))
    return { place: { kind: "attribute", on: attributePlaces(block?.kind, head, isQuoted) }, typed };
  return { place: placeIn(block?.kind, head.replace(ATTRIBUTES, "").trim()), typed };
}

function placeIn(block: BlockKind | undefined, before: string): Place {
  if (block === "control") return inControl(before);
  if (block === "wires" || block === "assignments" || block === "fsm") return inWires(before, block);
  if (block === "cells" && before.endsWith("=")) return { kind: "prototype" };
  if (/^(?:comb|static\s*<\s*\d+\s*>)$/.test(before)) return { kind: "keyword", words: ["component", "primitive"] };
  const words = {
    cells: ["ref"],
    definition: ["cells", "wires", "control"],
    extern: ["primitive", "comb", "static"],
    file: ["import", "component", "primitive", "comb", "static", "extern"],
  }[block ?? "file"];
  return { kind: "keyword", words: before === "" ? words : [] };
}
