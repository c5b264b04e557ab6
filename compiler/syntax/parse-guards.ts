import { countOf } from "../diagnostics/count-of.js";
import { type Atom, cellPort, hole, type Literal, literal, ownPort, type Port } from "../ir/atoms.js";
import { memoized } from "../ir/collections.js";
import { fsmHole } from "../ir/fsm.js";
import { type Comparison, compare, type Guard } from "../ir/guards.js";
import { LIMITS } from "../limits.js";
import type { Lexer } from "./lexer.js";
import { isValidWidth } from "./valid-width.js";

const BASES: Readonly<Record<string, { name: string; prefix: string; digits: RegExp }>> = {
  d: { name: "a decimal", prefix: "", digits: /^\d+$/ },
  b: { name: "a binary", prefix: "0b", digits: /^[01]+$/ },
  o: { name: "an octal", prefix: "0o", digits: /^[0-7]+$/ },
  x: { name: "a hexadecimal", prefix: "0x", digits: /^[\da-fA-F]+$/ },
};
const COMPARISONS: ReadonlySet<string> = new Set(["==", "!=", "<", ">", "<=", ">="]);

function parseLiteral(lexer: Lexer): Literal {
  const { start } = lexer;
  const text = lexer.next();
  const known = lexer.atoms.get(text);
  if (known) return known as Literal;
  const quote = text.indexOf("'");
  const width = Number(text.slice(0, quote));
  const base = BASES[text.charAt(quote + 1)];
  const digits = text.slice(quote + 2);
  const refuse = (message: string, help?: string): Literal => {
    lexer.report(message, lexer.spanFrom(start), help);
    return literal(width, 0);
  };
  if (!isValidWidth(width)) return refuse(`a literal must be from 1 to ${LIMITS.width} bits wide`);
  if (!base) return refuse(`${text} has no valid base`, "the bases are 'd, 'b, 'o and 'x");
  if (!base.digits.test(digits)) return refuse(`${text} is not ${base.name} number`);
  const value = BigInt(base.prefix + digits);
  if (value >> BigInt(width) === 0n) return memoized(lexer.atoms, text, () => literal(width, value)) as Literal;
  return refuse(
    `${text.slice(0, 60)} does not fit in ${countOf(width, "bit")}`,
    `it needs ${value.toString(2).length}`,
  );
}

/** The port that is written `cell.name`. */
function cellPortNamed(lexer: Lexer, text: string): Port {
  const known = lexer.atoms.get(text);
  if (known) return known as Port;
  const dot = text.indexOf(".");
  const parent = lexer.intern(text.slice(0, dot));
  const port: Port = { kind: "cell", parent, name: lexer.intern(text.slice(dot + 1)), text };
  lexer.atoms.set(text, port);
  return port;
}

export function parsePort(lexer: Lexer): Port {
  const { start, index } = lexer;
  const text = lexer.cellPortText();
  if (text !== undefined) {
    const port = cellPortNamed(lexer, text);
    index?.add("cell", port.parent, start);
    index?.add("port", port.name, start + port.parent.length + 1, false, port.parent);
    return port;
  }
  const name = lexer.name("a port");
  index?.add(lexer.text === "." ? "cell" : lexer.text === "[" ? "group" : "port", name, start);
  if (lexer.accept(".")) return cellPort(name, lexer.name("a port name", "port", name));
  if (!lexer.accept("[")) return ownPort(name);
  lexer.sharesHoles ||= name !== lexer.group;
  const which = lexer.text;
  if (which !== "go" && which !== "done" && which !== "start" && which !== "state")
    return lexer.unexpected("go, done or start");
  lexer.next();
  lexer.expect("]");
  return which === "go" ? hole(name, which) : fsmHole(name, which);
}

export function parseAtom(lexer: Lexer): Atom {
  if (lexer.kind === "name") return parsePort(lexer);
  if (lexer.kind === "literal") return parseLiteral(lexer);
  if (lexer.kind === "number") lexer.unexpected("a literal with a width", `write it like 32'd${lexer.text}`);
  return lexer.unexpected("a port or a literal");
}

function parseTime(lexer: Lexer): Guard {
  if (!lexer.accept("[")) {
    const cycle = lexer.integer("a cycle number");
    return { kind: "time", start: cycle, end: cycle + 1 };
  }
  const start = lexer.integer("a cycle number");
  lexer.expect(":");
  const end = lexer.integer("a cycle number");
  lexer.expect("]");
  return { kind: "time", start, end };
}

function parseLeaf(lexer: Lexer): Guard {
  if (lexer.accept("%")) return parseTime(lexer);
  const left = parseAtom(lexer);
  return COMPARISONS.has(lexer.text) ? compare(lexer.next() as Comparison, left, parseAtom(lexer)) : left;
}

interface Nested {
  readonly guard: Guard;
  readonly depth: number;
}

/** Joins without simplifying, so that a guard prints as it was written. `depth` is what it will be once flattened. */
function join(kind: "and" | "or", parts: readonly Nested[]): Nested {
  if (parts.length === 1) return parts[0];
  const depth = parts.reduce((most, part) => Math.max(most, part.depth + (part.guard.kind === kind ? 0 : 1)), 0);
  return { guard: { kind, terms: parts.map((part) => part.guard) }, depth };
}

/** Makes one level of each chain of one operator. Doing so at every bracket would take quadratic time. */
function flatten(guard: Guard): Guard {
  if (guard.kind === "not") return { kind: "not", term: flatten(guard.term) };
  if (guard.kind !== "and" && guard.kind !== "or") return guard;
  const terms: Guard[] = [];
  const pending: Guard[] = [guard];
  for (let term = pending.pop(); term; term = pending.pop()) {
    if (term.kind === guard.kind) for (const inner of term.terms.toReversed()) pending.push(inner);
    else terms.push(flatten(term));
  }
  return { kind: guard.kind, terms };
}

function negate({ guard, depth }: Nested, times: number): Nested {
  let term = guard;
  for (let count = 0; count < times; count++) term = { kind: "not", term };
  return { guard: term, depth: depth + times };
}

/** Keeps its own stack: front ends put every `&` of a long chain in parentheses. */
export function parseGuard(lexer: Lexer): Guard {
  const { start } = lexer;
  // Most right-hand sides are a lone port or literal, which needs none of what follows.
  let first = lexer.kind === "name" || lexer.kind === "literal" ? parseLeaf(lexer) : undefined;
  if (first && lexer.text !== "&" && lexer.text !== "|") return first;
  const outer: { alternatives: Nested[]; factors: Nested[]; negations: number }[] = [];
  let alternatives: Nested[] = [];
  let factors: Nested[] = [];
  for (;;) {
    let negations = 0;
    while (!first && lexer.accept("!")) negations++;
    if (!first && lexer.accept("(")) {
      outer.push({ alternatives, factors, negations });
      alternatives = [];
      factors = [];
      continue;
    }
    factors.push(negate({ guard: first ?? parseLeaf(lexer), depth: 0 }, negations));
    first = undefined;
    while (!lexer.accept("&")) {
      alternatives.push(join("and", factors));
      factors = [];
      if (lexer.accept("|")) break;
      const whole = join("or", alternatives);
      if (whole.depth > LIMITS.guardDepth) {
        lexer.fail(
          `this guard nests more than ${LIMITS.guardDepth} levels deep`,
          lexer.spanFrom(start),
          "name a part of it with a std_wire",
        );
      }
      const enclosing = outer.pop();
      if (!enclosing) return flatten(whole.guard);
      lexer.expect(")");
      ({ alternatives, factors } = enclosing);
      factors.push(negate(whole, enclosing.negations));
    }
  }
}
