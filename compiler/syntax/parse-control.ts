import type { Attributes } from "../ir/attributes.js";
import { type Control, EMPTY, seq } from "../ir/control.js";
import { type Recursion, recurse } from "../ir/traverse.js";
import { LIMITS } from "../limits.js";
import type { Lexer } from "./lexer.js";
import { parseAtAttributes, parseLatency, withCurrentNames } from "./parse-attributes.js";
import { parseAtom, parsePort } from "./parse-guards.js";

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
  lexer.next();
  const latency = (lexer.text as string) === "<" ? parseLatency(lexer, 0) : UNSTATED_LATENCY;
  if (!OPERATORS.has(lexer.text) || (lexer.text as string) === "while") {
    lexer.unexpected("seq, par, if, repeat or invoke after static", "a static loop is written static repeat N { ... }");
  }
  return { start, attributes, latency };
}

function parseWith(lexer: Lexer): string | undefined {
  return lexer.accept("with") ? lexer.name("a comb group") : undefined;
}

function parseInvoke(lexer: Lexer, { start, attributes, latency }: Heading): Control {
  const bindings = <T>(close: string, value: () => T): [string, T][] =>
    lexer.list(close, () => {
      const name = lexer.name("a name to bind");
      lexer.expect("=");
      return [name, value()];
    });
  const cell = lexer.name("a cell to invoke");
  const refs = lexer.accept("[") ? bindings("]", () => lexer.name("a cell")) : [];
  lexer.expect("(");
  const inputs = bindings(")", () => parseAtom(lexer));
  lexer.expect("(");
  const outputs = bindings(")", () => parsePort(lexer));
  const combGroup = parseWith(lexer);
  lexer.expect(";");
  return { kind: "invoke", cell, refs, inputs, outputs, combGroup, latency, attributes, span: lexer.spanFrom(start) };
}

function* parseStatements(lexer: Lexer, depth: number, into: Control[]): Generator<Recursion<Control>, void, Control> {
  if (depth > LIMITS.controlDepth) {
    lexer.fail(`control nests more than ${LIMITS.controlDepth} levels deep`, lexer.spanOf(lexer.start, lexer.end));
  }
  lexer.expect("{");
  while (!lexer.accept("}")) {
    const heading = parseHeading(lexer);
    const { start, attributes } = heading;
    if (lexer.accept(";")) {
      into.push({ kind: "empty", attributes, span: lexer.spanFrom(start) });
    } else if (OPERATORS.has(lexer.text) && (heading.latency !== undefined || lexer.peek() !== ";")) {
      into.push(yield parseOperator(lexer, depth + 1, heading));
    } else {
      const group = lexer.name("a control statement or }");
      lexer.expect(";");
      into.push({ kind: "enable", group, latency: undefined, attributes, span: lexer.spanFrom(start) });
    }
  }
}

/** A block of several statements is a `seq`, which is static inside a static statement. */
function* parseBody(lexer: Lexer, depth: number, isStatic: boolean): Recursion<Control> {
  const { start } = lexer;
  const children: Control[] = [];
  yield* parseStatements(lexer, depth, children);
  if (children.length <= 1) return children[0] ?? EMPTY;
  return { ...seq(children), latency: isStatic ? UNSTATED_LATENCY : undefined, span: lexer.spanOf(start, start + 1) };
}

function* parseOperator(lexer: Lexer, depth: number, heading: Heading): Recursion<Control> {
  const { start, attributes, latency } = heading;
  const isStatic = latency !== undefined;
  const kind = lexer.next();
  if (kind === "invoke") return parseInvoke(lexer, heading);
  if (kind === "seq" || kind === "par") {
    const span = lexer.spanFrom(start);
    const children: Control[] = [];
    yield* parseStatements(lexer, depth, children);
    return { kind, children, latency, attributes, span };
  }
  if (kind === "repeat") {
    const count = lexer.integer("a repeat count");
    const span = lexer.spanFrom(start);
    return { kind, count, body: yield parseBody(lexer, depth, isStatic), latency, attributes, span };
  }
  const condition = parseAtom(lexer);
  const combGroup = parseWith(lexer);
  const span = lexer.spanFrom(start);
  const body = yield parseBody(lexer, depth, isStatic);
  if (kind === "while")
    return { kind, condition, combGroup, body, attributes: withCurrentNames(kind, attributes), span };
  let whenFalse = EMPTY;
  if (lexer.text === "else" && lexer.peek() !== ";" && lexer.next()) {
    if ((lexer.text as string) === "{") {
      whenFalse = yield parseBody(lexer, depth, isStatic);
    } else {
      const chained = parseHeading(lexer);
      if ((lexer.text as string) !== "if") lexer.unexpected("{ or if after else");
      whenFalse = yield parseOperator(lexer, depth + 1, {
        ...chained,
        latency: chained.latency ?? (isStatic ? UNSTATED_LATENCY : undefined),
      });
    }
  }
  return { kind: "if", condition, combGroup, whenTrue: body, whenFalse, latency, attributes, span };
}

/** The braces after `control`, and all inside them. */
export function parseControl(lexer: Lexer): Control {
  return recurse(parseBody(lexer, 0, false));
}
