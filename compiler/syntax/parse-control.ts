import { error } from "../diagnostics/diagnostic.js";
import type { Attributes } from "../ir/attributes.js";
import { type Control, EMPTY, seq } from "../ir/control.js";
import { type Recursion, recurse } from "../ir/traverse.js";
import { LIMITS } from "../limits.js";
import type { Lexer } from "./lexer.js";
import { parseAtAttributes, parseLatency, withCurrentNames } from "./parse-attributes.js";
import { parseAtom, parsePort } from "./parse-guards.js";
import { abandonFile, closeBlock, openBlock, recoverStatement } from "./recovery.js";

/** The latency of a `static` statement that leaves out its `<N>`, until linking works it out. */
export const UNSTATED_LATENCY = -1;

const OPERATORS: ReadonlySet<string> = new Set(["seq", "par", "if", "while", "repeat", "invoke"]);

interface Heading {
  readonly start: number;
  readonly attributes: Attributes;
  readonly latency?: number;
}

function parseHeading(lexer: Lexer): Heading {
  const attributes = parseAtAttributes(lexer);
  const { start } = lexer;
  if (lexer.text !== "static" || lexer.peek() === ";") return { start, attributes };
  lexer.accept("static");
  const latency = (lexer.text as string) === "<" ? parseLatency(lexer, 0) : UNSTATED_LATENCY;
  if (!OPERATORS.has(lexer.text) || (lexer.text as string) === "while") {
    lexer.unexpected("seq, par, if, repeat or invoke after static", "a static loop is written static repeat N { ... }");
  }
  return { start, attributes, latency };
}

function parseWith(lexer: Lexer): string | undefined {
  return lexer.accept("with") ? lexer.name("a comb group", "group") : undefined;
}

function parseInvoke(lexer: Lexer, { start, attributes, latency }: Heading): Control {
  const cell = lexer.name("a cell to invoke", "cell");
  const bindings = <T>(close: string, value: () => T): [string, T][] =>
    lexer.list(close, () => {
      const name = lexer.name("a name to bind", close === "]" ? "cell" : "port", cell);
      lexer.expect("=");
      return [name, value()];
    });
  const refs = lexer.accept("[") ? bindings("]", () => lexer.name("a cell", "cell")) : [];
  lexer.expect("(");
  const inputs = bindings(")", () => parseAtom(lexer));
  lexer.expect("(");
  const outputs = bindings(")", () => parsePort(lexer));
  const combGroup = parseWith(lexer);
  lexer.endStatement();
  return { kind: "invoke", cell, refs, inputs, outputs, combGroup, latency, attributes, span: lexer.spanFrom(start) };
}

/** Drops a broken statement, but reads any blocks that belong to it for errors of their own. False if its block has ended. */
function* recover(
  lexer: Lexer,
  problem: unknown,
  start: number,
  depth: number,
): Generator<Recursion<Control>, boolean, Control> {
  const outcome = recoverStatement(lexer, problem, start, "control");
  if (outcome !== "body") return outcome === "dropped";
  do yield parseBody(lexer, depth + 1, false);
  while (lexer.text === "else" && lexer.peek() !== ";" && lexer.accept("else") && (lexer.text as string) === "{");
  return true;
}

function* parseStatements(lexer: Lexer, depth: number, into: Control[]): Generator<Recursion<Control>, void, Control> {
  if (depth > LIMITS.controlDepth) {
    const message = `control nests more than ${LIMITS.controlDepth} levels deep`;
    lexer.reportSyntax(error(message, lexer.spanOf(lexer.start, lexer.end)));
    abandonFile(lexer);
  }
  openBlock(lexer, "control");
  while (lexer.text !== "}") {
    const first = lexer.start;
    try {
      const heading = parseHeading(lexer);
      const { start, attributes } = heading;
      if (lexer.accept(";")) {
        into.push({ kind: "empty", attributes, span: lexer.spanFrom(start) });
      } else if (OPERATORS.has(lexer.text) && (heading.latency !== undefined || lexer.peek() !== ";")) {
        into.push(yield parseOperator(lexer, depth + 1, heading));
      } else {
        const group = lexer.name("a control statement or }", "group");
        // A lone word may be the start of any statement.
        if (lexer.endStatement())
          into.push({ kind: "enable", group, latency: undefined, attributes, span: lexer.spanFrom(start) });
      }
    } catch (problem) {
      if (!(yield* recover(lexer, problem, first, depth))) break;
    }
  }
  closeBlock(lexer, "control");
}

/** A block of several statements is a `seq`, which is static inside a static statement. */
function* parseBody(lexer: Lexer, depth: number, isStatic: boolean): Recursion<Control> {
  const { start } = lexer;
  const children: Control[] = [];
  yield* parseStatements(lexer, depth, children);
  if (children.length <= 1) return children[0] ?? EMPTY;
  return { ...seq(children), latency: isStatic ? UNSTATED_LATENCY : undefined, span: lexer.spanOf(start, start + 1) };
}

function* parseElse(lexer: Lexer, depth: number, isStatic: boolean): Recursion<Control> {
  const { start } = lexer;
  try {
    lexer.accept("else");
    if (lexer.text === "{") return yield* parseBody(lexer, depth, isStatic);
    const chained = parseHeading(lexer);
    if (lexer.text !== "if") {
      lexer.mayBeUnbalanced = true;
      lexer.unexpected("{ or if after else");
    }
    const latency = chained.latency ?? (isStatic ? UNSTATED_LATENCY : undefined);
    return yield parseOperator(lexer, depth + 1, { ...chained, latency });
  } catch (problem) {
    yield* recover(lexer, problem, start, depth);
    return EMPTY;
  }
}

/** It recovers by itself, since a failure does not pass from one level of a recursion to the next. */
function* parseOperator(lexer: Lexer, depth: number, heading: Heading): Recursion<Control> {
  const { start, attributes } = heading;
  const isStatic = heading.latency !== undefined;
  const { text: kind, syntaxErrors } = lexer;
  let node: Control;
  try {
    lexer.accept(kind);
    if (kind === "invoke") return parseInvoke(lexer, heading);
    const { latency } = heading;
    if (kind === "seq" || kind === "par") {
      const children: Control[] = [];
      node = { kind, children, latency, attributes, span: lexer.spanFrom(start) };
      yield* parseStatements(lexer, depth, children);
    } else if (kind === "repeat") {
      const count = lexer.integer("a repeat count");
      const span = lexer.spanFrom(start);
      node = { kind, count, body: yield* parseBody(lexer, depth, isStatic), latency, attributes, span };
    } else {
      const condition = parseAtom(lexer);
      const combGroup = parseWith(lexer);
      const span = lexer.spanFrom(start);
      const body = yield* parseBody(lexer, depth, isStatic);
      if (kind === "while")
        return { kind, condition, combGroup, body, attributes: withCurrentNames(kind, attributes), span };
      const whenFalse = lexer.text === "else" && lexer.peek() !== ";" ? yield parseElse(lexer, depth, isStatic) : EMPTY;
      node = { kind: "if", condition, combGroup, whenTrue: body, whenFalse, latency, attributes, span };
    }
  } catch (problem) {
    yield* recover(lexer, problem, start, depth);
    return EMPTY;
  }
  // A statement that has lost a part no longer takes the time that it states.
  return isStatic && lexer.syntaxErrors > syntaxErrors ? { ...node, latency: UNSTATED_LATENCY } : node;
}

/** The braces after `control`, and all inside them. */
export function parseControl(lexer: Lexer): Control {
  return recurse(parseBody(lexer, 0, false));
}
