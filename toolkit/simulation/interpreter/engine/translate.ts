/**
 * Translates generated statements to WebAssembly, so that what a signal does is written only once, in JavaScript. It
 * knows the part of that language in which narrow signals are written, and refuses all else, such as a bigint.
 *
 * Two things are taken on trust, and generated code has to keep them: an index is within its array, and no sum or product
 * passes 2⁵³, where JavaScript would round it.
 */
import { Op, pushAccess, pushCall, pushConstant, pushSigned, Type } from "./binary-format.js";

/** Where an array of 32-bit words is, in bytes. */
export interface Place {
  readonly offset: number;
  readonly isSigned: boolean;
}

/** The arrays that statements may name, such as `v` and `memories[2]`. */
export type Layout = ReadonlyMap<string, Place>;

/** The indices of the locals, and how a function declares them. */
export const Local = { m: 0, x: 1, n: 2 } as const;
export const LOCALS = [2, 1, Type.i32, 2, Type.i64];

/** The indices of the imports that stand for `models[i](values)` and `suspects.push(i)`. */
export const Import = { model: 0, suspect: 1 } as const;

/**
 * How a value lies on the stack. A number is an i32, read with or without a sign, or else an i64. A `truth` is an i32 of
 * which only being zero counts, so it may be tested, but never used as a number.
 */
type Form = "signed" | "unsigned" | "exact" | "truth";

/** An operator's precedence, its instruction, and the forms of its operands and of its result. */
type Operator = readonly [precedence: number, op: number, operands: Form, result: Form];

const OPERATORS = new Map<string, Operator>([
  ["||", [1, Op.if, "truth", "truth"]],
  ["&&", [2, Op.if, "truth", "truth"]],
  ["|", [3, Op.i32Or, "signed", "signed"]],
  ["^", [4, Op.i32Xor, "signed", "signed"]],
  ["&", [5, Op.i32And, "signed", "signed"]],
  ["===", [6, Op.i64Eq, "exact", "truth"]],
  ["==", [6, Op.i64Eq, "exact", "truth"]],
  ["!==", [6, Op.i64Ne, "exact", "truth"]],
  ["!=", [6, Op.i64Ne, "exact", "truth"]],
  ["<", [7, Op.i64LtS, "exact", "truth"]],
  [">", [7, Op.i64GtS, "exact", "truth"]],
  ["<=", [7, Op.i64LeS, "exact", "truth"]],
  [">=", [7, Op.i64GeS, "exact", "truth"]],
  ["<<", [8, Op.i32Shl, "signed", "signed"]],
  [">>", [8, Op.i32ShrS, "signed", "signed"]],
  [">>>", [8, Op.i32ShrU, "signed", "unsigned"]],
  ["+", [9, Op.i64Add, "exact", "exact"]],
  ["-", [9, Op.i64Sub, "exact", "exact"]],
  ["*", [10, Op.i64Mul, "exact", "exact"]],
]);

/** A name takes its first index with it, as in `v[12]`, which halves the number of tokens. */
const TOKEN = /[\w.]+(?:\[\d+\])?|[=!]==?|>>>|[<>|]=|<<|>>|&&|\|\||\+\+|--|\S/g;
const WORD_BYTES = 4;

/** Thrown at what has no translation. It is no Error, as it is common and needs no stack trace. */
const REFUSAL = Symbol();

class Translator {
  private next = 0;

  constructor(
    private readonly tokens: readonly string[],
    private readonly layout: Layout,
    private readonly bytes: number[],
  ) {}

  all(): void {
    while (this.next < this.tokens.length) this.statement();
  }

  private takes(token: string): boolean {
    if (this.tokens[this.next] !== token) return false;
    this.next++;
    return true;
  }

  private expect(token: string): void {
    if (this.tokens[this.next++] !== token) throw REFUSAL;
  }

  /** Turns the value on top of the stack from one form into another. */
  private convert(from: Form, to: Form): void {
    if (from === to) return;
    if (from === "truth") throw REFUSAL;
    if (to === "exact") this.bytes.push(from === "signed" ? Op.i64ExtendI32S : Op.i64ExtendI32U);
    else if (from !== "exact") return;
    else if (to === "truth") this.bytes.push(Op.i64Eqz, Op.i32Eqz);
    else this.bytes.push(Op.i32WrapI64);
  }

  private valueUpTo(end: string, form: Form): void {
    this.convert(this.expression(), form);
    this.expect(end);
  }

  private statement(): void {
    const { bytes } = this;
    const token = this.tokens[this.next++];
    if (token === ";") return;
    if (token === "{") {
      while (!this.takes("}")) this.statement();
    } else if (token === "if") {
      this.expect("(");
      this.valueUpTo(")", "truth");
      bytes.push(Op.if, Type.none);
      this.statement();
      if (this.takes("else")) {
        bytes.push(Op.else);
        this.statement();
      }
      bytes.push(Op.end);
    } else if (token === "m") {
      this.expect("|=");
      this.valueUpTo(";", "signed");
      bytes.push(Op.localGet, Local.m, Op.i32Or, Op.localSet, Local.m);
    } else if (token === "x" || token === "n") {
      if (this.takes("++")) {
        bytes.push(Op.localGet, Local[token], Op.i64Const, 1, Op.i64Add);
        this.expect(";");
      } else {
        this.expect("=");
        this.valueUpTo(";", "exact");
      }
      bytes.push(Op.localSet, Local[token]);
    } else if (this.tokens[this.next] === "(") {
      this.call(token);
      this.expect(";");
      bytes.push(Op.drop);
    } else {
      this.store(token);
    }
  }

  private store(token: string | undefined): void {
    const { bytes } = this;
    const isFixed = this.tokens[this.next] !== "[";
    const { offset } = this.address(token);
    if (this.takes("=")) {
      this.valueUpTo(";", "signed");
    } else {
      if (!isFixed) throw REFUSAL;
      const combine = this.takes("&") ? Op.i32And : Op.i32Or;
      this.expect(combine === Op.i32And ? "=" : "|=");
      bytes.push(Op.i32Const, 0);
      pushAccess(bytes, Op.i32Load, offset);
      this.valueUpTo(";", "signed");
      bytes.push(combine);
    }
    pushAccess(bytes, Op.i32Store, offset);
  }

  /** Puts the part of a word's address that varies on the stack, and returns the rest. */
  private address(token = ""): Place {
    if (this.takes("[")) {
      const place = this.layout.get(token);
      if (!place) throw REFUSAL;
      this.valueUpTo("]", "signed");
      this.bytes.push(Op.i32Const, WORD_BYTES, Op.i32Mul);
      return place;
    }
    const bracket = token.indexOf("[");
    const place = bracket > 0 && this.layout.get(token.slice(0, bracket));
    if (!place) throw REFUSAL;
    this.bytes.push(Op.i32Const, 0);
    return { offset: place.offset + WORD_BYTES * Number(token.slice(bracket + 1, -1)), isSigned: place.isSigned };
  }

  private call(callee: string): Form {
    this.expect("(");
    if (callee === "Math.imul") {
      this.valueUpTo(",", "signed");
      this.valueUpTo(")", "signed");
      this.bytes.push(Op.i32Mul);
      return "signed";
    }
    if (callee === "suspects.push") {
      this.valueUpTo(")", "signed");
      pushCall(this.bytes, Import.suspect);
      return "truth";
    }
    if (!callee.startsWith("models[")) throw REFUSAL;
    this.expect("values");
    this.expect(")");
    pushConstant(this.bytes, Number(callee.slice("models[".length, -1)));
    pushCall(this.bytes, Import.model);
    return "truth";
  }

  private expression(): Form {
    const form = this.operation(1);
    if (!this.takes("?")) return form;
    this.convert(form, "truth");
    this.bytes.push(Op.if, Type.i64);
    this.valueUpTo(":", "exact");
    this.bytes.push(Op.else);
    this.convert(this.expression(), "exact");
    this.bytes.push(Op.end);
    return "exact";
  }

  /** Operands that are joined by operators of at least this precedence. */
  private operation(least: number): Form {
    const { bytes } = this;
    let form = this.operand();
    for (;;) {
      const token = this.tokens[this.next];
      const operator = OPERATORS.get(token);
      if (!operator || operator[0] < least) return form;
      this.next++;
      this.convert(form, operator[2]);
      if (token === "&&") bytes.push(Op.if, Type.i32);
      else if (token === "||") bytes.push(Op.if, Type.i32, Op.i32Const, 1, Op.else);
      this.convert(this.operation(operator[0] + 1), operator[2]);
      if (token === "&&") bytes.push(Op.else, Op.i32Const, 0, Op.end);
      else bytes.push(token === "||" ? Op.end : operator[1]);
      form = operator[3];
    }
  }

  private operand(): Form {
    const { bytes } = this;
    const token = this.tokens[this.next++] ?? "";
    if (token >= "0" && token < ":") return this.literal(Number(token));
    switch (token) {
      case "(": {
        let form = this.expression();
        for (; this.takes(","); form = this.expression()) bytes.push(Op.drop);
        this.expect(")");
        return form;
      }
      case "!":
        this.convert(this.operand(), "truth");
        bytes.push(Op.i32Eqz);
        return "truth";
      case "~":
        this.convert(this.operand(), "signed");
        pushConstant(bytes, -1);
        bytes.push(Op.i32Xor);
        return "signed";
      case "-":
        return this.literal(-Number(this.tokens[this.next++]));
      case "m":
      case "x":
      case "n":
        bytes.push(Op.localGet, Local[token]);
        return token === "m" ? "signed" : "exact";
    }
    if (this.tokens[this.next] === "(") return this.call(token);
    const { offset, isSigned } = this.address(token);
    pushAccess(bytes, Op.i32Load, offset);
    return isSigned ? "signed" : "unsigned";
  }

  private literal(value: number): Form {
    if (!Number.isSafeInteger(value)) throw REFUSAL;
    const fits = (value | 0) === value;
    this.bytes.push(fits ? Op.i32Const : Op.i64Const);
    pushSigned(this.bytes, value);
    return fits ? "signed" : "exact";
  }
}

/** Appends the instructions for `statements` to `bytes`. If they have no translation, it adds nothing and returns false. */
export function translate(statements: string, layout: Layout, bytes: number[]): boolean {
  const { length } = bytes;
  try {
    new Translator(statements.match(TOKEN) ?? [], layout, bytes).all();
    return true;
  } catch (problem) {
    // A guard may nest more deeply than this parser's stack.
    if (problem !== REFUSAL && !(problem instanceof RangeError)) throw problem;
    bytes.length = length;
    return false;
  }
}
