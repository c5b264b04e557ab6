/** Runs a MrXL program in software. */
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { lookUp } from "../../ir/collections.js";
import { LIMITS } from "../../limits.js";
import { times } from "../counting.js";
import { type MrxlProgram, WORD_WIDTH } from "./check.js";
import { isNumber, type Operator } from "./parse.js";

/** A whole number is a `bigint`. A `number` comes from a division, or from data with a fraction. */
export type MrxlNumber = bigint | number;
/** The elements of each variable. A scalar has one. */
export type MrxlValues = ReadonlyMap<string, readonly MrxlNumber[]>;
type Arithmetic = (operator: Operator, left: MrxlNumber, right: MrxlNumber, body: Span) => MrxlNumber;

function apply<Kind extends MrxlNumber>(operator: Operator, first: Kind, second: Kind, body: Span): Kind {
  // The same four lines serve both kinds of number, which the types cannot say.
  const [left, right] = [first as number, second as number];
  if (operator === "/" && Number(right) === 0) fail("this divides by zero", body);
  return (
    operator === "+" ? left + right : operator === "-" ? left - right : operator === "*" ? left * right : left / right
  ) as Kind;
}

const TOO_LARGE = 1n << BigInt(LIMITS.width);

/** The language's own: whole numbers have no fixed width, and a quotient keeps its fraction. */
export const unbounded: Arithmetic = (operator, left, right, body) => {
  if (operator === "/" || typeof left === "number" || typeof right === "number") {
    const result = apply(operator, Number(left), Number(right), body);
    return Number.isFinite(result) ? result : fail("this result is too large for a floating-point number", body);
  }
  const result = apply(operator, left, right, body);
  return result < TOO_LARGE && -result < TOO_LARGE
    ? result
    : fail(`this result has more than ${LIMITS.width} bits`, body);
};

/** The hardware's, for data that `isWord`. */
export const wrapping: Arithmetic = (operator, left, right, body) =>
  BigInt.asUintN(WORD_WIDTH, apply(operator, BigInt(left), BigInt(right), body));

export function isWord(value: MrxlNumber): boolean {
  return (typeof value === "bigint" || Number.isInteger(value)) && value >= 0 && value < 2 ** WORD_WIDTH;
}

/** Gives the outputs, in the order of their declarations. */
export function runMrxl(
  { variables, statements }: MrxlProgram,
  inputs: MrxlValues,
  arithmetic: Arithmetic,
): MrxlValues {
  const values = new Map(inputs);
  for (const { target, fold, bindings, operator, operands, body } of statements) {
    const arrays = bindings.map(({ array }) => lookUp(values, array.text));
    let running: MrxlNumber = BigInt(fold?.initial.text ?? 0);
    const [left, right] = operands.map((operand): ((index: number) => MrxlNumber) => {
      const array = arrays[bindings.findIndex(({ name }) => name.text === operand.text)];
      const constant = isNumber(operand) ? BigInt(operand.text) : undefined;
      return (index) => array?.[index] ?? constant ?? running;
    });
    const results = times(arrays[0].length, (index) => {
      running = arithmetic(operator, left(index), right(index), body);
      return fold ? 0n : running;
    });
    values.set(target.text, fold ? [running] : results);
  }
  const outputs = [...variables.values()].filter(({ role }) => role === "output");
  return new Map(outputs.map(({ name }) => [name, values.get(name) ?? [0n]]));
}
