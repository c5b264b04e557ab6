/** Measures the fuzzer: how much of the optimiser its programs reach, and how many planted faults they find. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InvalidArgumentError } from "commander";
import { countOf } from "../../../compiler/diagnostics/count-of.js";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { createParser, parseArguments, wholeNumber } from "../../../toolkit/host/command/arguments.js";
import type { Command, Io } from "../../../toolkit/host/command/io.js";
import { reportFailure } from "../../../toolkit/host/command/report-failure.js";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import { generateProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import type { Mutant } from "../mutants.js";
import { isCopied, mutate } from "./bundle-checker.js";
import type { Trial } from "./checker.js";
import { type CheckerOptions, withChecker } from "./checker-process.js";
import { coverageReport, instrument, share } from "./coverage.js";

const EXAMPLES = [
  "npm run fuzz -- --score --no-mutants --missed    the branches that no program reaches",
  "npm run fuzz -- --score --mutants cell-share     only the mutants of one pass",
];

interface Settings {
  readonly from: number;
  readonly seeds: number;
  readonly icarus: number;
  readonly loops?: boolean;
  readonly missed?: boolean;
  readonly mutants?: RegExp | false;
  readonly jobs: number;
  readonly hangSeconds: number;
}

type Print = (line: string) => void;

function titleOf({ file, guards }: Mutant): string {
  return `${file}: ${guards}`;
}

function choose(mutants: readonly Mutant[], pattern: Settings["mutants"]): readonly Mutant[] {
  if (pattern === false) return [];
  const chosen = mutants.filter((mutant) => pattern?.test(titleOf(mutant)) ?? true);
  if (chosen.length === 0) fail(`no mutant matches ${pattern}`);
  for (const mutant of chosen) {
    if (!isCopied(mutant.file)) fail(`cannot mutate ${mutant.file}, which is neither a pass nor an analysis`);
    mutate(readFileSync(join(packageRoot(), mutant.file), "utf8"), mutant);
  }
  return chosen;
}

/** Checks each seed with no mutant, prints the coverage, and returns the trials that passed. */
function baseline(settings: Settings, options: CheckerOptions, print: Print): Promise<Trial[]> {
  return withChecker(instrument, options, async (ask) => {
    const passed: Trial[] = [];
    for (let offset = 0; offset < settings.seeds; offset++) {
      const program = generateProgram(
        settings.from + offset,
        settings.loops ? { loops: true, size: 1 } : { ownPrimitives: true },
      );
      const trial = { program, throughIcarus: offset < settings.icarus, known: new Map() };
      const { problem, known } = await ask({ kind: "baseline", trial });
      if (!known) fail(`seed ${program.seed} stops the check even with no mutant: ${problem}`);
      if (problem) print(`seed ${program.seed} is left out, since it fails with no mutant: ${problem}`);
      else passed.push({ ...trial, known });
    }
    const { coverage = {} } = await ask({ kind: "coverage" });
    coverageReport(coverage, settings.missed === true).forEach(print);
    return passed;
  });
}

/** How the first trial that finds the mutant fails. */
function firstKill(mutant: Mutant, trials: readonly Trial[], options: CheckerOptions): Promise<string | undefined> {
  let isPlanted = false;
  const edit = (file: string, source: string): string => {
    isPlanted ||= file === mutant.file;
    return file === mutant.file ? mutate(source, mutant) : source;
  };
  return withChecker(edit, options, async (ask) => {
    if (!isPlanted) fail(`cannot mutate ${mutant.file}, which no pass uses`);
    for (const trial of trials) {
      const { problem } = await ask({ kind: "mutant", trial });
      if (problem) return `seed ${trial.program.seed}, ${problem}`;
    }
    return undefined;
  });
}

/** Returns whether the figures can be trusted: no seed fails by itself, and no harmless mutant does harm. */
async function score(all: readonly Mutant[], settings: Settings, io: Io): Promise<boolean> {
  const print: Print = (line) => void io.stdout.write(`${line}\n`);
  const options = { env: io.env, hangSeconds: settings.hangSeconds };
  const mutants = choose(all, settings.mutants);
  const trials = await baseline(settings, options, print);
  if (trials.length === 0) fail("every seed fails with no mutant");
  const counts = { killed: 0, survived: 0, harmless: 0, "not harmless": 0 };
  const waiting = [...mutants];
  const work = async (): Promise<void> => {
    for (let mutant = waiting.shift(); mutant; mutant = waiting.shift()) {
      const kill = await firstKill(mutant, trials, options);
      const [found, notFound] = mutant.harmless
        ? (["not harmless", "harmless"] as const)
        : (["killed", "survived"] as const);
      const [verdict, detail] = [kill ? found : notFound, kill ?? mutant.harmless];
      counts[verdict]++;
      print(`${verdict.padEnd(8)} ${titleOf(mutant)}${detail ? `\n           ${detail}` : ""}`);
    }
  };
  await Promise.all(Array.from({ length: settings.jobs }, work)).finally(() => waiting.splice(0));
  if (mutants.length > 0) {
    const killed = share(counts.killed, mutants.length - counts.harmless);
    print(`mutants killed by ${countOf(trials.length, "seed")}: ${killed}, leaving out ${counts.harmless} harmless`);
  }
  return trials.length === settings.seeds && counts["not harmless"] === 0;
}

function regularExpression(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch {
    throw new InvalidArgumentError("It must be a regular expression.");
  }
}

export function scoreCommand(mutants: readonly Mutant[]): Command {
  return async (argv, io) => {
    const parser = createParser("fuzz --score", "Measures how well random programs test the optimiser.", EXAMPLES, io)
      .option("--from <SEED>", "the first seed", wholeNumber(0), 0)
      .option("--seeds <N>", "how many seeds to use", wholeNumber(1), 300)
      .option("--icarus <N>", "how many of them, from the first, also try a mutant in Icarus", wholeNumber(0), 30)
      .option("--loops", "use programs of one loop nest each, which reach the loop passes sooner")
      .option("--missed", "list each branch that no program reaches")
      .option("--mutants <PATTERN>", "only the mutants whose file or description matches", regularExpression)
      .option("--no-mutants", "only the coverage")
      .option("--jobs <N>", "how many mutants to try at once", wholeNumber(1), Math.min(4, availableParallelism()))
      .option("--hang-seconds <N>", "how long one seed may take", wholeNumber(1, 86_400), 60);
    let isSound = true;
    const status =
      parseArguments(parser, argv) ??
      (await reportFailure(io, async () => {
        isSound = await score(mutants, parser.opts<Settings>(), io);
      }));
    return isSound ? status : 1;
  };
}
