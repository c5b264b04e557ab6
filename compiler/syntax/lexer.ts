import { type Diagnostic, error, type SourceFile, type Span } from "../diagnostics/diagnostic.js";
import type { Atom } from "../ir/atoms.js";
import { Damage } from "./damage.js";
import type { MentionKind, SourceIndex } from "./source-index.js";

export type TokenKind = "name" | "number" | "literal" | "string" | "symbol" | "end";

/** The words that the parser acts on. None is reserved: each is an ordinary name wherever a name can stand. */
export const KEYWORDS: readonly string[] = `import extern component primitive comb static cells wires control ref group
  fsm default seq par if else while with repeat invoke metadata sourceinfo`.split(/\s+/);

/** Unwinds the parser to where it can recover. It is no Error, since a stack trace for each would be slow. */
export class SyntaxFailure {
  constructor(readonly diagnostic: Diagnostic) {}
}

const SPACE = /(?:\s+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\/){0,1000}/y;
const NAME = /[A-Za-z_][\w'-]*/y;
const NAMES = new RegExp(NAME.source, "g");
const CELL_PORT = new RegExp(`${NAME.source}\\.${NAME.source}`, "y");
const NUMBER = /\d+(?:'\w*|\.\d+(?:[eE][+-]?\d+)?|[eE][+-]?\d+)?/y;
const STRING = /"[^"\r\n]*"/y;
/** It is bounded so that a text with no punctuation takes linear time. */
const REST_OF_STATEMENT = /[;{}][^;\r\n]{0,2000}|[^;{}]{0,2000}/y;
const PAIRS: ReadonlySet<string> = new Set(["->", "=>", "==", "!=", "<=", ">="]);

export function isName(text: string): boolean {
  NAME.lastIndex = 0;
  return NAME.exec(text)?.[0] === text;
}

function isNameStart(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
}

/** A cursor over the tokens of one file. It holds the current token in its own fields, so reading allocates little. */
export class Lexer {
  kind: TokenKind = "end";
  text = "";
  start = 0;
  end = 0;
  /** Where the token before this one ended. */
  previousEnd = 0;
  hasIgnoredStatic = false;
  /** The group that was begun last, and whether a hole has been named anywhere but in its own group. */
  group = "";
  sharesHoles = false;
  /** The attributes that the file has used so far. */
  readonly attributeNames = new Set<string>();
  readonly diagnostics: Diagnostic[] = [];
  /** The end of each stretch that is not Calyx, such as inline Verilog, by its start. */
  readonly verbatim = new Map<number, number>();

  /** Equal atoms in a file are one object, by their text as written: tables then hash each once, and compare by address. */
  readonly atoms = new Map<string, Atom>();

  private readonly names = new Map<string, string>();
  /** A file has few different numbers, and making a bigint of text is slow. */
  private readonly numbers = new Map<string, bigint>();

  readonly damage = new Damage();
  syntaxErrors = 0;
  /** Whether an error in this definition may have lost or added a brace, and whether that has shown. */
  mayBeUnbalanced = false;
  isMisshapen = false;
  /** Whether an `extern` block was cut short, so that its `}` may be still to come. */
  hasOpenExtern = false;
  /** An error at a token that starts here or earlier follows from one that has been reported. */
  private silentThrough = -1;

  constructor(
    readonly file: SourceFile,
    readonly index?: SourceIndex,
  ) {
    this.next();
  }

  /** Moves on, and returns the text of the token that was current. */
  next(): string {
    const passed = this.text;
    const source = this.file.text;
    this.previousEnd = this.end;
    const start = this.skipSpace(this.end);
    const code = source.charCodeAt(start);
    let end = start + 1;
    this.start = start;
    if (isNameStart(code)) {
      this.kind = "name";
      end = this.matchEnd(NAME, start);
    } else if (code >= 48 && code <= 57) {
      this.kind = "number";
      end = this.matchEnd(NUMBER, start);
    } else if (code === 34) {
      this.kind = "string";
      end = this.matchEnd(STRING, start);
      if (end === 0) {
        this.kind = "symbol";
        end = start + 1;
      }
    } else if (start >= source.length) {
      this.kind = "end";
      end = start;
    } else {
      this.kind = "symbol";
      const following = source.charCodeAt(end);
      if ((following === 61 || following === 62) && PAIRS.has(source.slice(start, end + 1))) end++;
      if (code === 47 && following === 42) {
        this.endAtOpenComment();
        return passed;
      }
    }
    this.end = end;
    this.text = source.slice(start, end);
    if (this.kind === "number" && this.text.includes("'")) this.kind = "literal";
    return passed;
  }

  private endAtOpenComment(): void {
    const { length } = this.file.text;
    if (this.silentThrough <= length) {
      this.silentThrough = -1;
      this.reportSyntax(error("this comment has no closing */", this.spanOf(this.start, this.start + 2)));
      this.doubtNames(this.start, length);
      this.silenceThrough(length + 1);
    }
    [this.kind, this.text, this.start, this.end] = ["end", "", length, length];
  }

  private matchEnd(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    pattern.test(this.file.text);
    return pattern.lastIndex;
  }

  private skipSpace(from: number): number {
    const source = this.file.text;
    let position = from;
    for (;;) {
      const code = source.charCodeAt(position);
      if (code === 32 || code === 10) position++;
      else if (code > 32 && code < 127 && code !== 47) return position;
      else {
        const end = this.matchEnd(SPACE, position);
        if (end <= position) return position;
        position = end;
      }
    }
  }

  /** If a name, a dot and a name start here with nothing between them, takes all three and returns their text. */
  cellPortText(): string | undefined {
    const end = this.file.text.charCodeAt(this.end) === 46 ? this.matchEnd(CELL_PORT, this.start) : 0;
    if (end === 0) return undefined;
    const text = this.file.text.slice(this.start, end);
    this.moveTo(end);
    return text;
  }

  /** Moves, forwards or back, to the first token at `offset` or after it. */
  moveTo(offset: number): void {
    this.end = offset;
    this.next();
  }

  /** The first character of the token after this one. */
  peek(): string {
    return this.file.text.charAt(this.skipSpace(this.end));
  }

  /** Whether the token after this one is on a later line. */
  endsLine(): boolean {
    return /[\r\n]/.test(this.file.text.slice(this.end, this.skipSpace(this.end)));
  }

  /** Whether this token is on a later line than the one before. */
  startsLine(): boolean {
    return /[\r\n]/.test(this.file.text.slice(this.previousEnd, this.start));
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    if (this.index && this.kind === "name") this.index.add("keyword", text, this.start);
    this.next();
    return true;
  }

  /** Accepts a word as a keyword only where a name follows, since keywords are ordinary names elsewhere. */
  acceptBeforeName(keyword: string): boolean {
    return this.text === keyword && isNameStart(this.peek().charCodeAt(0)) && this.accept(keyword);
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(text);
  }

  /** Takes a `;`. If it has only been left off the end of a line, the statement is kept, and this returns false. */
  endStatement(): boolean {
    if (this.accept(";")) return true;
    // What lacks its semicolon is the text before, often on an earlier line than the token that gives it away.
    const span = this.spanOf(this.previousEnd, this.previousEnd + 1);
    const problem = error(`expected ; here, found ${this.describe()}`, span);
    const startsNext = this.startsLine() && (this.kind === "name" || this.text === "@");
    const isComplete = startsNext || (this.text === "}" && this.peek() !== ";");
    if (!isComplete) throw new SyntaxFailure(problem);
    this.reportSyntax(problem, this.start);
    return false;
  }

  /** A use of a name. `of` is the cell that it belongs to. */
  name(what: string, kind?: MentionKind, of?: string): string {
    if (this.kind !== "name") this.unexpected(what);
    if (kind) this.index?.add(kind, this.text, this.start, false, of);
    return this.intern(this.next());
  }

  /** A name where it is defined. */
  newName(what: string, kind: MentionKind): string {
    if (this.kind === "name") this.index?.add(kind, this.text, this.start, true);
    return this.name(what);
  }

  /** Equal names in a file are one string, for the same reason as its atoms. */
  intern(name: string): string {
    const known = this.names.get(name);
    if (known === undefined) this.names.set(name, name);
    return known ?? name;
  }

  string(what: string, kind?: MentionKind): string {
    if (this.kind !== "string") this.unexpected(`${what} in double quotes`);
    if (kind) this.index?.add(kind, this.text.slice(1, -1), this.start + 1);
    return this.next().slice(1, -1);
  }

  bigint(what: string): bigint {
    let value = this.numbers.get(this.text);
    if (value === undefined) {
      if (this.kind !== "number" || !/^\d+$/.test(this.text)) this.unexpected(what);
      value = BigInt(this.text);
      this.numbers.set(this.text, value);
    }
    this.next();
    return value;
  }

  integer(what: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    const { start } = this;
    const value = this.bigint(what);
    if (value < least || value > most) this.fail(`${what} must be from ${least} to ${most}`, this.spanFrom(start));
    return Number(value);
  }

  /** Items between commas up to `close`; a trailing comma is allowed. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(close)) {
      items.push(item());
      if (this.text !== close && !this.accept(",")) this.unexpected(`, or ${close}`);
    }
    return items;
  }

  /** Takes the text from the current token to `end` as it stands, less a delimiter of `margin` characters on each side. */
  rawText(end: number, margin: number): string {
    const raw = this.file.text.slice(this.start + margin, end - margin);
    this.verbatim.set(this.start, end);
    this.moveTo(end);
    return raw.replace(/\r\n?/g, "\n").trim();
  }

  spanOf(start: number, end: number): Span {
    return { file: this.file, start, end };
  }

  /** From `start` to the end of the last token read. */
  spanFrom(start: number): Span {
    return { file: this.file, start, end: this.previousEnd };
  }

  private describe(): string {
    if (this.kind === "end") return "the end of the file";
    if (this.text === "\ufffd") return "a byte that is not valid UTF-8";
    if (this.kind !== "symbol" || /[!-~]/.test(this.text)) return this.text.slice(0, 60);
    return `the character U+${this.file.text.codePointAt(this.start)?.toString(16).toUpperCase().padStart(4, "0")}`;
  }

  /** The error for finding this token in the place of what was expected. */
  mismatch(expected: string, help?: string): Diagnostic {
    const span =
      this.kind === "end" ? this.spanOf(this.previousEnd, this.previousEnd) : this.spanOf(this.start, this.end);
    if (this.text === '"') return error("this string has no closing quote", span);
    return error(`expected ${expected}, found ${this.describe()}`, span, { help });
  }

  unexpected(expected: string, help?: string): never {
    throw new SyntaxFailure(this.mismatch(expected, help));
  }

  fail(message: string, span: Span, help?: string): never {
    throw new SyntaxFailure(error(message, span, { help }));
  }

  /** For a problem that leaves the text's structure clear. */
  report(message: string, span: Span, help?: string): void {
    if (span.start > this.silentThrough) this.diagnostics.push(error(message, span, { help }));
  }

  /** For one that does not. No other is reported up to `through`, which by default is the end of the statement. */
  reportSyntax(problem: Diagnostic, through = this.matchEnd(REST_OF_STATEMENT, this.start)): void {
    this.damage.isPresent = true;
    this.syntaxErrors++;
    if (this.start > this.silentThrough) this.diagnostics.push(problem);
    this.silenceThrough(through);
  }

  silenceThrough(offset: number): void {
    this.silentThrough = Math.max(this.silentThrough, offset);
  }

  /** Says that the parser has found its place again, so that an error after this token is a new one. */
  resumeReports(): void {
    if (this.kind !== "end") this.silentThrough = Math.min(this.silentThrough, this.start);
  }

  /** Notes that this stretch, which was not understood, may have defined any name in it. */
  doubtNames(start: number, end: number): void {
    for (const [name] of this.file.text.slice(start, end).matchAll(NAMES)) this.damage.names.add(name);
  }
}
