import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { countOf } from "../../../compiler/diagnostics/count-of.js";
import { createParser, parseArguments, wholeNumber } from "../../../toolkit/host/command/arguments.js";
import type { Command, Io } from "../../../toolkit/host/command/io.js";
import { reportFailure } from "../../../toolkit/host/command/report-failure.js";
import { dataJson } from "../../../toolkit/simulation/data-format/write-json.js";
import {
  type GeneratorOptions,
  generateProgram,
  type RandomProgram,
} from "../../../toolkit/simulation/random-programs/generate-program.js";
import { checkPrograms, type Finding } from "./check-programs.js";
import { flagsText } from "./random-flags.js";

const EXAMPLES = [
  "npm run fuzz -- --seeds 20000 --icarus 2000          a long run",
  "npm run fuzz -- --from 731 --seeds 1 --keep finds    one seed again, keeping the program if it fails",
  "npm run fuzz -- --score                              measure the fuzzer itself; add --help for its options",
];

const SEEDS_PER_REPORT = 500;

interface Request {
  readonly from: number;
  readonly seeds: number;
  readonly icarus: number;
  readonly verilator: number;
  readonly size?: number;
  readonly loops?: boolean;
  readonly endsOnly?: boolean;
  readonly quick?: boolean;
  readonly keep?: string;
}

function keep({ seed, text, data, surroundings }: RandomProgram, { flags }: Finding, folder: string): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `seed-${seed}.futil`), `// ${flagsText(flags)}\n${text}`);
  writeFileSync(join(folder, `seed-${seed}.futil.data`), dataJson(data));
  if (surroundings) writeFileSync(join(folder, `seed-${seed}.surroundings.futil`), surroundings);
}

function* programsOf(start: number, end: number, options: GeneratorOptions): Generator<RandomProgram> {
  for (let seed = start; seed < end; seed++) yield generateProgram(seed, options);
}

/** Returns the status, which is 1 if there was a finding. */
async function run(
  { from, seeds, icarus, verilator, size, loops, keep: folder, ...depth }: Request,
  io: Io,
): Promise<number> {
  const shape = { size, loops, ownPrimitives: !loops };
  let findings = 0;
  for (let checked = 0; checked < seeds; ) {
    const options = { env: io.env, throughIcarus: checked < icarus, throughVerilator: checked < verilator, ...depth };
    const next = Math.min(...[checked + SEEDS_PER_REPORT, seeds, icarus, verilator].filter((stop) => stop > checked));
    for await (const finding of checkPrograms(programsOf(from + checked, from + next, shape), options)) {
      findings++;
      io.stdout.write(`seed ${finding.seed}, ${finding.stage}: ${finding.problem}\n  ${flagsText(finding.flags)}\n`);
      if (folder !== undefined) keep(generateProgram(finding.seed, shape), finding, resolve(io.cwd, folder));
    }
    checked = next;
    const counts = [countOf(checked, "seed"), `${Math.min(checked, icarus)} through Icarus`];
    if (verilator > 0) counts.push(`${Math.min(checked, verilator)} through Verilator`);
    io.stdout.write(`${counts.join(", ")}: ${countOf(findings, "failure")}\n`);
  }
  const megabytes = Math.ceil(process.resourceUsage().maxRSS / 1024);
  io.stdout.write(`peak memory: ${megabytes} MB, not counting the Verilog simulators\n`);
  return findings > 0 ? 1 : 0;
}

/** Checks a range of seeds. */
export const campaign: Command = async (argv, io) => {
  const parser = createParser("fuzz", "Checks the compiler on random programs.", EXAMPLES, io)
    .option("--from <SEED>", "the first seed", wholeNumber(0), 0)
    .option("--seeds <N>", "how many seeds to check", wholeNumber(0), 1000)
    .option("--icarus <N>", "how many of them, from the first, also go through Icarus", wholeNumber(0), 100)
    .option("--verilator <N>", "how many of them, from the first, also go through Verilator", wholeNumber(0), 0)
    .option("--size <N>", "the compound statements in each entry point (default: 2 to 8)", wholeNumber(0))
    .option("--loops", "make programs of nothing but loop nests over memories")
    .option("--ends-only", "interpret the stages of a build only when its end is wrong")
    .option("--quick", "compare two builds of each seed, at their ends, and make the whole check where they fail")
    .option("--keep <DIR>", "save each failing program and its data here");
  return parseArguments(parser, argv) ?? reportFailure(io, () => run(parser.opts<Request>(), io));
};
