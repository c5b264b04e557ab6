import { availableParallelism } from "node:os";
import { InvalidArgumentError, Option } from "commander";
import { createParser, parseArguments } from "../command/arguments.js";
import type { Io } from "../command/io.js";
import type { Only } from "./results.js";

export interface Options {
  readonly folder: string;
  readonly diff?: boolean;
  readonly save?: boolean;
  readonly dryRun?: boolean;
  readonly verbose?: boolean;
  readonly only?: Only;
  readonly include?: RegExp;
  readonly exclude?: RegExp;
  /** How many tests run at once. */
  readonly jobs: number;
}

const EXAMPLES = [
  "runt -i core -d       run the tests whose <suite>:<path> holds 'core', and show what differs",
  "runt -s -o miss       write the golden files that do not exist yet",
  "runt -n -i adder      print the commands instead of running them",
];

/** Returns the exit status instead if there is nothing to run: help, version or a mistake. */
export function readOptions(argv: readonly string[], io: Io): Options | number {
  const parser = createParser("runt", "Run commands and compare what they print with golden files.", EXAMPLES, io)
    .argument("[dir]", "the folder that holds runt.toml", ".")
    .option("-d, --diff", "show how each failing or missing test differs from its golden file")
    .option("-s, --save", "write the output of failing and missing tests to their golden files")
    .option("-n, --dry-run", "print each test's command and run nothing")
    .option("-v, --verbose", "list passing tests too")
    .addOption(
      new Option("-o, --only <result>", "list, save and fail on one result only").choices(["fail", "pass", "miss"]),
    )
    .option("-i, --include <regex>", "run only the tests whose <suite>:<path> matches", parseRegex)
    .option("-x, --exclude <regex>", "leave out the tests whose <suite>:<path> matches", parseRegex)
    .option("-j, --jobs <count>", "run at most this many tests at once (default: one for each core)", parseCount)
    .option("--max-futures <count>", "the same as --jobs; given both, the lower holds", parseCount);
  const status = parseArguments(parser, argv);
  if (status !== undefined) return status;
  const { jobs, maxFutures, ...flags } = parser.opts<Partial<Options> & { maxFutures?: number }>();
  const limits = [jobs, maxFutures].filter((limit) => limit !== undefined);
  return {
    ...flags,
    folder: parser.processedArgs[0],
    jobs: limits.length > 0 ? Math.min(...limits) : availableParallelism(),
  };
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return Number(text);
}

/** Also takes the Rust spellings of flags and named groups: a leading `(?i)`, and `(?P<name>`. */
function parseRegex(text: string): RegExp {
  const [prefix, flags] = /^\(\?([ims]+)\)/.exec(text) ?? ["", ""];
  const source = text.slice(prefix.length).replaceAll("(?P<", "(?<");
  try {
    // Unicode mode refuses harmless escapes such as `\-`, so it is used only where its classes are.
    return new RegExp(source, /\\p\{/i.test(source) ? `${flags}u` : flags);
  } catch (error) {
    const cause = (error as SyntaxError).message.split(": ").at(-1);
    throw new InvalidArgumentError(`It is not a regular expression: ${cause?.toLowerCase()}.`);
  }
}
