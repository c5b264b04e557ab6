import { loadMrxl } from "../../../compiler/frontends/mrxl/check.js";
import { addMrxlFlags, checkMrxlFlags, type MrxlFlags, mrxlText } from "../../frontends/run-mrxl.js";
import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { readInput } from "../../host/files/read-input.js";

const EXAMPLES = [
  "mrxl dot.mrxl                                print the Calyx program",
  "mrxl dot.mrxl --data dot.json --interpret    run it in software",
  "mrxl dot.mrxl --data dot.json --convert      print the data file that the Calyx program needs",
];

export const mrxl: Command = async (argv, io) => {
  const description = "Compiles MrXL, a small language of maps and reductions over arrays, to Calyx.";
  const parser = addMrxlFlags(createParser("mrxl", description, EXAMPLES, io)).argument(
    "[FILE]",
    "the program (default: standard input)",
  );
  return (
    parseArguments(parser, argv) ??
    reportFailure(io, async () => {
      const flags = parser.opts<MrxlFlags>();
      checkMrxlFlags(flags);
      io.stdout.write(mrxlText(loadMrxl(await readInput(parser.args[0], io)), flags, io));
    })
  );
};
