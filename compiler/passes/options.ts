/** The kinds of option that a pass can take through `-x PASS:OPTION[=VALUE]`. */

export type Writer = (text: string) => void;

export interface OptionSpec<Value> {
  readonly help: string;
  readonly fallback: Value;
  /** What a value must look like, for the message when it does not. */
  readonly expects: string;
  /** Returns undefined for a bad value. `text` is undefined when the option is given bare. */
  parse(text: string | undefined, openOutput: (path: string) => Writer): Value | undefined;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec<unknown>>>;
export type OptionValues<Specs extends OptionSpecs> = { readonly [Name in keyof Specs]: Specs[Name]["fallback"] };

function parseInteger(text = ""): number | undefined {
  return /^-?\d+$/.test(text) ? Number(text) : undefined;
}

function flag(help: string, fallback = false): OptionSpec<boolean> {
  const parse = (text = "true"): boolean | undefined =>
    text === "true" || text === "false" ? text === "true" : undefined;
  return { help, fallback, expects: "true or false", parse };
}

/** A count from zero up; -1 stands for no limit. */
function count(help: string, fallback: number): OptionSpec<number> {
  const parse = (text?: string): number | undefined => {
    const value = parseInteger(text);
    if (value === -1) return Number.POSITIVE_INFINITY;
    return value !== undefined && value >= 0 ? value : undefined;
  };
  return { help, fallback, expects: "a whole number, or -1 for no limit", parse };
}

function counts(help: string, fallback: readonly number[]): OptionSpec<readonly number[]> {
  const parse = (text = ""): number[] | undefined => {
    const values = text.split(",").map((part) => count(help, 0).parse(part.trim(), () => () => {}));
    return values.length === fallback.length && values.every((value) => value !== undefined) ? values : undefined;
  };
  return { help, fallback, expects: `${fallback.length} whole numbers with commas between them`, parse };
}

function text(help: string, fallback = ""): OptionSpec<string> {
  return { help, fallback, expects: "some text", parse: (value) => value };
}

function output(help: string): OptionSpec<Writer | undefined> {
  return { help, fallback: undefined, expects: "a path, <out> or <err>", parse: (path, open) => open(path || "<out>") };
}

export const option = { flag, count, counts, text, output };
