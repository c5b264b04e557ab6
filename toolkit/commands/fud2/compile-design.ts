/** The driver's first step: Calyx to what the next step takes, by the built-in compiler or by another. */

import { CompileError, fail, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { printProgram } from "../../../compiler/ir/print.js";
import type { Program } from "../../../compiler/ir/program.js";
import { externalize } from "../../../compiler/passes/lower/externalize.js";
import type { PassRecord } from "../../../compiler/run.js";
import type { Io } from "../../host/command/io.js";
import { compileWithFlags } from "../../host/compiling/compile-with-flags.js";
import { parseFlags } from "../../host/compiling/flag-string.js";
import { addCompilerFlags, type CompilerFlags } from "../../host/compiling/flags.js";
import { compile, emitVerilog } from "../../host/compiling/on-disk.js";
import { loadRegistry } from "../../host/compiling/plugins.js";
import { quoteOutput, runTool } from "../../host/processes/run-tool.js";
import { ownRefCells } from "../../simulation/simulators/own-ref-cells.js";
import type { Design } from "../../simulation/simulators/simulator.js";
import type { Job } from "./job.js";
import { wordsOf } from "./settings.js";

function backendFor({ route }: Job): "calyx" | "verilog" {
  return route.to === "calyx" || route.simulator === "cider" ? "calyx" : "verilog";
}

function compilerWords(job: Job): string[] {
  const { route, settings } = job;
  const words = ["-b", backendFor(job), ...(route.disableVerify ? ["--disable-verify"] : [])];
  if (route.simulator === "cider") {
    const fallback = route.isStandIn ? [] : ["-p", "none"];
    words.push(...(settings.has("cider.calyx-passes") ? wordsOf(settings, "cider.calyx-passes") : fallback));
  }
  return [...words, ...wordsOf(settings, "calyx.args")];
}

/** The command line that does this step. With no `path`, it reads standard input. */
export function compilerCommand(job: Job, path: string | undefined): string[] {
  const file = path === undefined || path === "-" ? [] : [path.startsWith("-") ? `./${path}` : path];
  return [job.settings.get("calyx.exe") ?? "calyx", ...file, ...compilerWords(job)];
}

function builtInFlags(job: Job): CompilerFlags {
  const flags = parseFlags<CompilerFlags>("calyx.args", compilerWords(job), addCompilerFlags);
  if (flags.output !== undefined || flags.backend !== backendFor(job))
    fail("calyx.args cannot set -o or -b", undefined, { help: "give the driver -o and --to" });
  const log = job.request.quiet && flags.log === "warn" ? "error" : flags.log;
  return { ...flags, log, plugin: [...(flags.plugin ?? []), ...job.plugins] };
}

/** Nothing would answer on the new ports, so the design would wait until the cycle limit. */
function refuseExposedCells({ step, before, after }: PassRecord): void {
  if (step.pass !== externalize || after === before) return;
  const help = "simulate without -p external and -p externalize";
  fail("externalize moves the external memories out of the design, so it cannot be simulated", undefined, { help });
}

function runBuiltIn(job: Job, source: SourceFile, flags: CompilerFlags, io: Io): Promise<Program> {
  const hooks = job.simulator ? { prepare: ownRefCells, afterPass: refuseExposedCells } : {};
  // Standard output is for the result alone.
  return compileWithFlags(async () => source, flags, { ...io, stdout: io.stderr }, hooks);
}

/** Compiles the input file, or else `text`. */
async function runOther(job: Job, text: string | undefined, io: Io): Promise<string> {
  const command = compilerCommand(job, text === undefined ? job.request.input : undefined);
  const result = await runTool(command, { cwd: io.cwd, env: io.env, input: text, signal: io.interruption() });
  if (!result.succeeded) fail(`${command[0]} failed with ${result.ending}${quoteOutput(result.stderr)}`);
  if (!job.request.quiet) io.stderr.write(result.stderr);
  return result.stdout;
}

/** The text to hand to another compiler, if there is no file that it can read for itself. */
function pipedText({ request }: Job, source: SourceFile): string | undefined {
  return (request.input ?? "-") === "-" ? source.text : undefined;
}

async function designFromOther(job: Job, source: SourceFile, io: Io): Promise<Design> {
  // Of another compiler's flags, only -l bears on how we read the program.
  const words = compilerWords(job);
  const libraries = words.filter((_, index) => /^(-l|--lib-path)$/.test(words[index - 1]));
  const options = { cwd: io.cwd, libraries, primitives: (await loadRegistry(job.plugins, io.cwd)).primitives };
  let loaded: Program | undefined;
  try {
    loaded = compile(source, [], options);
  } catch (problem) {
    // The other compiler may accept what we do not. Its output then has to speak for itself.
    if (!(problem instanceof CompileError)) throw problem;
  }
  const program = loaded && ownRefCells(loaded);
  const text = program && program !== loaded ? printProgram(program, "project") : pipedText(job, source);
  const output = await runOther(job, text, io);
  if (backendFor(job) === "verilog") return program ? { program, verilog: output } : { verilog: output };
  return { program: compile({ name: `${source.name} (compiled)`, text: output }, [], options) };
}

/** The design to simulate. */
export async function compileDesign(job: Job, source: SourceFile, io: Io): Promise<Design> {
  if (job.settings.has("calyx.exe")) return designFromOther(job, source, io);
  const flags = builtInFlags(job);
  const program = await runBuiltIn(job, source, flags, io);
  if (backendFor(job) === "calyx") return { program };
  return { program, verilog: emitVerilog(program, flags) };
}

/** The compiler's output, for a route that ends there. */
export async function compileToText(job: Job, source: SourceFile, io: Io): Promise<string> {
  if (job.settings.has("calyx.exe")) return runOther(job, pipedText(job, source), io);
  const flags = builtInFlags(job);
  const program = await runBuiltIn(job, source, flags, io);
  return backendFor(job) === "verilog" ? emitVerilog(program, flags) : printProgram(program, flags.mode);
}
