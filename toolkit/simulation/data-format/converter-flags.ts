/** The flags that `cider-data-converter` takes on its command line, and `fud2` in `cider.converter-flags`. */
import type { Command as Parser } from "commander";

export interface ConverterFlags {
  readonly roundFloat?: boolean;
  readonly legacyQuotes?: boolean;
}

export function addConverterFlags(parser: Parser): Parser {
  return parser
    .option("-r, --round-float", "round a fixed-point value that its format cannot hold exactly, and do not refuse it")
    .option("--legacy-quotes", "print floats and fixed-point values as strings");
}

/** JSON text in which each number with a point or an exponent has become a string. */
export function quoteFractions(json: string): string {
  return json.replace(/"(?:[^"\\]|\\.)*"|-?\d+[.eE][\d.eE+-]*/g, (token) => (token[0] === '"' ? token : `"${token}"`));
}
