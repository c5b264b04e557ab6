import { CommanderError, InvalidArgumentError, Command as Parser } from "commander";
import type { Io } from "./io.js";
import { packageManifest } from "./package-info.js";

/** A command-line parser that writes to `io`, never ends the process, and shows `examples` in its help. */
export function createParser(name: string, description: string, examples: readonly string[], io: Io): Parser {
  return new Parser(name)
    .description(description)
    .version(`${name} ${packageManifest().version}`)
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`)
    .showHelpAfterError(`Run ${name} --help for the options.`)
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text),
      getOutHelpWidth: () => io.stdout.columns ?? 100,
    })
    .exitOverride();
}

/** Returns the exit status if parsing settled the matter (help, version or a mistake), and otherwise undefined. */
export function parseArguments(parser: Parser, argv: readonly string[], mistakeStatus = 1): number | undefined {
  try {
    parser.parse(argv, { from: "user" });
    return undefined;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : mistakeStatus;
  }
}

/** Reads an option's value as a whole number within these bounds. */
export function wholeNumber(least: number, most = 999_999_999): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Collects a repeatable option's values. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
