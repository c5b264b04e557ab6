import { availableParallelism } from "node:os";
import { InvalidArgumentError, Option } from "commander";
import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Io } from "../../host/command/io.js";
import { parseRegex } from "./pick/parse-regex.js";
import type { Shard } from "./pick/shard.js";
import type { Only } from "./results.js";

const REPORTERS = ["console", "junit", "tap", "json", "patch"] as const;

export interface Options {
  /** The folder of runt.toml, tests' paths, or both. */
  readonly words: readonly string[];
  readonly diff?: boolean;
  readonly save?: boolean;
  readonly dryRun?: boolean;
  readonly list?: boolean;
  readonly verbose?: boolean;
  readonly only?: Only;
  readonly include?: RegExp;
  readonly exclude?: RegExp;
  readonly failed?: boolean;
  readonly shard?: Shard;
  readonly failFast?: boolean;
  readonly review?: boolean;
  readonly watch?: boolean;
  readonly orphans?: boolean;
  readonly delete?: boolean;
  readonly reporter?: (typeof REPORTERS)[number];
  readonly keepOutput?: string;
  /** In seconds, in the place of each suite's own. */
  readonly timeout?: number;
  /** How many times each test runs. */
  readonly repeat: number;
  readonly workers: boolean;
  /** In bytes, for both streams of one test. */
  readonly maxOutput: number;
  /** How many tests run at once. */
  readonly jobs: number;
  /** How many more may, of those that start a process. */
  readonly spareJobs: number;
}

const EXAMPLES = [
  "runt -i core -d                       run the tests whose <suite>:<path> holds 'core', and show what differs",
  "runt tests/adder.futil --watch -d     run one test, and again after each change",
  "runt --failed --review                accept or reject the new output of the last failures",
  "runt -s -o miss                       write the golden files that do not exist yet",
  "runt --shard 2/4 --reporter junit     run a quarter of the tests, and report for CI",
];

const UNITS: Readonly<Record<string, number>> = { "": 1, k: 2 ** 10, m: 2 ** 20 };
const DEFAULT_OUTPUT_BYTES = 64 * UNITS.m;
/** Output must fit in a string, for filters and on its way from a worker. */
const MOST_OUTPUT_BYTES = 256 * UNITS.m;
const RUNNING = ["diff", "save", "failFast", "review", "watch", "reporter", "keepOutput", "repeat", "timeout"];
const PICKING = ["include", "exclude", "failed", "shard", "only"];

/** Returns the exit status instead if there is nothing to run: help, version or a mistake. */
export function readOptions(argv: readonly string[], io: Io): Options | number {
  const parser = createParser("runt", "Run commands and compare what they print with golden files.", EXAMPLES, io)
    .usage("[options] [DIR] [PATH...]")
    .argument("[words...]", "the folder that holds runt.toml (default: .), then tests or folders of tests to run")
    .option("-d, --diff", "show how each failing or missing test differs from its golden file, and its command")
    .option("-s, --save", "write the output of failing and missing tests to their golden files")
    .option("-n, --dry-run", "print each test's command and run nothing")
    .option("-v, --verbose", "list passing tests too")
    .addOption(
      new Option("-o, --only <result>", "list, save and fail on one result only").choices(["fail", "pass", "miss"]),
    )
    .option("-i, --include <regex>", "run only the tests whose <suite>:<path> matches", regexArgument)
    .option("-x, --exclude <regex>", "leave out the tests whose <suite>:<path> matches", regexArgument)
    .option("--failed", "run only the tests that failed or were missing when they last ran")
    .option("--shard <I/N>", "run only part I of N, counted from 1", parseShard)
    .option("--fail-fast", "stop at the first failing or missing test")
    .addOption(new Option("--list", "print each test's name and run nothing").conflicts([...RUNNING, "dryRun", "only"]))
    .addOption(
      new Option("--review", "accept or reject each new output, on a terminal").conflicts([
        "save",
        "dryRun",
        "watch",
        "reporter",
      ]),
    )
    .addOption(new Option("--watch", "keep running the tests that a change touches").conflicts(["dryRun", "reporter"]))
    .addOption(
      new Option("--orphans", "list the golden files that no test owns").conflicts([
        ...RUNNING,
        ...PICKING,
        "dryRun",
        "list",
      ]),
    )
    .option("--delete", "with --orphans, delete them")
    .addOption(new Option("--reporter <format>", "what to print results as").choices(REPORTERS).conflicts("dryRun"))
    .option("--keep-output <dir>", "write the output of each failing or missing test under this folder")
    .option("--timeout <seconds>", "the time for each test, whatever its suite says", parseSeconds)
    .option("--repeat <count>", "run each test this many times, and fail those whose output varies", parseCount)
    .option("--max-output <size>", "fail a test that prints more than this, such as 500KB (default: 64MB)", parseSize)
    .option("--no-workers", "start a process for every call of this package's commands")
    .option(
      "-j, --jobs <count>",
      "run at most this many tests at once (default: one for each core, and two spare)",
      parseCount,
    )
    .option("--max-futures <count>", "the same as --jobs; given both, the lower holds", parseCount);
  const status = parseArguments(parser, argv);
  if (status !== undefined) return status;
  const { jobs, maxFutures, ...flags } = parser.opts<Partial<Options> & { maxFutures?: number }>();
  const limits = [jobs, maxFutures].filter((limit) => limit !== undefined);
  return {
    workers: true,
    repeat: 1,
    maxOutput: DEFAULT_OUTPUT_BYTES,
    ...flags,
    words: parser.args,
    jobs: limits.length > 0 ? Math.min(...limits) : availableParallelism(),
    spareJobs: limits.length > 0 ? 0 : 2,
  };
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return Number(text);
}

function parseSeconds(text: string): number {
  if (!/^\d*\.?\d+$/.test(text) || Number(text) === 0)
    throw new InvalidArgumentError("It must be a number of seconds above 0.");
  return Number(text);
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError("It must be I/N with I from 1 to N, as in 2/4.");
  return { index, count };
}

function parseSize(text: string): number {
  const [, count, unit = ""] = /^(\d+) ?([km]?)b?$/.exec(text.toLowerCase()) ?? [];
  const bytes = Number(count) * UNITS[unit];
  if (!(bytes >= 1 && bytes <= MOST_OUTPUT_BYTES))
    throw new InvalidArgumentError("It must be a whole number of bytes, KB or MB, from 1 byte to 256MB.");
  return bytes;
}

function regexArgument(text: string): RegExp {
  const regex = parseRegex(text);
  if (typeof regex === "string") throw new InvalidArgumentError(`It is not a regular expression: ${regex}.`);
  return regex;
}
