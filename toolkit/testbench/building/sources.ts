/** The Verilog that a simulator is given. */
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Program } from "../../../compiler/ir/program.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { simulable } from "../../simulation/simulators/foreign-verilog.js";
import { refuse, TestbenchError } from "../errors.js";
import { type SimulateOptions, sourceName } from "../options.js";
import type { CalyxTop } from "./top-component.js";
import { checkLine } from "./verilog-arguments.js";

const DEFAULT_TIMESCALE = "`timescale 1ns/1ps\n";

/** A file of the user's, or one of ours with its `text`. */
interface SourceFile {
  readonly name: string;
  readonly text?: string;
}

export interface Sources {
  readonly files: readonly SourceFile[];
  /** The file that the Calyx program became. */
  readonly generated?: string;
  readonly calyx?: CalyxTop;
}

const plainName = (path: string): string => basename(path).replace(/[^\w.-]/g, "_");

function verilogFile(path: string, cwd: string, taken: Set<string>): SourceFile {
  let text: string;
  try {
    text = readFileSync(resolve(cwd, path), "latin1");
  } catch (problem) {
    throw new TestbenchError("compile", `cannot read ${path}: ${describeFileError(problem)}`);
  }
  // Some editors start a file with a byte order mark, which Icarus does not take.
  const mended = simulable(text.replace(/^\xef\xbb\xbf/, ""));
  if (mended !== text) {
    let name = plainName(path);
    while (taken.has(name)) name = `_${name}`;
    taken.add(name);
    return { name, text: Buffer.from(mended, "latin1").toString() };
  }
  return { name: checkLine("a source's path", /^[\w./]/.test(path) ? path : `./${path}`) };
}

export async function gatherSources(options: SimulateOptions, cwd: string): Promise<Sources> {
  const isVerilog = (source: string | Program): source is string =>
    typeof source === "string" && !source.endsWith(".futil");
  const calyx = options.sources.filter((source) => !isVerilog(source));
  const [program, second] = calyx.map(sourceName);
  if (second) refuse(`sources has two Calyx files, ${program} and ${second}`, "import one from the other");
  const timescale = { name: "timescale.sv", text: DEFAULT_TIMESCALE };
  const generated = `${plainName(program ?? "")}.sv`;
  const taken = new Set([timescale.name, generated]);
  const files = options.sources.filter(isVerilog).map((path) => verilogFile(path, cwd, taken));
  if (!program) {
    if (options.flags?.length || options.ownRefCells)
      refuse(`the option ${options.ownRefCells ? "ownRefCells" : "flags"} is for Calyx, but no source ends in .futil`);
    return { files: [timescale, ...files] };
  }
  const { compileCalyx } = await import("./compile-calyx.js");
  const { verilog, top } = await compileCalyx(calyx[0], options, cwd);
  return { files: [timescale, { name: generated, text: verilog }, ...files], generated, calyx: top };
}

/** Writes our own files to `folder`, and gives the paths of all. */
export function placeSources({ files }: Sources, folder: string): string[] {
  return files.map(({ name, text }) => {
    if (text !== undefined) writeFileSync(join(folder, name), text);
    return text === undefined ? name : join(folder, name);
  });
}
