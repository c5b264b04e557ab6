/** Lays a file out afresh. It works on tokens and not on the IR, so comments and spellings such as `8'xff` survive. */
import type { SourceFile } from "../diagnostics/diagnostic.js";
import { CompileError } from "../diagnostics/diagnostic.js";
import { Lexer } from "./lexer.js";
import { parseFile } from "./parse-file.js";

const COMMENT = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\//g;
const NO_SPACE_AFTER: ReadonlySet<string> = new Set(["(", "[", ".", "@", "!", "%", "-"]);
const NO_SPACE_BEFORE: ReadonlySet<string> = new Set([")", "]", ".", ",", ";", ":", "["]);
const DEEPEST_INDENT = 200;

class Layout {
  private readonly lines: string[] = [];
  private line = "";
  /** Whether the statement on this line is complete; a comment may still follow it there. */
  private isClosed = false;
  private isMidStatement = false;
  private isAfterComment = false;
  depth = 0;

  endStatement(): void {
    this.isClosed = true;
    this.isMidStatement = false;
  }

  /** Lets the next text stay on a line that was complete, as `else` does after `}`. */
  reopen(): void {
    this.isClosed = false;
  }

  newLine(withBlank = false): void {
    if (this.line !== "") this.lines.push(this.line);
    if (withBlank && !/^$|\{$/.test(this.lines.at(-1) ?? "")) this.lines.push("");
    this.line = "";
    this.isClosed = false;
  }

  write(text: string, isSpaced: boolean): void {
    const levels = Math.min(this.depth + (this.isMidStatement && !/^[)\]]/.test(text) ? 1 : 0), DEEPEST_INDENT);
    this.line += this.line === "" ? "  ".repeat(levels) + text : (isSpaced ? " " : "") + text;
  }

  token(text: string, isSpaced: boolean, hasBlankBefore: boolean): void {
    if (this.isClosed || this.line === "") this.newLine(hasBlankBefore && !this.isMidStatement);
    this.write(text, isSpaced || (this.isAfterComment && !NO_SPACE_BEFORE.has(text)));
    this.isMidStatement = true;
    this.isAfterComment = false;
  }

  /** Places the comments in the text between two tokens, and returns the line breaks after the last of them. */
  comments(gap: string): number {
    const breaksIn = (text: string): number => text.split(/\r\n?|\n/).length - 1;
    let position = 0;
    for (const { 0: comment, index } of gap.matchAll(COMMENT)) {
      const breaks = breaksIn(gap.slice(position, index));
      if (breaks > 0) this.newLine(breaks > 1);
      this.write(comment.replace(/\r\n?/g, "\n").trimEnd(), comment[1] === "/" || !/[([]$/.test(this.line));
      this.isAfterComment = true;
      position = index + comment.length;
      if (/^[ \t]*[\r\n]/.test(gap.slice(position))) this.newLine();
    }
    return breaksIn(gap.slice(position));
  }

  finish(): string {
    this.newLine();
    return this.lines.map((line) => `${line}\n`).join("");
  }
}

/** What is open around the current token, as far as spacing depends on it. A column has one item a line. */
type Bracket = "block" | "fsm" | "rules" | "set" | "angle" | "round" | "column" | "square";

const BLOCKS: ReadonlySet<Bracket | undefined> = new Set(["block", "fsm", "rules"]);

function isSpaced(before: string, token: string, within: Bracket | undefined, opens: Bracket | undefined): boolean {
  if (token === ":" && within === "fsm") return true;
  if (NO_SPACE_AFTER.has(before) || NO_SPACE_BEFORE.has(token) || opens === "angle" || opens === "set") return false;
  if (within === "angle" || within === "set") return before === ",";
  if (within === "square") return before !== ":";
  return token !== "(" || ["->", "=", "&", "|"].includes(before);
}

export function formatSource(file: SourceFile): string {
  const { diagnostics, verbatim } = parseFile(file, { locate: (path) => path, isImported: false });
  if (diagnostics.some(({ severity }) => severity === "error")) throw new CompileError(diagnostics);
  const lexer = new Lexer(file);
  const layout = new Layout();
  const open: Bracket[] = [];
  let [earlier, before] = ["", ""];
  let wasBlockEnd = false;
  // Only after the = of an assignment does < compare; elsewhere it opens a latency or a list of attributes.
  let isAfterEquals = false;
  /** The last of `cells`, `wires` and `control`. */
  let section = "";
  let isInFsmHeading = false;
  while (lexer.kind !== "end") {
    const gap = file.text.slice(lexer.previousEnd, lexer.start);
    const breaks = layout.comments(gap);
    const verbatimEnd = verbatim.get(lexer.start);
    const token =
      verbatimEnd === undefined ? lexer.text : file.text.slice(lexer.start, verbatimEnd).replace(/\r\n?/g, "\n");
    const within = open.at(-1);
    let opens: Bracket | undefined = ({ "(": "round", "[": "square" } as const)[token as "(" | "["];
    if (token === "{") opens = earlier === "@" || within === "angle" ? "set" : "block";
    if (opens === "block" && (isInFsmHeading || before === "=>")) opens = isInFsmHeading ? "fsm" : "rules";
    const isInGuard = isAfterEquals || open[3] === "rules";
    if (token === "<" && !isInGuard) opens = "angle";
    if (opens === "round" && !isInGuard && lexer.peek() !== ")" && lexer.endsLine()) opens = "column";
    const endsBlock = token === "}" && BLOCKS.has(within);
    const endsColumn = token === ")" && within === "column";
    if (endsBlock || endsColumn) layout.depth--;
    if (endsColumn) layout.endStatement();
    const isEmptyBlock = endsBlock && before === "{" && gap.trim() === "";
    const followsBlock = token === "else" || within === "fsm" || (token === ";" && open.length === 0);
    if (isEmptyBlock || (wasBlockEnd && followsBlock)) layout.reopen();
    layout.token(
      token,
      !isEmptyBlock && isSpaced(before, token, within, opens),
      breaks > 1 && !endsBlock && !endsColumn,
    );
    if (opens) open.push(opens);
    else if (/^[)\]}]$/.test(token) || (token === ">" && within === "angle")) open.pop();
    const indents = BLOCKS.has(opens) || opens === "column";
    if (indents) layout.depth++;
    wasBlockEnd = endsBlock || verbatimEnd !== undefined;
    if (
      wasBlockEnd ||
      indents ||
      token === ";" ||
      (token === "," && (within === "column" || within === "fsm" || within === "rules"))
    )
      layout.endStatement();
    if (token === "=" && within === "block") isAfterEquals = true;
    else if (token === ";") isAfterEquals = false;
    if (opens === "fsm") isInFsmHeading = false;
    else if (before === "fsm" && earlier !== "@" && lexer.kind === "name" && section === "wires") isInFsmHeading = true;
    if (open.length === 1 && lexer.kind === "name") section = token;
    [earlier, before] = [before, token];
    lexer.end = verbatimEnd ?? lexer.end;
    lexer.next();
  }
  layout.comments(file.text.slice(lexer.previousEnd));
  return layout.finish();
}
