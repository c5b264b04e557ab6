/** MrXL to Calyx. It also turns `mrxl.data` into the data of a later simulation. */
import { resolve } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { loadMrxl } from "../../../../compiler/frontends/mrxl/check.js";
import { convertData } from "../../../frontends/mrxl-data.js";
import { addMrxlFlags, checkMrxlFlags, type MrxlFlags, mrxlText } from "../../../frontends/run-mrxl.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { parseFlags } from "../../../host/compiling/flag-string.js";
import { readSource } from "../../../host/files/read-source.js";
import type { Artifact, Product, Step } from "../operation.js";
import { wordsOf } from "../settings.js";
import { asOperand } from "./run-program.js";

function flagsOf({ settings }: Step): MrxlFlags {
  const flags = parseFlags<MrxlFlags>("mrxl.flags", wordsOf(settings, "mrxl.flags"), addMrxlFlags);
  return { ...flags, data: settings.get("mrxl.data") ?? flags.data };
}

export function check(step: Step): void {
  const flags = flagsOf(step);
  checkMrxlFlags(flags);
  if ((flags.interpret || flags.convert) && step.later.length > 0)
    fail("with --interpret or --convert in mrxl.flags, there is no Calyx program to go on with");
  if (flags.data !== undefined && step.settings.has("sim.data"))
    fail("mrxl.data and sim.data cannot go together", undefined, { help: "keep the one whose format the file has" });
}

export async function run(input: Artifact, step: Step): Promise<Product> {
  const [flags, program] = [flagsOf(step), loadMrxl(input)];
  const text = mrxlText(program, flags, step.io);
  if (flags.data === undefined || step.later.length === 0) return text;
  step.io.filesRead?.add(flags.data);
  const converted = convertData(program, readSource(resolve(step.io.cwd, flags.data), flags.data));
  return { text, data: { name: `${flags.data} (converted)`, text: converted } };
}

export function commands({ request: { input = "-" }, settings }: Step): string[] {
  return [shellLine(["mrxl", input === "-" ? input : asOperand(input), ...wordsOf(settings, "mrxl.flags")])];
}
