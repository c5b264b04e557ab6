/** MrXL's syntax: declarations of arrays and scalars, and then `map` and `reduce` statements over them. */
import { fail, type SourceFile, type Span } from "../../diagnostics/diagnostic.js";

/** A name, a number or a symbol, as it was written. */
export interface Token {
  readonly text: string;
  readonly span: Span;
}

export interface Declaration {
  readonly isInput: boolean;
  readonly name: Token;
  /** Undefined for a scalar. */
  readonly size?: Token;
}

export const OPERATORS = ["+", "-", "*", "/"] as const;
export type Operator = (typeof OPERATORS)[number];

export interface MrxlStatement {
  readonly target: Token;
  readonly factor: Token;
  /** What a `reduce` calls its running value, and starts it at. A `map` has neither. */
  readonly fold?: { readonly name: Token; readonly initial: Token };
  readonly bindings: readonly { readonly name: Token; readonly array: Token }[];
  readonly operator: Operator;
  readonly operands: readonly [Token, Token];
  readonly body: Span;
}

export interface MrxlSyntax {
  readonly declarations: readonly Declaration[];
  readonly statements: readonly MrxlStatement[];
}

const NAME = /^[A-Za-z_]/;

export function isNumber({ text }: Token): boolean {
  return /^\d/.test(text);
}

class Tokens {
  private readonly pattern = /\s*([A-Za-z_]\w*|\d+|:=|<-|\S|$)/uy;
  current: Token;

  constructor(private readonly file: SourceFile) {
    this.current = this.scan();
  }

  private scan(): Token {
    const text = this.pattern.exec(this.file.text)?.[1] ?? "";
    const end = text === "" ? this.file.text.trimEnd().length : this.pattern.lastIndex;
    return { text, span: { file: this.file, start: end - text.length, end } };
  }

  take(wanted: string, matches: boolean, help?: string): Token {
    const taken = this.current;
    if (!matches) fail(`expected ${wanted}, but found ${taken.text || "the end of the file"}`, taken.span, { help });
    this.current = this.scan();
    return taken;
  }

  oneOf(choices: readonly string[], help?: string): Token {
    return this.take(choices.join(" or "), choices.includes(this.current.text), help);
  }

  accept(text: string): boolean {
    return this.current.text === text && this.oneOf([text]) !== undefined;
  }

  name(wanted: string): Token {
    return this.take(wanted, NAME.test(this.current.text));
  }

  number(wanted: string): Token {
    return this.take(wanted, isNumber(this.current));
  }
}

function parseDeclaration(tokens: Tokens, isInput: boolean): Declaration {
  const name = tokens.name("a name");
  tokens.oneOf([":"]);
  tokens.oneOf(["int", "float"]);
  if (!tokens.accept("[")) return { isInput, name };
  const size = tokens.number("a size");
  tokens.oneOf(["]"]);
  return { isInput, name, size };
}

function parseStatement(tokens: Tokens, target: Token): MrxlStatement {
  tokens.oneOf([":="]);
  const isReduce = tokens.oneOf(["map", "reduce"]).text === "reduce";
  const factor = tokens.number("a parallelism factor");
  tokens.oneOf(["("]);
  const running = isReduce ? tokens.name("a name for the running value") : undefined;
  if (isReduce) tokens.oneOf([","], "a reduce binds (RUNNING, ELEMENT <- ARRAY)");
  const binding = (): MrxlStatement["bindings"][number] => {
    const name = tokens.name("a name for the element");
    tokens.oneOf(["<-"]);
    return { name, array: tokens.name("an array") };
  };
  const bindings = [binding()];
  if (!isReduce && tokens.accept(",")) bindings.push(binding());
  tokens.oneOf([")"], "a map reads one or two arrays, and a reduce reads one");
  const fold = running && { name: running, initial: tokens.number("the number to start from") };
  const help = "a body is one operator between two operands";
  const operand = (): Token => tokens.take("a name or a number", /^\w/.test(tokens.current.text), help);
  tokens.oneOf(["{"]);
  const [left, operator, right] = [operand(), tokens.oneOf(OPERATORS, help), operand()];
  tokens.oneOf(["}"], help);
  const body = { ...left.span, end: right.span.end };
  return { target, factor, fold, bindings, operator: operator.text as Operator, operands: [left, right], body };
}

export function parseMrxl(file: SourceFile): MrxlSyntax {
  const tokens = new Tokens(file);
  const declarations: Declaration[] = [];
  const statements: MrxlStatement[] = [];
  while (tokens.current.text !== "") {
    const first = tokens.name("a declaration or a statement");
    if (!["input", "output"].includes(first.text) || tokens.current.text === ":=")
      statements.push(parseStatement(tokens, first));
    else if (statements.length > 0) fail("a declaration cannot follow a statement", first.span, { help: "move it up" });
    else declarations.push(parseDeclaration(tokens, first.text === "input"));
  }
  if (statements.length === 0) fail(`${file.name} has no statement`, tokens.current.span);
  return { declarations, statements };
}
