/** From sources to a program for vvp. The design is compiled twice: alone, to learn its names, and then with the harness. */
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import type { Program } from "../../../compiler/ir/program.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { findTool } from "../../host/processes/find-tool.js";
import { quoteOutput, runTool, type ToolResult } from "../../host/processes/run-tool.js";
import { scanModules } from "../../simulation/simulators/scan-verilog.js";
import { refuse, TestbenchError } from "../errors.js";
import { type SimulateOptions, sourceName } from "../options.js";
import { TimeScale } from "../time-scale.js";
import { fingerprint, openCache } from "./cache.js";
import { type Corrections, HARNESS_MODULE, harness, SIGNAL_TAG } from "./harness.js";
import { type DesignScope, type Hierarchy, readHierarchy } from "./hierarchy.js";
import type { CalyxTop } from "./top-component.js";
import { checkLine, parameterArguments, preprocessorArguments } from "./verilog-arguments.js";

export interface BuiltDesign {
  /** The file that vvp runs. */
  readonly image: string;
  /** Where relative paths start. */
  readonly cwd: string;
  readonly top: DesignScope;
  readonly scale: TimeScale;
  readonly corrections: Corrections;
  readonly calyx?: CalyxTop;
}

const HARNESS_FILE = "harness$.sv";
const DEFAULT_TIMESCALE = "`timescale 1ns/1ps\n";
const COARSEST_STEP = -12;

export function icarusTool(name: "iverilog" | "vvp"): string {
  const path = findTool(name, process.env);
  if (path) return path;
  const advice = "install Icarus Verilog (apt install iverilog, brew install icarus-verilog)";
  throw new TestbenchError("missing-tool", `cannot run ${name}: it is not on PATH\n  help: ${advice}`);
}

function compileFailure({ stderr, ending }: ToolResult, advice?: string): TestbenchError {
  const help = advice ? `\n  help: ${advice}` : "";
  return new TestbenchError("compile", `iverilog failed with ${ending}${quoteOutput(stderr)}${help}`);
}

function verilogPath(path: string, cwd: string): string {
  try {
    readFileSync(resolve(cwd, path));
  } catch (problem) {
    throw new TestbenchError("compile", `cannot read ${path}: ${describeFileError(problem)}`);
  }
  return checkLine("a source's path", /^[\w./]/.test(path) ? path : `./${path}`);
}

async function gatherSources(
  options: SimulateOptions,
  cwd: string,
  folder: string,
): Promise<{ files: string[]; calyx?: CalyxTop }> {
  const isVerilog = (source: string | Program): source is string =>
    typeof source === "string" && !source.endsWith(".futil");
  const calyx = options.sources.filter((source) => !isVerilog(source));
  const [program, second] = calyx.map(sourceName);
  if (second) refuse(`sources has two Calyx files, ${program} and ${second}`, "import one from the other");
  const timescale = join(folder, "timescale.sv");
  writeFileSync(timescale, DEFAULT_TIMESCALE);
  const files = options.sources.filter(isVerilog).map((path) => verilogPath(path, cwd));
  if (!program) {
    if (options.flags?.length || options.ownRefCells)
      refuse(`the option ${options.ownRefCells ? "ownRefCells" : "flags"} is for Calyx, but no source ends in .futil`);
    return { files: [timescale, ...files] };
  }
  const { compileCalyx } = await import("./compile-calyx.js");
  const { verilog, top } = await compileCalyx(calyx[0], options, cwd);
  const generated = join(folder, `${basename(program).replace(/[^\w.-]/g, "_")}.sv`);
  writeFileSync(generated, verilog);
  return { files: [timescale, generated, ...files], calyx: top };
}

function onlyRoot({ roots }: Hierarchy): string {
  const names = roots.map(({ path }) => path[0]);
  return names.length === 1
    ? names[0]
    : refuse(`the sources have several top modules: ${names.join(", ")}`, "choose one with the option top");
}

function checkParameters(top: string, errors: string, image: string): void {
  const unknown = /parameter (\S+) not found in/.exec(errors)?.[1];
  if (unknown === undefined) return;
  const members = [...readHierarchy(image).roots[0].members];
  const others = members.filter(([name, { kind }]) => name !== unknown && (kind === "constant" || kind === "other"));
  refuse(`${top} has no parameter named ${unknown} that can be set`, suggestName(unknown, new Map(others).keys()));
}

/** Learns from the errors about a harness. False if they teach nothing. */
function correct(corrections: Corrections, text: string, errors: string): boolean {
  const lines = text.split("\n");
  const faults = new Map<number, string>();
  for (const [, line, message] of errors.matchAll(/^harness\$\.sv:(\d+): (?:error|sorry): (.*)/gm)) {
    const id = Number(SIGNAL_TAG.exec(lines[Number(line) - 1] ?? "")?.[1]);
    if (!Number.isNaN(id)) faults.set(id, `${faults.get(id) ?? ""}${message}\n`);
  }
  const { dimensions, enums, unreachable } = corrections;
  for (const [id, messages] of faults) {
    const indices = /needs (\d+) indices/.exec(messages)?.[1];
    if (indices && !(id in dimensions)) dimensions[id] = Number(indices);
    else if (/enum|explicit cast/i.test(messages) && !enums.includes(id)) enums.push(id);
    else unreachable.push(id);
  }
  return faults.size > 0;
}

/** `folder` is an empty one to work in. */
export async function buildDesign(options: SimulateOptions, cwd: string, folder: string): Promise<BuiltDesign> {
  const { files, calyx } = await gatherSources(options, cwd, folder);
  const common = [...preprocessorArguments(options, cwd), ...files];
  const iverilog = async (flags: readonly string[], ...more: string[]): Promise<ToolResult & { output: string }> => {
    const target = join(folder, "output");
    const command = [icarusTool("iverilog"), "-g2012", "-o", target, ...flags, ...common, ...more];
    // Its own temporary files then go with ours, however it ends.
    const env = { ...process.env, TMPDIR: folder, TMP: folder };
    const result = await runTool(command, { cwd, env, signal: options.signal });
    // Messages name our files without the folder, which is gone by the time anyone reads them.
    const tidy = (text: string): string => text.replaceAll(`${folder}/`, "");
    const output = result.succeeded ? tidy(readFileSync(target, "latin1")) : "";
    return { ...result, stderr: tidy(result.stderr + result.stdout), output };
  };
  const cache = openCache(options.cache, cwd);
  // The preprocessor's output covers every macro and included file.
  const expanded = await iverilog(["-E"]);
  if (!expanded.succeeded) throw compileFailure(expanded);
  const { size, mtimeMs } = statSync(icarusTool("iverilog"));
  const content = fingerprint(icarusTool("iverilog"), size, mtimeMs, options.sources.map(sourceName), expanded.output);

  const elaborate = async (flags: readonly string[], top?: string): Promise<Hierarchy> => {
    const image = await cache(fingerprint(content, flags), async () => {
      const result = await iverilog(flags);
      if (result.succeeded) {
        if (top) checkParameters(top, result.stderr, result.output);
        return result.output;
      }
      const modules = scanModules(expanded.output).map(({ name }) => name);
      throw compileFailure(result, top && /root module/.test(result.stderr) ? suggestName(top, modules) : undefined);
    });
    return readHierarchy(image);
  };
  const top = checkLine("the option top", calyx?.name ?? options.top ?? onlyRoot(await elaborate([])));
  const flags = [`-s${top}`, ...parameterArguments(top, options)];
  const { roots, declarations, precision } = await elaborate(flags, top);
  const scale = new TimeScale(Math.min(precision, COARSEST_STEP));

  const guesses: Corrections = { dimensions: {}, enums: [], unreachable: [] };
  let text = harness(top, declarations, scale, guesses);
  const entry = await cache(fingerprint(content, flags, text), async () => {
    for (;;) {
      writeFileSync(join(folder, HARNESS_FILE), text, "latin1");
      const result = await iverilog([...flags, `-s${HARNESS_MODULE}`], join(folder, HARNESS_FILE));
      if (result.succeeded) return `${JSON.stringify(guesses)}\n${result.output}`;
      if (!correct(guesses, text, result.stderr)) throw compileFailure(result);
      text = harness(top, declarations, scale, guesses);
    }
  });
  const [image, firstBreak] = [join(folder, "design.vvp"), entry.indexOf("\n")];
  writeFileSync(image, entry.slice(firstBreak + 1), "latin1");
  return { image, cwd, top: roots[0], scale, corrections: JSON.parse(entry.slice(0, firstBreak)), calyx };
}
