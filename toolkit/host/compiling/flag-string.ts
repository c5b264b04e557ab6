/** Flags for one command that are given, as a single string, to another. `place` names that string in messages. */
import { Command as Parser } from "commander";
import { split } from "shlex";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";

/** Quotes group words as in a shell, but nothing is expanded or run. */
export function splitWords(place: string, text: string): string[] {
  try {
    return split(text);
  } catch {
    return fail(`${place} has a quote or a backslash that is not closed`);
  }
}

export function parseFlags<Flags extends object>(
  place: string,
  words: readonly string[],
  addFlags: (parser: Parser) => Parser,
): Flags {
  const parser = addFlags(new Parser().helpOption(false))
    .configureOutput({ writeErr: () => {} })
    .exitOverride(({ message }) => fail(`in ${place}: ${message.replace(/^error: /, "").replaceAll("\n", " ")}`));
  return parser.parse(words, { from: "user" }).opts() as Flags;
}
