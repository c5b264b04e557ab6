/**
 * How the parser goes on after a syntax error. A broken statement is dropped, and reading resumes at the next `;`, brace
 * or line. A block that lacks its `}` ends where something begins that cannot stand in it. An error that may only follow
 * from an earlier one is not reported. Correct text reaches none of the searches here.
 */
import { nearestName } from "../diagnostics/nearest-name.js";
import { type Lexer, SyntaxFailure } from "./lexer.js";
import type { BlockKind } from "./source-index.js";

const QUALIFIERS = String.raw`(?:comb\s+|static\s*<\s*\d+\s*>\s*){0,2}`;
const heading = (keywords: string): string => String.raw`${QUALIFIERS}(?:${keywords})[ \t]+[A-Za-z_]`;
const DIRECTIVE = String.raw`(?:import|extern)\s*"|(?:metadata|sourceinfo)\s*#`;
const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join("|"), "y");

const TOP_LEVEL = anyOf(heading("component|primitive"), DIRECTIVE);
const SECTION = anyOf(TOP_LEVEL.source, String.raw`(?:cells|wires|control)\s*\{`);
const GROUP = anyOf(heading("group|fsm"));
const ANY_HEADING = anyOf(SECTION.source, GROUP.source);
const AFTER_EXTERN = anyOf(heading("component"), DIRECTIVE);

/** A `{` before what looks like an assignment, and not like a control statement. */
const ASSIGNMENTS = /\{(?:\s*\/\/.*[\r\n])*[^;{}(/]*=/y;
/** Punctuation that has been typed into the middle of a statement, and so neither ends it nor starts a block. */
const STRAY = /;[^\s}/]|[;{}]\s*[;.,=()[\]]|;\s*\{/y;
const BRACE_ON_THIS_LINE = /[^\r\n;}]*\{/y;

function isAt(lexer: Lexer, pattern: RegExp, offset = lexer.start): boolean {
  pattern.lastIndex = offset;
  return pattern.test(lexer.file.text);
}

/** Reports what `lexer.fail` threw. Anything else is a fault in the parser, and goes on its way. */
function reportFailure(lexer: Lexer, problem: unknown): void {
  if (!(problem instanceof SyntaxFailure)) throw problem;
  lexer.reportSyntax(problem.diagnostic);
}

/** Moves to the next token at which `stop` matches, or a heading of the kind given. */
function skipUntil(lexer: Lexer, headings: RegExp, stop?: RegExp): void {
  while (lexer.kind !== "end" && !isAt(lexer, headings) && !(stop && isAt(lexer, stop))) lexer.next();
}

/** Gives up the text from `start` to the next match of `stop`, or to the next heading. */
export function recoverAt(lexer: Lexer, problem: unknown, start: number, stop: RegExp): void {
  reportFailure(lexer, problem);
  skipUntil(lexer, ANY_HEADING, stop);
  lexer.doubtNames(start, lexer.start);
  lexer.resumeReports();
}

/** Gives up all that is left of something at the top level of the file, or in an `extern` block. */
export function recoverDefinition(
  lexer: Lexer,
  problem: unknown,
  start: number,
  place: "top level" | "before extern" | "in extern",
): void {
  if (lexer.mayBeUnbalanced || (lexer.hasOpenExtern && lexer.text === "}")) lexer.silenceThrough(lexer.start);
  reportFailure(lexer, problem);
  // The failure may have come only on reading into the next definition.
  lexer.moveTo(start);
  const endsPrimitive = place === "in extern" ? /;|(?<![\d{]\s*)\}/y : undefined;
  if (isAt(lexer, TOP_LEVEL)) while (lexer.kind !== "end" && /^(?:comb|static|[<>\d]+)$/.test(lexer.next()));
  else lexer.next();
  skipUntil(lexer, place === "before extern" ? AFTER_EXTERN : TOP_LEVEL, endsPrimitive);
  lexer.accept(";");
  lexer.index?.forgetFrom(lexer.start);
  lexer.doubtNames(start, lexer.start);
  lexer.damage.hidesImport ||= /\bimport\b|\.futil\b/.test(lexer.file.text.slice(start, lexer.start));
  lexer.resumeReports();
}

/** Gives up the rest of the file. */
export function abandonFile(lexer: Lexer): void {
  lexer.doubtNames(lexer.start, lexer.file.text.length);
  lexer.silenceThrough(lexer.file.text.length);
  lexer.moveTo(lexer.file.text.length);
}

function skipBlock(lexer: Lexer): void {
  let depth = 0;
  do {
    const token = lexer.next();
    if (token === "{" || token === "}") depth += token === "{" ? 1 : -1;
  } while (depth > 0 && lexer.kind !== "end" && !isAt(lexer, SECTION));
}

/** Moves from the start of a statement that failed at `failedAt` to where the next one may start. */
function skipStatement(lexer: Lexer, start: number, failedAt: number): void {
  const failedLine = start + lexer.file.text.slice(start, failedAt).lastIndexOf("\n") + 1;
  let [earlier, before] = ["", ""];
  let isInSet = false;
  while (lexer.kind !== "end") {
    if (lexer.start >= failedLine && lexer.startsLine()) return;
    if (lexer.start > start && lexer.start >= failedAt && isAt(lexer, SECTION)) return;
    const token = lexer.start === failedAt && isAt(lexer, STRAY) ? "" : lexer.text;
    if (token === "{" && (earlier === "@" || (before === "=" && earlier.startsWith('"')))) isInSet = true;
    else if (token === "}" && isInSet) isInSet = false;
    else if ((token === "{" || token === "}") && lexer.start >= failedAt) return;
    [earlier, before] = [before, lexer.next()];
    if (token === ";" && lexer.previousEnd > failedAt) return;
  }
}

/**
 * Drops the statement at `start`, in a block of this kind. Returns `ended` if the block cannot go on, and `body` if the
 * statement was the heading of a block, which is next and whose statements can still be read.
 */
export function recoverStatement(
  lexer: Lexer,
  problem: unknown,
  start: number,
  kind: BlockKind,
): "ended" | "body" | "dropped" {
  if (!(problem instanceof SyntaxFailure)) throw problem;
  if (isAt(lexer, kind === "wires" ? SECTION : ANY_HEADING, start)) {
    lexer.moveTo(start);
    lexer.index?.forgetFrom(start);
    return "ended";
  }
  reportFailure(lexer, problem);
  if (start >= lexer.file.text.length) return "ended";
  const failedAt = lexer.start;
  lexer.moveTo(start);
  skipStatement(lexer, start, failedAt);
  lexer.index?.forgetFrom(lexer.start);
  lexer.mayBeUnbalanced ||= /[{}]/.test(lexer.file.text.charAt(failedAt));
  const hasBody = lexer.text === "{" && (isAt(lexer, ASSIGNMENTS) ? kind === "wires" : kind === "control");
  if (lexer.text === "{" && !hasBody) skipBlock(lexer);
  if (kind === "cells" || kind === "wires") lexer.doubtNames(start, lexer.start);
  return hasBody ? "body" : "dropped";
}

/** Reports a brace or a section that is not where it should be, unless an earlier error may have displaced it. */
function reportStructure(lexer: Lexer, expected: string): void {
  if (!lexer.mayBeUnbalanced) lexer.reportSyntax(lexer.mismatch(expected));
  lexer.mayBeUnbalanced = true;
  lexer.isMisshapen = true;
}

/** Takes a `{`, or supplies one that has been left out. */
export function openBlock(lexer: Lexer, kind: BlockKind): void {
  const { start, previousEnd } = lexer;
  if (lexer.accept("{")) {
    lexer.index?.openBlock(kind, start);
    return;
  }
  if (!lexer.startsLine() && isAt(lexer, BRACE_ON_THIS_LINE)) lexer.unexpected("{");
  lexer.reportSyntax(lexer.mismatch("{"));
  lexer.mayBeUnbalanced = true;
  lexer.isMisshapen = true;
  lexer.index?.openBlock(kind, previousEnd - 1);
}

export function closeBlock(lexer: Lexer, kind: BlockKind): void {
  const isClosed = lexer.accept("}");
  // Before another group it is plain where the brace belongs, so nothing else is in doubt.
  const isPlain = !isClosed && kind === "assignments" && !lexer.mayBeUnbalanced && isAt(lexer, GROUP);
  if (isPlain) lexer.reportSyntax(lexer.mismatch("}"), lexer.start);
  else if (!isClosed) reportStructure(lexer, "}");
  lexer.index?.closeBlock(isClosed ? lexer.previousEnd : lexer.start, isClosed);
}

/** Braces around any number of statements. `readBody` takes a block whose heading was broken. */
export function parseBlock(lexer: Lexer, kind: BlockKind, readStatement: () => void, readBody?: () => void): void {
  openBlock(lexer, kind);
  while (lexer.text !== "}") {
    const { start } = lexer;
    try {
      readStatement();
    } catch (problem) {
      const outcome = recoverStatement(lexer, problem, start, kind);
      if (outcome === "ended") break;
      if (outcome === "body") readBody?.();
    }
  }
  closeBlock(lexer, kind);
}

/** Braces around the declarations of primitives. */
export function parseExternBlock(lexer: Lexer, readPrimitive: () => void): void {
  openBlock(lexer, "extern");
  while (lexer.text !== "}") {
    const { start } = lexer;
    try {
      readPrimitive();
    } catch (problem) {
      if (start < lexer.file.text.length && !isAt(lexer, AFTER_EXTERN, start)) {
        recoverDefinition(lexer, problem, start, "in extern");
        continue;
      }
      reportFailure(lexer, problem);
      lexer.mayBeUnbalanced = true;
      lexer.moveTo(start);
      lexer.index?.forgetFrom(start);
      lexer.hasOpenExtern = true;
      break;
    }
  }
  closeBlock(lexer, "extern");
}

/** Takes the keyword of a section, or a misspelling of it. Returns false if the component lacks the section. */
export function findSection(lexer: Lexer, keyword: "cells" | "wires" | "control"): boolean {
  const { start } = lexer;
  if (lexer.text === keyword) {
    lexer.accept(keyword);
    if ((lexer.text as string) === "{" || lexer.startsLine() || !isAt(lexer, BRACE_ON_THIS_LINE)) return true;
    lexer.reportSyntax(lexer.mismatch("{"));
    skipUntil(lexer, TOP_LEVEL, /\{/y);
    return (lexer.text as string) === "{";
  }
  if (lexer.peek() === "{" && !isAt(lexer, SECTION) && nearestName(lexer.text, [keyword], 2)) {
    lexer.reportSyntax(lexer.mismatch(keyword));
    lexer.next();
    return true;
  }
  reportStructure(lexer, keyword);
  skipUntil(lexer, SECTION);
  lexer.doubtNames(start, lexer.start);
  return lexer.accept(keyword);
}

/** Takes the `{` of a component. */
export function openComponent(lexer: Lexer): void {
  if (lexer.accept("{")) return;
  reportStructure(lexer, "{");
  skipUntil(lexer, SECTION);
}

/** Takes the `}` of a component, or else all that stands before the next definition. */
export function closeComponent(lexer: Lexer): void {
  const { start } = lexer;
  if (lexer.accept("}")) return;
  reportStructure(lexer, "}");
  skipUntil(lexer, TOP_LEVEL);
  lexer.doubtNames(start, lexer.start);
}
