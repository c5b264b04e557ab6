/** What a module or a package declares. No simulator lists the types of its signals, so they come from the source. */
import { type Outline, unescaped, withoutSubroutines } from "../../simulation/simulators/verilog-text/outline.js";
import { Cursor, isName, tokenize } from "../../simulation/simulators/verilog-text/tokens.js";

export type Expression = readonly string[];

export interface Reference {
  readonly package?: string;
  readonly name: string;
}

export interface TypeSyntax {
  readonly base:
    | { readonly kind: "bits"; readonly width: number }
    | ({ readonly kind: "named" } & Reference)
    | { readonly kind: "enum"; readonly type: TypeSyntax }
    | { readonly kind: "struct" | "union"; readonly fields: readonly (readonly [string, TypeSyntax])[] };
  /** The packed dimensions, each as what stands between its brackets. */
  readonly ranges: readonly Expression[];
}

const WIDTHS = new Map(
  Object.entries({ logic: 1, reg: 1, bit: 1, byte: 8, shortint: 16, int: 32, integer: 32, longint: 64, time: 64 }),
);
const SIGNAL_WORDS = "input output inout ref var const wire tri tri0 tri1 wand wor uwire supply0 supply1".split(" ");
const COMPOUNDS = ["struct", "union", "enum"];
/** Any other two names in a row are a type and what it declares. */
const STATEMENT_WORD =
  /^(?:assign|always(?:_comb|_ff|_latch)?|initial|final|generate|end(?:generate|case|specify)|else|posedge|negedge|or|force|release|genvar|default|forever|unique|priority|import|do|fork|join)$/;

export function readReference(cursor: Cursor): Reference {
  const first = cursor.name();
  return cursor.accept("::") ? { package: first, name: cursor.name() } : { name: first };
}

function readRanges(cursor: Cursor): Expression[] {
  const ranges: Expression[] = [];
  while (cursor.peek() === "[") ranges.push(cursor.bracketed());
  return ranges;
}

/** Whether a name stands here as a type: another name follows it, perhaps after dimensions. */
function isAtNamedType(cursor: Cursor): boolean {
  if (!isName(cursor.peek())) return false;
  const start = cursor.position;
  readReference(cursor);
  readRanges(cursor);
  const isType = isName(cursor.peek()) && !STATEMENT_WORD.test(cursor.peek());
  cursor.position = start;
  return isType;
}

function readBase(cursor: Cursor, isExpected: boolean): TypeSyntax["base"] {
  const width = WIDTHS.get(cursor.peek());
  if (width) cursor.next();
  if (width || cursor.accept("signed", "unsigned")) return { kind: "bits", width: width ?? 1 };
  if (cursor.accept("enum")) {
    const type = readType(new Cursor(cursor.peek() === "{" ? ["int"] : cursor.until("{")), true);
    cursor.bracketed();
    return { kind: "enum", type };
  }
  const kind = cursor.peek();
  if (kind === "struct" || kind === "union") {
    cursor.until("{");
    const [inside, fields] = [new Cursor(cursor.bracketed()), [] as [string, TypeSyntax][]];
    while (inside.peek() !== "") {
      inside.accept("rand", "randc");
      const type = readType(inside);
      readDeclarators(inside, (name) => fields.push([name, type]));
      inside.next();
    }
    return { kind, fields };
  }
  const isNamed = isExpected ? isName(kind) : isAtNamedType(cursor);
  return isNamed ? { kind: "named", ...readReference(cursor) } : { kind: "bits", width: 1 };
}

/** Unless a type `isExpected`, a lone name is that of the thing declared, and the type is one bit. */
export function readType(cursor: Cursor, isExpected = false): TypeSyntax {
  const base = readBase(cursor, isExpected);
  cursor.accept("signed", "unsigned");
  return { base, ranges: readRanges(cursor) };
}

function isKeyword(token: string): boolean {
  return WIDTHS.has(token) || [...SIGNAL_WORDS, ...COMPOUNDS, "parameter", "localparam", "type"].includes(token);
}

/** `a, b [3] = 1, c`, up to where another declaration starts. */
function readDeclarators(cursor: Cursor, declare: (name: string, value: Expression) => void): void {
  while (isName(cursor.peek())) {
    const name = cursor.name();
    readRanges(cursor);
    declare(name, cursor.accept("=") ? cursor.until(",", ";") : []);
    if (!cursor.accept(",") || isKeyword(cursor.peek()) || isAtNamedType(cursor)) return;
  }
}

export class Declarations {
  /** Several generate blocks may each have a signal of one name. */
  readonly signals = new Map<string, TypeSyntax[]>();
  readonly types = new Map<string, TypeSyntax>();
  readonly constants = new Map<string, Expression>();
  /** The constants that can be set from outside. */
  readonly parameters: string[] = [];
  /** The module of each instance. */
  readonly instances = new Map<string, string>();

  constructor(body: string, outline: Outline) {
    const cursor = new Cursor(tokenize(withoutSubroutines(body)));
    while (cursor.accept("import")) {
      cursor.until(";");
      cursor.next();
    }
    if (cursor.accept("#")) this.readParameterList(new Cursor(cursor.bracketed()));
    while (cursor.peek() !== "") {
      const start = cursor.position;
      this.readItem(cursor, outline);
      if (cursor.position === start) cursor.next();
    }
  }

  /** In the list after the module's name, the word `parameter` may be left out. */
  private readParameterList(cursor: Cursor): void {
    for (let isLocal = false; cursor.peek() !== ""; ) {
      const start = cursor.position;
      isLocal = cursor.accept("localparam") || (isLocal && !cursor.accept("parameter"));
      cursor.accept("parameter");
      this.readConstants(cursor, isLocal);
      if (cursor.position === start) cursor.next();
    }
  }

  private readConstants(cursor: Cursor, isLocal: boolean): void {
    const areTypes = cursor.accept("type");
    if (!areTypes) readType(cursor);
    readDeclarators(cursor, (name, value) => {
      if (areTypes) this.types.set(name, readType(new Cursor(value), true));
      else this.constants.set(name, value);
      if (!isLocal) this.parameters.push(name);
    });
  }

  private readItem(cursor: Cursor, outline: Outline): void {
    const token = cursor.peek();
    const unit = outline.units.get(unescaped(token));
    if (cursor.accept("parameter", "localparam")) this.readConstants(cursor, token === "localparam");
    else if (cursor.accept("typedef")) {
      const type = readType(cursor, true);
      this.types.set(cursor.name(), type);
    } else if (cursor.accept("begin", "end")) cursor.position += cursor.peek() === ":" ? 2 : 0;
    else if (unit && unit.kind !== "package") this.readInstances(cursor);
    else if (isKeyword(token) || (!STATEMENT_WORD.test(token) && isAtNamedType(cursor))) {
      while (cursor.accept(...SIGNAL_WORDS));
      const type = readType(cursor);
      readDeclarators(cursor, (name) => this.signals.set(name, [...(this.signals.get(name) ?? []), type]));
    }
  }

  private readInstances(cursor: Cursor): void {
    const module = cursor.name();
    if (cursor.accept("#")) cursor.bracketed();
    while (isName(cursor.peek())) {
      const name = cursor.name();
      readRanges(cursor);
      if (cursor.peek() !== "(") return;
      this.instances.set(name, module);
      cursor.bracketed();
      if (!cursor.accept(",")) return;
    }
  }
}
