/** The value of an expression that gives a dimension, such as `$clog2(DEPTH) - 1`. */

import { Cursor, isName } from "../../simulation/simulators/verilog-text/tokens.js";
import { type Expression, type Reference, readReference } from "./declarations.js";

/** The source has something that this reader does not follow. */
export class NotUnderstood extends Error {}

export function notUnderstood(): never {
  throw new NotUnderstood();
}

export interface Constants {
  value(reference: Reference): bigint;
  /** `$bits` of a type. */
  bits(type: Expression): number;
}

type Operator = (left: bigint, right: bigint) => bigint | boolean;

const small = (value: bigint): bigint => (value >= 0n && value < 4096n ? value : notUnderstood());
const shiftLeft: Operator = (a, b) => a << small(b);
const shiftRight: Operator = (a, b) => a >> small(b);

/** From the loosest to the tightest. */
const LEVELS: readonly ReadonlyMap<string, Operator>[] = (
  [
    { "||": (a, b) => a !== 0n || b !== 0n },
    { "&&": (a, b) => a !== 0n && b !== 0n },
    { "|": (a, b) => a | b },
    { "^": (a, b) => a ^ b },
    { "&": (a, b) => a & b },
    { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
    { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b },
    { "<<": shiftLeft, "<<<": shiftLeft, ">>": shiftRight, ">>>": shiftRight },
    { "+": (a, b) => a + b, "-": (a, b) => a - b },
    { "*": (a, b) => a * b, "/": (a, b) => a / (b || notUnderstood()), "%": (a, b) => a % (b || notUnderstood()) },
    { "**": (a, b) => a ** small(b) },
  ] as Record<string, Operator>[]
).map((level) => new Map(Object.entries(level)));

function literal(token: string): bigint {
  const [, base = "d", digits = ""] =
    /^(?:\d*'s?([bodh]))?([\da-f]+)$/.exec(token.replace(/[\s_]/g, "").toLowerCase()) ?? [];
  const text = (base === "d" ? "" : `0${base.replace("h", "x")}`) + digits;
  return digits === "" || Number.isNaN(Number(text)) ? notUnderstood() : BigInt(text);
}

function operand(cursor: Cursor, constants: Constants): bigint {
  if (cursor.accept("+")) return operand(cursor, constants);
  if (cursor.accept("-")) return -operand(cursor, constants);
  if (cursor.accept("!")) return BigInt(operand(cursor, constants) === 0n);
  if (cursor.accept("$bits")) return BigInt(constants.bits(cursor.bracketed()));
  if (cursor.accept("$clog2")) {
    const value = operand(cursor, constants);
    return value <= 1n ? 0n : BigInt((value - 1n).toString(2).length);
  }
  if (cursor.peek() === "(") return evaluate(cursor.bracketed(), constants);
  return isName(cursor.peek()) ? constants.value(readReference(cursor)) : literal(cursor.next());
}

function binary(cursor: Cursor, constants: Constants, level: number): bigint {
  if (level === LEVELS.length) return operand(cursor, constants);
  let value = binary(cursor, constants, level + 1);
  for (let operator = LEVELS[level].get(cursor.peek()); operator; operator = LEVELS[level].get(cursor.peek())) {
    cursor.next();
    value = BigInt(operator(value, binary(cursor, constants, level + 1)));
  }
  return value;
}

/** Reads one expression, and leaves the cursor after it. */
export function readValue(cursor: Cursor, constants: Constants): bigint {
  const condition = binary(cursor, constants, 0);
  if (!cursor.accept("?")) return condition;
  const whenTrue = readValue(cursor, constants);
  const whenFalse = cursor.accept(":") ? readValue(cursor, constants) : notUnderstood();
  return condition === 0n ? whenFalse : whenTrue;
}

export function evaluate(expression: Expression, constants: Constants): bigint {
  const cursor = new Cursor(expression);
  const value = readValue(cursor, constants);
  return cursor.peek() === "" ? value : notUnderstood();
}
