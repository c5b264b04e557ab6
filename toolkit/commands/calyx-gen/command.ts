import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Option, type Command as Parser } from "commander";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import type { Generator, ParameterEntry } from "../../../compiler/frontends/generator.js";
import { GENERATORS } from "../../../compiler/frontends/table.js";
import { type GivenParameters, generateText, plainValue, readParameters } from "../../frontends/generate.js";
import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { printDiagnostics, reportFailure } from "../../host/command/report-failure.js";
import { readInput } from "../../host/files/read-input.js";
import { readSource } from "../../host/files/read-source.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../host/files/write-output.js";
import { JsonDocument } from "../../simulation/data-format/json-document.js";

const EXAMPLES = [
  "calyx-gen systolic -tl 4 -td 3 -ll 2 -ld 3 -p relu    a 2 by 3 matrix times a 3 by 4 one",
  "calyx-gen ntt -b 32 -n 16 -q 97                       a transform of 16 words",
  "calyx-gen ntt transform.json                          the parameters from a file",
  "calyx-gen exp -d 8 -w 32 -i 16 -s true -e true        e^x",
  "calyx-gen queue rr_3flow 1000 --keepgoing             round robin over three flows",
];

const PLACEHOLDERS = { number: " <N>", text: " <NAME>", truth: " <true|false>", switch: "" } as const;

const isShort = (flag: string): boolean => /^-\w$/.test(flag);

/** The parser takes neither `-tl 4` nor `-b=32`, so every flag becomes its long form. */
function withLongFlags(generator: Generator, argv: readonly string[]): string[] {
  const entries = Object.values(generator.parameters);
  return argv.map((word) => {
    const [flag] = word.split("=");
    return (entries.find(({ flags }) => flags.includes(flag))?.flags.at(-1) ?? flag) + word.slice(flag.length);
  });
}

function optionFor({ flags, kind, meaning }: ParameterEntry): Option {
  const [short, long] = flags.length === 2 ? flags : [undefined, flags[0]];
  const hasShort = short !== undefined && isShort(short);
  return new Option(
    `${hasShort ? `${short}, ` : ""}${long}${PLACEHOLDERS[kind]}`,
    short && !hasShort ? `${meaning} (also ${short})` : meaning,
  );
}

/** A word that is not of its kind stays text, for the generator to refuse. */
function typed(word: unknown, { kind }: ParameterEntry): unknown {
  if (typeof word !== "string") return word;
  if (kind === "number" && /^-?\d+$/.test(word)) return BigInt(word);
  return kind === "truth" && /^(true|false|1|0)$/i.test(word) ? /true|1/i.test(word) : word;
}

function readTree(path: string, io: Io): unknown {
  io.filesRead?.add(path);
  const json = new JsonDocument(readSource(resolve(io.cwd, path), path));
  return plainValue(json, json.root);
}

/** Flags win over the file, which is not read at all if they are complete. */
async function gather(generator: Generator, parser: Parser, io: Io): Promise<GivenParameters> {
  const entries = Object.entries(generator.parameters);
  const operands = entries.filter(([, { flags }]) => flags.length === 0).map(([key]) => key);
  const hasOperands = operands.length > 0 && parser.args.length === operands.length;
  const values: Record<string, unknown> = {};
  for (const [key, entry] of entries) {
    const operand = hasOperands ? parser.args[operands.indexOf(key)] : undefined;
    const word = entry.flags.length === 0 ? operand : parser.getOptionValue(optionFor(entry).attributeName());
    if (word !== undefined)
      values[key] = entry.kind === "text" && operand?.endsWith(".json") ? readTree(operand, io) : typed(word, entry);
  }
  const missing = entries.filter(([key, { isOptional }]) => !isOptional && !(key in values));
  if (missing.length === 0) return { values };
  const [path] = parser.args;
  // A lone word that could be no file is the first of the operands.
  if (
    path === undefined ||
    (operands.length > 0 && path !== "-" && !path.includes(".") && !existsSync(resolve(io.cwd, path)))
  ) {
    const wanted = missing.map(([key, { flags }]) => flags.at(-1) ?? key.toUpperCase());
    fail(`${generator.name} needs ${wanted.join(" and ")}`, undefined, {
      help: "or give a JSON file that holds the parameters",
    });
  }
  const read = readParameters(generator, await readInput(path, io), (warning) => printDiagnostics([warning], io));
  return {
    values: { ...read.values, ...values },
    spans: new Map([...(read.spans ?? [])].filter(([key]) => !(key in values))),
  };
}

function parserFor(generator: Generator, io: Io): Parser {
  const name = `calyx-gen ${generator.name}`;
  const parser = createParser(
    name,
    `Prints ${generator.summary}.`,
    EXAMPLES.filter((line) => line.startsWith(name)),
    io,
  );
  const entries = Object.entries(generator.parameters);
  const operands = entries.filter(([, { flags }]) => flags.length === 0);
  const fileMeaning = `a JSON object with the keys ${entries.map(([key]) => key).join(", ")}; - for standard input`;
  for (const [key, { meaning }] of operands) parser.argument(`[${key.toUpperCase()}]`, meaning);
  if (operands.length === 0) parser.argument("[FILE]", fileMeaning);
  else parser.addHelpText("after", `\nIn place of the arguments, one FILE may hold ${fileMeaning}.`);
  for (const [, entry] of entries) if (entry.flags.length > 0) parser.addOption(optionFor(entry));
  return parser.option("-o, --output <FILE>", "write to FILE, and not to standard output");
}

export const calyxGen: Command = async (argv, io) => {
  const generator = GENERATORS.find(({ name }) => name === argv[0]);
  if (!generator) {
    const kinds = GENERATORS.map(({ name, summary }) => `  ${name.padEnd(10)}${summary}`).join("\n");
    const parser = createParser("calyx-gen", `Prints a Calyx program of one of these kinds:\n\n${kinds}`, EXAMPLES, io)
      .usage("KIND [FILE] [options]")
      .argument("<KIND>", "calyx-gen KIND --help lists its options")
      .allowUnknownOption()
      .allowExcessArguments();
    if (argv.length === 0) {
      parser.outputHelp();
      return 1;
    }
    const help = suggestName(
      argv[0],
      GENERATORS.map(({ name }) => name),
    );
    return (
      parseArguments(parser, argv) ??
      reportFailure(io, () => fail(`there is no generator named ${argv[0]}`, undefined, { help }))
    );
  }
  const parser = parserFor(generator, io);
  return (
    parseArguments(parser, withLongFlags(generator, argv.slice(1))) ??
    reportFailure(io, async () => {
      const { output } = parser.opts<{ output?: string }>();
      refuseToOverwrite(output, parser.args, io.cwd);
      writeOutput(output, generateText(generator, await gather(generator, parser, io)), io);
    })
  );
};
