/** What the generators have in common: each turns a few named parameters into a program. */
import type { Builder } from "../builder/interface.js";
import { describe } from "../builder/site.js";
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import type { Program } from "../ir/program.js";

export interface ParameterEntry {
  /** On the command line. With none, it is an operand there. */
  readonly flags: readonly string[];
  /** A `truth` is followed by `true` or `false` on the command line, and a `switch` stands alone. */
  readonly kind: "number" | "text" | "truth" | "switch";
  readonly meaning: string;
  readonly isOptional?: true;
}

export interface Generator<Given = Record<string, unknown>> {
  readonly name: string;
  readonly summary: string;
  /** By their keys in a JSON file. */
  readonly parameters: { readonly [Key in keyof Given]-?: ParameterEntry };
  build(builder: Builder, parameters: Parameters<keyof Given & string>): Program;
  /** Comments to print above the program, once `build` has accepted the parameters. */
  heading?(parameters: Parameters<keyof Given & string>): string;
}

/** Values from a caller, a file or a command line, which are checked as they are read. */
export class Parameters<Key extends string = string> {
  constructor(
    private readonly values: Readonly<Record<string, unknown>>,
    private readonly spans: ReadonlyMap<string, Span> = new Map(),
  ) {}

  refuse(key: Key, problem: string, help?: string): never {
    fail(`${key} ${problem}`, this.spans.get(key), { help });
  }

  /** Null counts as missing. */
  value(key: Key, fallback?: unknown): unknown {
    return this.values[key] ?? fallback ?? fail(`the parameter ${key} is missing`);
  }

  bigint(key: Key, least: bigint, most: bigint, fallback?: number, help?: string): bigint {
    const given = this.value(key, fallback);
    const value = Number.isSafeInteger(given) ? BigInt(given as number) : given;
    if (typeof value === "bigint" && value >= least && value <= most) return value;
    this.refuse(key, `must be a whole number from ${least} to ${most}, but is ${describe(given)}`, help);
  }

  integer(key: Key, least: number, most: number, fallback?: number): number {
    return Number(this.bigint(key, BigInt(least), BigInt(most), fallback));
  }

  powerOfTwo(key: Key, least: number, most: number, fallback?: number): number {
    const value = this.integer(key, least, most, fallback);
    return (value & (value - 1)) === 0 ? value : this.refuse(key, `must be a power of two, but is ${value}`);
  }

  truth(key: Key, fallback?: boolean): boolean {
    const given = this.value(key, fallback);
    return typeof given === "boolean" ? given : this.refuse(key, `must be true or false, but is ${describe(given)}`);
  }

  choice<Choice extends string>(key: Key, choices: readonly Choice[]): Choice | undefined {
    const given = this.values[key] ?? undefined;
    if (given === undefined || choices.includes(given as Choice)) return given as Choice | undefined;
    this.refuse(key, `cannot be ${describe(given)}`, suggestName(String(given), choices));
  }
}
