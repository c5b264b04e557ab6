/** Where each part of a program was asked for, which is where its errors point and what `sourceinfo` lists. */
import { CompileError, type Diagnostic, error, type Span } from "../diagnostics/diagnostic.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import { positionOf } from "../diagnostics/position.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import { Attribute } from "../ir/attribute-table.js";
import { type Attributes, type AttributeValue, NO_ATTRIBUTES, SET_SUFFIX } from "../ir/attributes.js";
import { memoized } from "../ir/collections.js";
import { printSourceInfo, type SourcePosition } from "../ir/source-info.js";
import { LIMITS } from "../limits.js";
import type { Attributed } from "./interface.js";

/** Finds the code that called `callee`, which is running. */
export type FindCaller = (callee: CallableFunction) => Span | undefined;

/** A script seldom catches its errors, so the message of this one shows the place and the source by itself. */
export function locatedError(diagnostics: readonly Diagnostic[]): CompileError {
  const problem = new CompileError(diagnostics);
  problem.message = renderDiagnostics(diagnostics)
    .replace(/^error: /, "")
    .trimEnd();
  // Node prints an uncaught error's properties, and a span holds its whole file.
  return Object.defineProperty(problem, "diagnostics", { enumerable: false });
}

export function describe(given: unknown): string {
  if (typeof given === "string") return JSON.stringify(given);
  if (typeof given === "function") return "a function";
  if (Array.isArray(given)) return "an array";
  return typeof given === "object" && given !== null ? "an object of another kind" : String(given);
}

/** One call of the builder. JavaScript users have no compiler to check their arguments, so it does that too. */
export class Site {
  private found?: { readonly span?: Span };

  constructor(
    private readonly callee: CallableFunction,
    private readonly find: FindCaller,
  ) {}

  /** Finding it is slow, and possible only while the call lasts. */
  get span(): Span | undefined {
    this.found ??= { span: this.find(this.callee) };
    return this.found.span;
  }

  refuse(message: string, help?: string): never {
    const problem = locatedError([error(message, this.span, { help })]);
    // Where the engine can, the stack starts in the caller's code.
    Error.captureStackTrace?.(problem, this.callee);
    throw problem;
  }

  expected(wanted: string, given: unknown): never {
    const help = given === undefined ? "a misspelt port or a missing argument gives undefined" : undefined;
    this.refuse(`expected ${wanted}, but got ${describe(given)}`, help);
  }

  integer(what: string, given: unknown, least: number, most: number = LIMITS.cycles): number {
    if (typeof given === "number" && Number.isInteger(given) && given >= least && given <= most) return given;
    const range = most === LIMITS.cycles ? `of at least ${least}` : `from ${least} to ${most}`;
    this.refuse(`${what} must be a whole number ${range}, but is ${describe(given)}`);
  }

  width(what: string, given: unknown): number {
    return this.integer(what, given, 1, LIMITS.width);
  }

  name(given: unknown): string {
    if (typeof given === "string" && /^[A-Za-z_][\w'-]*$/.test(given)) return given;
    this.refuse(`${describe(given)} is not a name`, "a name starts with a letter or _, and may go on with digits too");
  }

  entries<Item>(what: string, given: Readonly<Record<string, Item>> = {}): [string, Item][] {
    if (typeof given !== "object" || given === null || Array.isArray(given))
      this.expected(`an object of ${what}`, given);
    return Object.entries(given);
  }

  /** `given`, which may hold `attributes` and these other options. */
  options<Options extends Attributed>(
    given: Options | undefined,
    ...known: (keyof Options & string)[]
  ): Partial<Options> {
    const names: string[] = [...known, "attributes"];
    for (const [key] of this.entries("options", given as Record<string, unknown> | undefined))
      if (!names.includes(key)) this.refuse(`there is no option named ${key}`, suggestName(key, names));
    return given ?? {};
  }

  attributes({ attributes }: Attributed): Attributes {
    const given = this.entries("attributes", attributes).filter(([, value]) => value !== false);
    if (given.length === 0) return NO_ATTRIBUTES;
    return new Map(
      given.map(([name, value]) => [
        this.name(name),
        value === true ? 1 : this.integer(`the attribute ${name}`, value, 0),
      ]),
    );
  }
}

export class Sites {
  private overriding?: Span;
  private readonly files = new Map<string, number>();
  private readonly ids = new Map<string, number>();
  private readonly positions = new Map<number, SourcePosition>();

  constructor(
    private readonly findCaller: FindCaller | undefined,
    private readonly keepsSourceInfo: boolean,
  ) {}

  of(callee: CallableFunction): Site {
    return new Site(callee, () => this.overriding ?? this.findCaller?.(callee));
  }

  within<Result>(span: Span, work: () => Result): Result {
    const outer = this.overriding;
    this.overriding = span;
    try {
      return work();
    } finally {
      this.overriding = outer;
    }
  }

  /** `attributes`, and a `@pos` that leads to the site. */
  marked(attributes: Attributes, { span }: Site): Attributes {
    // The table has no way to spell a path with a line break or its own closing mark.
    if (!this.keepsSourceInfo || !span || /[\r\n]|}#/.test(span.file.name)) return attributes;
    const file = memoized(this.files, span.file.name, () => this.files.size);
    const { line } = positionOf(span);
    const id = memoized(this.ids, `${file} ${line}`, () => this.ids.size);
    this.positions.set(id, { file, line });
    return new Map<string, AttributeValue>(attributes).set(Attribute.pos + SET_SUFFIX, [id]);
  }

  sourceInfo(): string | undefined {
    const files = new Map(Array.from(this.files, ([path, id]) => [id, path]));
    return files.size === 0 ? undefined : printSourceInfo({ files, positions: this.positions });
  }
}
