/** Resolves the names of a MrXL program, and decides which memories hold each of its variables. */
import { CompileError, fail, type SourceFile, type Span } from "../../diagnostics/diagnostic.js";
import { suggestName } from "../../diagnostics/nearest-name.js";
import { lookUp } from "../../ir/collections.js";
import { LIMITS } from "../../limits.js";
import { definedTwice } from "../../syntax/parse-component.js";
import { times } from "../counting.js";
import { isNumber, type MrxlStatement, parseMrxl, type Token } from "./parse.js";

export const WORD_WIDTH = 32;
const [MOST_WORDS, MOST_BANKS, MOST_STATEMENTS] = [2 ** 20, 1024, 1000];
/** A statement gets hardware for each of its banks. */
const MOST_BANK_USES = 16_384;

export interface Variable {
  readonly name: string;
  readonly span: Span;
  readonly role: "input" | "output" | "internal";
  /** Undefined for a scalar. */
  readonly size?: number;
  /** The names of its memories. Each holds an equal run of consecutive elements. */
  readonly memories: readonly string[];
}

export interface MrxlProgram {
  readonly variables: ReadonlyMap<string, Variable>;
  readonly statements: readonly MrxlStatement[];
}

type Declared = Omit<Variable, "memories">;

function count(token: Token, what: string, most: number): number {
  const value = Number(token.text);
  return value >= 1 && value <= most
    ? value
    : fail(`${what} must be from 1 to ${most}, but is ${token.text}`, token.span);
}

function checkBody({ fold, bindings, operator, operands }: MrxlStatement): void {
  const bound = [...(fold ? [fold.name] : []), ...bindings.map(({ name }) => name)];
  if (bound[0].text === bound[1]?.text) fail(`${bound[1].text} is bound twice`, bound[1].span);
  const names = bound.map(({ text }) => text);
  const stray = operands.find((operand) => !isNumber(operand) && !names.includes(operand.text));
  if (stray) fail(`${stray.text} is not bound in this statement`, stray.span, { help: suggestName(stray.text, names) });
  if (operator === "/" && /^0+$/.test(operands[1].text)) fail("this divides by zero", operands[1].span);
}

/** Adds the statement's target to `declared` and to `filled`, and gives the names of the arrays that it uses. */
function checkStatement(statement: MrxlStatement, declared: Map<string, Declared>, filled: Set<string>): string[] {
  const { target, bindings, fold } = statement;
  const [size, otherSize = size] = bindings.map(({ array: { text, span } }) => {
    const source =
      declared.get(text) ?? fail(`there is no array named ${text}`, span, { help: suggestName(text, declared.keys()) });
    if (source.size === undefined) fail(`${text} is a scalar, but only an array can be read`, span);
    return filled.has(text) ? source.size : fail(`${text} is read before any statement has written it`, span);
  });
  const [first, second] = bindings.map(({ array }) => array);
  if (otherSize !== size) fail(`${second.text} has ${otherSize} elements, but ${first.text} has ${size}`, second.span);
  const factor = count(statement.factor, "a parallelism factor", MOST_BANKS);
  if (size % factor !== 0)
    fail(`the factor ${factor} does not divide ${size}, the size of ${first.text}`, statement.factor.span);
  checkBody(statement);
  const known = declared.get(target.text);
  if (fold && (!known || known.size !== undefined))
    fail(`a reduce writes a declared scalar, which ${target.text} is not`, target.span, {
      help: `declare it as output ${target.text}: int`,
    });
  if (!fold && known && known.size !== size) {
    const holds = known.size === undefined ? "is a scalar" : `has ${known.size}`;
    fail(`this map gives ${size} elements, but ${target.text} ${holds}`, target.span);
  }
  if (!known) declared.set(target.text, { name: target.text, span: target.span, role: "internal", size });
  filled.add(target.text);
  return [...bindings.map(({ array }) => array.text), ...(fold ? [] : [target.text])];
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** The arrays of one statement are cut alike. So arrays that statements link get the least count that suits them all. */
function bankCounts(statements: readonly MrxlStatement[], arraysOf: readonly string[][]): Map<string, number> {
  const families = new Map<string, { readonly names: ReadonlySet<string>; readonly banks: number }>();
  for (const [index, { factor }] of statements.entries()) {
    const joined = arraysOf[index].map((name) => families.get(name) ?? { names: [name], banks: 1 });
    const banks = joined.reduce(
      (least, { banks }) => (least * banks) / greatestDivisor(least, banks),
      Number(factor.text),
    );
    if (banks > MOST_BANKS)
      fail(`with the earlier factors, this one needs ${banks} banks, but the limit is ${MOST_BANKS}`, factor.span);
    const family = { names: new Set(joined.flatMap(({ names }) => [...names])), banks };
    for (const name of family.names) families.set(name, family);
  }
  return new Map(Array.from(families, ([name, { banks }]) => [name, banks]));
}

export function loadMrxl(file: SourceFile): MrxlProgram {
  const { declarations, statements } = parseMrxl(file);
  if (statements.length > MOST_STATEMENTS)
    fail(`a program may have at most ${MOST_STATEMENTS} statements`, statements[MOST_STATEMENTS].target.span);
  const declared = new Map<string, Declared>();
  for (const { isInput, name, size } of declarations) {
    const variable: Declared = {
      name: name.text,
      span: name.span,
      role: isInput ? "input" : "output",
      size: size && count(size, "a size", MOST_WORDS),
    };
    const earlier = declared.get(name.text);
    if (earlier) throw new CompileError([definedTwice(variable, earlier)]);
    declared.set(name.text, variable);
  }
  const filled = new Set(declarations.filter(({ isInput }) => isInput).map(({ name }) => name.text));
  const banks = bankCounts(
    statements,
    statements.map((statement) => checkStatement(statement, declared, filled)),
  );
  let [uses, words] = [0, 0];
  for (const { bindings, factor } of statements) {
    uses += lookUp(banks, bindings[0].array.text);
    if (uses > MOST_BANK_USES)
      fail(`the statements so far work on more than ${MOST_BANK_USES} banks in all`, factor.span);
  }
  for (const { size = 1, span } of declared.values()) {
    words += size;
    if (words > LIMITS.dataWords) fail(`the variables so far have more than ${LIMITS.dataWords} elements in all`, span);
  }
  const variables = Array.from(declared, ([name, variable]): [string, Variable] => {
    if (variable.size === undefined) return [name, { ...variable, memories: [name] }];
    const count = banks.get(name) ?? fail(`no statement uses the array ${name}`, variable.span);
    const memories = times(count, (bank) => `${name}_b${bank}`);
    const scalar = memories.map((each) => declared.get(each)).find((each) => each && each.size === undefined);
    if (scalar)
      fail(`${scalar.name} is also the name of a bank of ${name}`, scalar.span, { help: "rename one of them" });
    return [name, { ...variable, memories }];
  });
  return { variables: new Map(variables), statements };
}
