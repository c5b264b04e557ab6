import { statSync } from "node:fs";
import { extname, resolve } from "node:path";
import { fail, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { parseDecimal } from "../../../compiler/ir/ieee754.js";
import { shapeFrom } from "../../../compiler/ir/memories.js";
import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { readInput } from "../../host/files/read-input.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../host/files/write-output.js";
import {
  addConverterFlags,
  type ConverterFlags,
  quoteFractions,
} from "../../simulation/data-format/converter-flags.js";
import { JsonDocument, type JsonNode } from "../../simulation/data-format/json-document.js";
import type { Data } from "../../simulation/data-format/memories.js";
import { readData, readFormats } from "../../simulation/data-format/read-data.js";
import { memoriesJson } from "../../simulation/data-format/write-json.js";
import { readDatFolder, writeDatFolder } from "./dat-folder.js";

const EXAMPLES = [
  "cider-data-converter data.json --to cider -o data.dump   check a data file, and copy it",
  "cider design.futil | cider-data-converter --to json      pass the results on",
  "cider-data-converter data.json --to dat -o words         write a file of hex words for each memory",
  "cider-data-converter words --to json -e out              read what a simulation left in that folder",
];

const TARGETS = {
  json: ["json"],
  cider: ["cider", "dump", "data-dump"],
  dat: ["dat", "verilog", "verilog-dat", "verilator", "icarus"],
};

interface Flags extends ConverterFlags {
  readonly output?: string;
  readonly to?: string;
  readonly datFileExtension: string;
}

function targetOf({ to, output = "" }: Flags, input: string, isFolder: boolean): string {
  const help = "give --to json, --to cider or --to dat";
  if (to !== undefined) {
    const [target] = Object.entries(TARGETS).find(([, names]) => names.includes(to.toLowerCase())) ?? [];
    return target ?? fail(`there is no target named ${to}`, undefined, { help });
  }
  if (extname(input) === ".data" || extname(output) === ".dump") return "cider";
  if (extname(input) === ".dump" || isFolder || extname(output) === ".data") return "json";
  return fail("the names of the files do not tell what to convert to", undefined, { help });
}

/** A value also counts as exact if it is the short way to write a double that is. */
function isExact(text: string, fractionBits: number): boolean {
  const value = parseDecimal(text);
  if (!value || (value.numerator << BigInt(fractionBits)) % value.denominator === 0n) return true;
  return Number.isInteger(Number(text) * 2 ** fractionBits);
}

/** A data file by itself, with the shapes that its arrays have. */
function readAlone(file: SourceFile, { roundFloat }: Flags): Data {
  const json = new JsonDocument(file);
  const entries = json.fields(json.root);
  const arrayOf = (name: string): JsonNode | undefined =>
    json.fields(entries.get(name)?.value ?? json.root).get("data")?.value;
  const formats = [...readFormats(file)];
  const shapes = formats.map(([name, { width }]) => {
    const sizes: number[] = [];
    for (let node = arrayOf(name); node?.children?.length && node.type === "array"; [node] = node.children)
      sizes.push(node.children.length);
    if (sizes.length === 0)
      fail(`the data of ${name} must be an array that is not empty`, json.span(arrayOf(name) ?? json.root));
    return [name, shapeFrom([width, ...sizes])] as const;
  });
  const data = readData(file, new Map(shapes));
  for (const [name, { type, fractionBits }] of roundFloat ? [] : formats) {
    const nodes = type === "fixed_point" ? [arrayOf(name) as JsonNode] : [];
    for (const node of nodes) {
      for (const child of node.children ?? []) nodes.push(child);
      const text = node.type === "string" ? node.value : node.type === "number" ? json.text(node) : "0";
      if (!isExact(text, fractionBits))
        fail(`${name} holds ${text}, which ${fractionBits} fraction bits cannot hold exactly`, json.span(node), {
          help: "give -r to round it",
        });
    }
  }
  return data;
}

async function convert(input: string | undefined, flags: Flags, io: Io): Promise<void> {
  const { output, legacyQuotes } = flags;
  const extension = flags.datFileExtension.replace(/^\./, "");
  const isFolder =
    input !== undefined && statSync(resolve(io.cwd, input), { throwIfNoEntry: false })?.isDirectory() === true;
  const target = targetOf(flags, input ?? "", isFolder);
  refuseToOverwrite(output, [input], io.cwd);
  if (isFolder) {
    if (target !== "json") fail(`${input} is a folder, which can only become json`);
    const text = memoriesJson(readDatFolder(input, extension, io));
    return writeOutput(output, legacyQuotes ? quoteFractions(text) : text.replace(/"(-?\d[\d.E-]*)"(?!:)/g, "$1"), io);
  }
  if (target === "dat" && output === undefined)
    fail("--to dat writes a folder", undefined, { help: "name it with -o" });
  const file = await readInput(input, io);
  if (target === "dat" && output !== undefined) return writeDatFolder(output, readAlone(file, flags), extension, io);
  // Our interpreter reads and writes JSON, so for the other targets the text is only checked.
  if (target === "cider") readAlone(file, flags);
  else new JsonDocument(file);
  writeOutput(output, legacyQuotes && target === "json" ? quoteFractions(file.text) : file.text, io);
}

export const ciderDataConverter: Command = async (argv, io) => {
  const description = "Converts between data files, what cider reads and writes, and folders of hex words.";
  const parser = addConverterFlags(createParser("cider-data-converter", description, EXAMPLES, io))
    .argument("[INPUT]", "a JSON file, or a folder that --to dat wrote (default: standard input)")
    .option("-o, --output <PATH>", "write to PATH, and not to standard output")
    .option("-t, --to <TARGET>", "json, cider or dat (default: by the names of the files)")
    .option("-e, --dat-file-extension <EXTENSION>", "that of the files of hex words", "dat");
  return parseArguments(parser, argv) ?? reportFailure(io, () => convert(parser.args[0], parser.opts<Flags>(), io));
};
