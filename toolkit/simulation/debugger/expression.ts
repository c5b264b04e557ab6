/** Expressions over ports, registers and memory words. They have C's operators, on whole numbers of any size. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Instance } from "../interpreter/instance.js";
import type { DebugRun } from "./debug-run.js";
import { type CellSubject, offsetOf } from "./subjects.js";

/** Undefined where an index is out of range, a `ref` cell is not bound, or a division is by zero. */
type Value = bigint | undefined;

export interface Expression {
  /** The value in the present cycle. */
  evaluate(): Value;
  /** The bits of the port, register or word that it names, if it is nothing more. */
  readonly width?: number;
}

/** These bound how deep the parser's calls go. */
const [LONGEST_TEXT, MOST_BRACKETS] = [1000, 100];
const WIDEST_SHIFT = 1n << 16n;

const shifted = (value: bigint, by: bigint): Value => (by > WIDEST_SHIFT ? undefined : value << by);

/** From the loosest to the tightest. Each sign comes before those that it starts with. */
const BINARY: readonly Readonly<Record<string, (a: bigint, b: bigint) => Value | boolean>>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<=": (a, b) => a <= b, ">=": (a, b) => a >= b, "<": (a, b) => a < b, ">": (a, b) => a > b },
  { "<<": (a, b) => shifted(a, b), ">>": (a, b) => shifted(a, -b) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => (b ? a / b : undefined), "%": (a, b) => (b ? a % b : undefined) },
];

const SIGN = /^(\|\||&&|[=!<>]=|<<|>>|[-|^&<>+*/%!~()[\],])/;
const NUMBER = /^(?:\d+'([dbxo])([\da-f]+)|0x[\da-f]+|0b[01]+|\d+)(?![\w.'])/i;
const NAME = /^[a-z_][\w'.-]*(\[(go|done)\])?/i;

function mapped({ evaluate }: Expression, change: (value: bigint) => bigint): Expression {
  return {
    evaluate: () => {
      const value = evaluate();
      return value === undefined ? undefined : change(value);
    },
  };
}

class ExpressionParser {
  private rest: string;

  constructor(
    private readonly text: string,
    private readonly run: DebugRun,
    private readonly context?: Instance,
  ) {
    this.rest = text.trim();
  }

  private refuse(wanted: string, help?: string): never {
    const found = this.rest === "" ? "it ends" : `it goes on with ${this.rest}`;
    return fail(`the expression "${this.text}" needs ${wanted} where ${found}`, undefined, { help });
  }

  private skip(length: number): void {
    this.rest = this.rest.slice(length).trimStart();
  }

  private accept(sign: string): boolean {
    const isNext = SIGN.exec(this.rest)?.[0] === sign;
    if (isNext) this.skip(sign.length);
    return isNext;
  }

  private closedBy(sign: string, inner: Expression): Expression {
    return this.accept(sign) ? inner : this.refuse(sign);
  }

  whole(): Expression {
    const expression = this.binary(0);
    if (this.rest !== "") this.refuse("an operator", this.rest.startsWith("=") ? "compare with ==" : undefined);
    return expression;
  }

  private binary(level: number): Expression {
    if (level === BINARY.length) return this.unary();
    let result = this.binary(level + 1);
    for (;;) {
      const sign = Object.keys(BINARY[level]).find((each) => this.accept(each));
      if (!sign) return result;
      const [left, right, operate] = [result.evaluate, this.binary(level + 1).evaluate, BINARY[level][sign]];
      const evaluate = (): Value => {
        const a = left();
        if (a === undefined) return undefined;
        if ((sign === "&&" && a === 0n) || (sign === "||" && a !== 0n)) return BigInt(a !== 0n);
        const b = right();
        const value = b === undefined ? undefined : operate(a, b);
        return typeof value === "boolean" ? (value ? 1n : 0n) : value;
      };
      result = { evaluate };
    }
  }

  private unary(): Expression {
    if (this.accept("!")) return mapped(this.unary(), (value) => (value === 0n ? 1n : 0n));
    if (this.accept("-")) return mapped(this.unary(), (value) => -value);
    if (this.accept("~")) {
      const operand = this.unary();
      const { width } = operand;
      return mapped(operand, (value) => (width ? BigInt.asUintN(width, ~value) : ~value));
    }
    if (this.accept("(")) return this.closedBy(")", this.binary(0));
    return this.number() ?? this.named();
  }

  private number(): Expression | undefined {
    const [text, base, digits] = NUMBER.exec(this.rest) ?? [];
    if (!text) return undefined;
    try {
      const value = BigInt(!base ? text : /d/i.test(base) ? digits : `0${base}${digits}`);
      this.skip(text.length);
      return { evaluate: () => value };
    } catch {
      return this.refuse("a number");
    }
  }

  private named(): Expression {
    const { subjects, values } = this.run;
    let [name] = NAME.exec(this.rest) ?? this.refuse("a name or a number");
    // A name may hold a dash, so a dash is a minus only where the name would mean nothing with it.
    while (name.includes("-") && !subjects.lookUp(name, this.context)) name = name.slice(0, name.lastIndexOf("-"));
    this.skip(name.length);
    if (name === "signed" && this.accept("(")) {
      const operand = this.closedBy(")", this.binary(0));
      const width = operand.width ?? fail("signed() takes one port, register or memory word");
      return mapped(operand, (value) => BigInt.asIntN(width, value));
    }
    if (name === "cycle" && !subjects.lookUp(name, this.context)) return { evaluate: () => BigInt(values.cycle) };
    const subject = subjects.find(name, this.context);
    if (subject.kind !== "port") return this.stored(subject.kind === "cell" ? subject : subject.cell);
    const { signal, width } = subject;
    return { width, evaluate: () => (signal ? values.read(signal) : 0n) };
  }

  private stored(cell: CellSubject): Expression {
    const { path, ports, prototype, storage } = cell;
    if (cell.machineState) return { evaluate: cell.machineState };
    const index: Expression[] = [];
    while (this.accept("[")) {
      do index.push(this.binary(0));
      while (this.accept(","));
      if (!this.accept("]")) this.refuse("]");
    }
    const dimensions = prototype.entry?.dimensions ?? 0;
    if (index.length !== dimensions)
      fail(
        dimensions === 0
          ? `${path} is no memory`
          : `${path} is a memory, and needs an index in each of its ${dimensions} dimensions`,
      );
    const shown = ports.get(dimensions > 0 ? "read_data" : "out");
    if (!shown)
      fail(`${path} has no one value`, undefined, { help: `name one of its ports: ${[...ports.keys()].join(", ")}` });
    const evaluate = (): Value => {
      const kept = storage();
      if (dimensions === 0) {
        const signal = kept?.outputs.length === 1 ? kept.outputs[0] : shown.signal;
        return signal && this.run.values.read(signal);
      }
      const address = index.map((each) => Number(each.evaluate() ?? -1));
      const offset = kept?.memory && offsetOf(kept.memory, address);
      return kept?.memory && offset !== undefined ? BigInt(kept.memory.words[offset]) : undefined;
    };
    return { width: shown.width, evaluate };
  }
}

/** Throws a CompileError for a bad expression. Inside `context`, its own names come first. */
export function parseExpression(text: string, run: DebugRun, context?: Instance): Expression {
  if (text.length > LONGEST_TEXT || text.split(/[([]/).length > MOST_BRACKETS + 1)
    fail(`an expression may have at most ${LONGEST_TEXT} characters, and ${MOST_BRACKETS} pairs of brackets`);
  return new ExpressionParser(text, run, context).whole();
}
