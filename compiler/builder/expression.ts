/** Values. An expression is only a description: it becomes cells or a guard where it is used (see block.ts). */
import { countOf } from "../diagnostics/count-of.js";
import { type Atom, literal, type Port } from "../ir/atoms.js";
import type { TimeGuard } from "../ir/guards.js";
import type { Operation } from "../ir/primitive-table.js";
import type { Instance } from "./instance.js";
import type { Operand, Value } from "./interface.js";
import type { Site, Sites } from "./site.js";

/** The component that a handle belongs to. */
export interface Owner {
  readonly name: string;
  readonly sites: Sites;
}

export interface WordForm {
  readonly kind: "word";
  readonly memory: Instance;
  /** The index in each dimension. */
  readonly operands: readonly Expression[];
}

export type Form =
  | { readonly kind: "atom"; readonly atom: Atom; readonly use: "read" | "drive" | "both" }
  | { readonly kind: "time"; readonly guard: TimeGuard; readonly group: string }
  | WordForm
  | {
      readonly kind: "logic";
      readonly operation: Operation;
      readonly parameters: readonly number[];
      /** In the order of the primitive's inputs. */
      readonly operands: readonly Expression[];
    };

/** Which plain numbers make sense as an operand. */
type Range = "unsigned" | "signed" | "either";

export class Expression implements Value {
  /** Its nodes, counting a shared one once for each use. */
  readonly size: number;

  constructor(
    readonly owner: Owner,
    readonly width: number,
    readonly form: Form,
  ) {
    this.size = "operands" in form ? form.operands.reduce((sum, { size }) => sum + size, 1) : 1;
  }

  toString(): string {
    const { form } = this;
    if (form.kind === "atom") return form.atom.text;
    if (form.kind === "word") return `a word of ${form.memory.name}`;
    return form.kind === "time" ? "a timing guard" : `the result of ${form.operation}`;
  }

  private site(callee: CallableFunction): Site {
    const site = this.owner.sites.of(callee);
    readable(this, this.owner, site);
    return site;
  }

  private logic(operation: Operation, width: number, parameters: number[], ...others: Expression[]): Expression {
    return new Expression(this.owner, width, { kind: "logic", operation, parameters, operands: [this, ...others] });
  }

  private binary(callee: CallableFunction, operation: Operation, other: Operand): Expression {
    return this.logic(operation, this.width, [this.width], operandFor(this, other, this.site(callee)));
  }

  private compare(callee: CallableFunction, operation: Operation, other: Operand, range: Range): Expression {
    return this.logic(operation, 1, [this.width], operandFor(this, other, this.site(callee), range));
  }

  private shift(callee: CallableFunction, operation: Operation, amount: Operand): Expression {
    const site = this.site(callee);
    const isNarrow = amount instanceof Expression && readable(amount, this.owner, site).width < this.width;
    const padded = isNarrow ? amount.resize(this.width) : amount;
    return this.logic(operation, this.width, [this.width], operandFor(this, padded, site, "unsigned"));
  }

  add(other: Operand): Expression {
    return this.binary(this.add, "add", other);
  }
  sub(other: Operand): Expression {
    return this.binary(this.sub, "subtract", other);
  }
  and(other: Operand): Expression {
    return this.binary(this.and, "and", other);
  }
  or(other: Operand): Expression {
    return this.binary(this.or, "or", other);
  }
  xor(other: Operand): Expression {
    return this.binary(this.xor, "xor", other);
  }
  not(): Expression {
    this.site(this.not);
    return this.logic("not", this.width, [this.width]);
  }
  shl(amount: Operand): Expression {
    return this.shift(this.shl, "shift-left", amount);
  }
  shr(amount: Operand): Expression {
    return this.shift(this.shr, "shift-right", amount);
  }
  sar(amount: Operand): Expression {
    return this.shift(this.sar, "signed-shift-right", amount);
  }
  eq(other: Operand): Expression {
    return this.compare(this.eq, "eq", other, "either");
  }
  ne(other: Operand): Expression {
    return this.compare(this.ne, "neq", other, "either");
  }
  lt(other: Operand): Expression {
    return this.compare(this.lt, "lt", other, "unsigned");
  }
  le(other: Operand): Expression {
    return this.compare(this.le, "le", other, "unsigned");
  }
  gt(other: Operand): Expression {
    return this.compare(this.gt, "gt", other, "unsigned");
  }
  ge(other: Operand): Expression {
    return this.compare(this.ge, "ge", other, "unsigned");
  }
  slt(other: Operand): Expression {
    return this.compare(this.slt, "signed-lt", other, "signed");
  }
  sle(other: Operand): Expression {
    return this.compare(this.sle, "signed-le", other, "signed");
  }
  sgt(other: Operand): Expression {
    return this.compare(this.sgt, "signed-gt", other, "signed");
  }
  sge(other: Operand): Expression {
    return this.compare(this.sge, "signed-ge", other, "signed");
  }

  select(whenHigh: Operand, whenLow: Operand): Expression {
    const site: Site = this.site(this.select);
    conditionOf(this, this.owner, site);
    const sized = [whenHigh, whenLow].find((each) => each instanceof Expression);
    if (!sized) site.refuse("neither choice has a width", "give one with the component's constant(width, value)");
    readable(sized, this.owner, site);
    const choices = [whenHigh, whenLow].map((each) => operandFor(sized, each, site));
    return this.logic("select", sized.width, [sized.width], ...choices);
  }

  slice(high: number, low = high): Expression {
    const site = this.site(this.slice);
    site.integer(`the high bit of a slice of ${this}`, high, 0, this.width - 1);
    site.integer(`the low bit of a slice of ${this}`, low, 0, high);
    const width = high - low + 1;
    return low === 0 ? this.resize(width) : this.logic("bit-slice", width, [this.width, low, high, width]);
  }

  concat(low: Value): Expression {
    const site = this.site(this.concat);
    const other = readable(low, this.owner, site);
    const width = site.width("the joined width", this.width + other.width);
    return this.logic("concatenate", width, [this.width, other.width, width], other);
  }

  resize(width: number): Expression {
    if (this.site(this.resize).width("the new width", width) === this.width) return this;
    return this.logic(width < this.width ? "slice" : "pad", width, [this.width, width]);
  }

  signExtend(width: number): Expression {
    const site = this.site(this.signExtend);
    if (site.width("the new width", width) < this.width)
      site.refuse(`${this} is ${this.width} bits wide, so it cannot be extended to ${width}`, "narrow it with resize");
    return width === this.width ? this : this.logic("sign-extend", width, [this.width, width]);
  }
}

export function requireOwner(what: unknown, home: Owner, owner: Owner, site: Site): void {
  if (home !== owner)
    site.refuse(`${what} belongs to ${home.name}, so ${owner.name} cannot use it`, "pass it through a port or by ref");
}

export function readable(given: unknown, owner: Owner, site: Site): Expression {
  if (!(given instanceof Expression)) site.expected("a value", given);
  requireOwner(given, given.owner, owner, site);
  const { form } = given;
  if (form.kind === "atom" && form.use === "drive")
    site.refuse(`${given} can be driven here, but not read`, "read the port that drives it instead");
  if (form.kind === "word" && !form.memory.isReadAtOnce)
    site.refuse(`${given} takes a cycle to read`, "copy it to a register with load");
  return given;
}

export function drivable(given: unknown, owner: Owner, site: Site): Port {
  if (!(given instanceof Expression)) site.expected("a port to drive", given);
  requireOwner(given, given.owner, owner, site);
  const { form } = given;
  if (form.kind === "atom" && form.atom.kind !== "literal" && form.use !== "read") return form.atom;
  site.refuse(`${given} cannot be driven here`, form.kind === "word" ? "use write or store" : "the target comes first");
}

export function constantOf(
  owner: Owner,
  width: number,
  given: unknown,
  site: Site,
  range: Range = "either",
): Expression {
  if (!["number", "bigint", "boolean"].includes(typeof given)) site.expected("a value or a number", given);
  if (typeof given === "number" && !Number.isSafeInteger(given))
    site.refuse(`${given} is not an exact whole number`, Number.isInteger(given) ? "write it as a bigint" : undefined);
  const value = BigInt(given as number);
  const bits = BigInt.asUintN(width, value);
  const fits =
    (range !== "signed" && bits === value) || (range !== "unsigned" && BigInt.asIntN(width, value) === value);
  if (!fits) site.refuse(`${value} does not fit in ${countOf(width, range === "either" ? "bit" : `${range} bit`)}`);
  return new Expression(owner, width, { kind: "atom", atom: literal(width, bits), use: "read" });
}

/** `given` as a value of the same width as `partner`. */
export function operandFor(partner: Expression, given: unknown, site: Site, range?: Range): Expression {
  const { owner, width } = partner;
  if (!(given instanceof Expression)) return constantOf(owner, width, given, site, range);
  if (readable(given, owner, site).width === width) return given;
  const help =
    given.width < width
      ? `widen it with .resize(${width}) or .signExtend(${width})`
      : `narrow it with .resize(${width})`;
  site.refuse(`${partner} is ${countOf(width, "bit")} wide, but ${given} is ${given.width}`, help);
}

export function conditionOf(given: unknown, owner: Owner, site: Site): Expression {
  const value =
    given instanceof Expression ? readable(given, owner, site) : constantOf(owner, 1, given, site, "unsigned");
  if (value.width === 1) return value;
  site.refuse(`a condition is 1 bit wide, but ${value} is ${value.width}`, "compare it, as with .ne(0)");
}
