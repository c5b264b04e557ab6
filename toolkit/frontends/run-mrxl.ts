/** What `mrxl` does, on its own command line or as a step of `fud2`. */
import { resolve } from "node:path";
import type { Command as Parser } from "commander";
import { CompileError, fail, type SourceFile, warning } from "../../compiler/diagnostics/diagnostic.js";
import type { MrxlProgram } from "../../compiler/frontends/mrxl/check.js";
import { buildMrxl } from "../../compiler/frontends/mrxl/compile.js";
import {
  isWord,
  type MrxlNumber,
  type MrxlValues,
  runMrxl,
  unbounded,
  wrapping,
} from "../../compiler/frontends/mrxl/interpret.js";
import { printProgram } from "../../compiler/ir/print.js";
import type { Io } from "../host/command/io.js";
import { printDiagnostics } from "../host/command/report-failure.js";
import { readSource } from "../host/files/read-source.js";
import { frontEndBuilder } from "./generate.js";
import { convertData, readInputs } from "./mrxl-data.js";

export interface MrxlFlags {
  readonly data?: string;
  readonly interpret?: boolean;
  readonly convert?: boolean;
  readonly myMap?: boolean;
}

export function addMrxlFlags(parser: Parser): Parser {
  return parser
    .option("--data <FILE>", "a JSON object that gives each input as a list")
    .option("-i, --interpret", "run the program on that data, and print its outputs")
    .option("--convert", "print that data as a Calyx data file")
    .option("-m, --my-map", "refused: it stands for an exercise in another compiler's source");
}

/** As Python prints it. */
function numberText(value: MrxlNumber): string {
  if (typeof value === "bigint") return String(value);
  if (Object.is(value, -0)) return "-0.0";
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** Why the hardware would not give these outputs, if it would not. */
function hardwareDifference(program: MrxlProgram, inputs: MrxlValues, outputs: MrxlValues): string | undefined {
  if (![...inputs.values()].every((values) => values.every(isWord))) return "cannot take this data";
  try {
    for (const [name, words] of runMrxl(program, inputs, wrapping)) {
      const exact = outputs.get(name) ?? [];
      const index = words.findIndex((word, place) => word < exact[place] || word > exact[place]);
      if (index >= 0) return `gives ${words[index]} for ${name}${words.length > 1 ? `[${index}]` : ""}`;
    }
    return undefined;
  } catch (problem) {
    if (problem instanceof CompileError) return "would divide by zero";
    throw problem;
  }
}

function interpretText(program: MrxlProgram, data: SourceFile, io: Io): string {
  const inputs = readInputs(program, data, false);
  const outputs = runMrxl(program, inputs, unbounded);
  const difference = hardwareDifference(program, inputs, outputs);
  const help = "it works on unsigned words of 32 bits, which wrap, and it rounds quotients down";
  if (difference) printDiagnostics([warning(`the hardware ${difference}`, undefined, { help })], io);
  const entries = Array.from(outputs, ([name, values]) => {
    const list = values.map(numberText).join(", ");
    return `'${name}': ${program.variables.get(name)?.size === undefined ? list : `[${list}]`}`;
  });
  return `{${entries.join(", ")}}\n`;
}

export function checkMrxlFlags(flags: MrxlFlags): void {
  if (flags.myMap) fail("--my-map is not supported", undefined, { help: "leave it out, and map is compiled in full" });
  if (flags.interpret && flags.convert) fail("--interpret and --convert cannot go together");
  if ((flags.interpret || flags.convert) && flags.data === undefined)
    fail(`${flags.interpret ? "--interpret" : "--convert"} needs --data`);
}

export function mrxlText(program: MrxlProgram, flags: MrxlFlags, io: Io): string {
  if (flags.data === undefined || !(flags.interpret || flags.convert))
    return printProgram(buildMrxl(frontEndBuilder(), program), "file");
  const data = readSource(resolve(io.cwd, flags.data), flags.data);
  return flags.convert ? convertData(program, data) : interpretText(program, data, io);
}
