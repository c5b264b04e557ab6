import { randomInt } from "node:crypto";
import { resolve } from "node:path";
import { type Diagnostic, fail } from "../../../compiler/diagnostics/diagnostic.js";
import { collect, createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { printDiagnostics, reportFailure } from "../../host/command/report-failure.js";
import { compile, diskOf, noteExterns } from "../../host/compiling/on-disk.js";
import { readInput } from "../../host/files/read-input.js";
import { readSource } from "../../host/files/read-source.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../host/files/write-output.js";
import { externalMemories } from "../../simulation/data-format/external-memories.js";
import { generateData } from "../../simulation/data-format/generate-data.js";
import type { MemoryShapes } from "../../simulation/data-format/memories.js";
import type { NumberFormat } from "../../simulation/data-format/number-format.js";
import { readFormats } from "../../simulation/data-format/read-data.js";
import { dataJson } from "../../simulation/data-format/write-json.js";
import { choicesByMemory, FORMAT_NAMES, parseFormat, parseRange } from "./choices.js";

const EXAMPLES = [
  "data-gen design.futil -o data.json                             zeros",
  "data-gen design.futil -r --seed 7                              random values, the same each time",
  "data-gen design.futil --format A=signed --range A=-100:100     small values of either sign in A",
  "data-gen design.futil --edges --like data.json                 edge values, in that file's formats",
];

const SEEDS = 2 ** 32;

interface Flags {
  readonly fpData?: boolean;
  readonly randomData?: boolean;
  readonly edges?: boolean;
  readonly seed?: string;
  readonly format?: readonly string[];
  readonly range?: readonly string[];
  readonly like?: string;
  readonly output?: string;
  readonly libPath?: readonly string[];
}

/** `-f` and `-r` may be followed by `true` or `false`. As optional values, they would swallow the program's name. */
function withoutTruthValues(argv: readonly string[]): string[] {
  const isSwitch = (index: number): boolean => /^(-[fr]|--(fp|random)-data)$/.test(argv[index] ?? "");
  return argv.filter((word, index) =>
    isSwitch(index) ? argv[index + 1] !== "false" : !(isSwitch(index - 1) && (word === "true" || word === "false")),
  );
}

function formatsFor(shapes: MemoryShapes, flags: Flags, io: Io): Map<string, NumberFormat> {
  const { like } = flags;
  const warn = (each: Diagnostic): void => printDiagnostics([each], io);
  const kept = like === undefined ? undefined : readFormats(readSource(resolve(io.cwd, like), like), warn);
  const chosen = choicesByMemory("--format", flags.format ?? [], shapes);
  const formats = new Map<string, NumberFormat>();
  for (const [name, { width }] of shapes) {
    const format = chosen.has(name) ? undefined : kept?.get(name);
    if (format && format.type !== "bitnum" && format.width !== width) {
      const help = `give it a new format with --format ${name}=FORMAT`;
      fail(`${name} is ${width} bits wide in the program, but ${format.width} in ${like}`, undefined, { help });
    }
    const text = chosen.get(name) ?? (flags.fpData ? "fixed" : "unsigned");
    formats.set(name, format ? { ...format, width } : parseFormat(text, name, width));
  }
  return formats;
}

function seedOf({ seed }: Flags): number {
  if (seed === undefined) return randomInt(SEEDS);
  if (!/^\d+$/.test(seed) || Number(seed) >= SEEDS)
    fail(`--seed must be a whole number below 2^32, but is ${seed || "empty"}`);
  return Number(seed);
}

async function run(path: string | undefined, flags: Flags, io: Io): Promise<void> {
  refuseToOverwrite(flags.output, [path, flags.like], io.cwd);
  const seed = seedOf(flags);
  const program = compile(await readInput(path, io), [], { host: diskOf(io), cwd: io.cwd, libraries: flags.libPath });
  noteExterns(program, io);
  const shapes = externalMemories(program);
  const ranges = [...choicesByMemory("--range", flags.range ?? [], shapes)];
  const isRandom = flags.randomData || flags.seed !== undefined || flags.range !== undefined;
  const values = flags.edges ? "edges" : isRandom ? "random" : "zeros";
  const data = generateData(shapes, {
    values,
    seed,
    formats: formatsFor(shapes, flags, io),
    ranges: new Map(ranges.map(([name, text]) => [name, parseRange(text)])),
  });
  if (values !== "zeros" && flags.seed === undefined) io.stderr.write(`seed: ${seed}\n`);
  writeOutput(flags.output, dataJson(data), io);
}

export const dataGen: Command = async (argv, io) => {
  const parser = createParser("data-gen", "Writes a data file for a Calyx program's external memories.", EXAMPLES, io)
    .argument("[PROGRAM]", "the program (default: standard input)")
    .option("-f, --fp-data", "fixed point, and not unsigned integers; true or false may follow")
    .option("-r, --random-data", "random values, and not zeros; true or false may follow")
    .option("--edges", "draw from 0, 1, the extremes and all ones")
    .option("--seed <N>", "the seed of the random values; implies -r")
    .option("--range <[NAME=]MIN:MAX>", "keep values in this range; implies -r; repeatable", collect)
    .option("--format <[NAME=]FORMAT>", `${FORMAT_NAMES}; repeatable`, collect)
    .option("--like <DATA>", "keep the formats of this data file")
    .option("-o, --output <FILE>", "write to FILE, and not to standard output")
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect);
  const settled = parseArguments(parser, withoutTruthValues(argv));
  return settled ?? reportFailure(io, () => run(parser.args[0], parser.opts<Flags>(), io));
};
