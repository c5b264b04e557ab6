/** Calyx to what the next step takes: Verilog, or a program for the interpreter. */
import { CompileError, fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { printProgram } from "../../../../compiler/ir/print.js";
import type { Program } from "../../../../compiler/ir/program.js";
import { externalize } from "../../../../compiler/passes/lower/externalize.js";
import type { PassRecord } from "../../../../compiler/run.js";
import { compile, emitVerilog } from "../../../host/compiling/on-disk.js";
import { loadRegistry } from "../../../host/compiling/plugins.js";
import { FILES } from "../../../simulation/simulators/bench.js";
import { ownRefCells } from "../../../simulation/simulators/own-ref-cells.js";
import type { Artifact, Product, Step } from "../operation.js";
import { wordsOf } from "../settings.js";
import { ciderFlags } from "./cider-flags.js";
import { compilerLine, compileToArtifact, compileToProgram, librariesOf, runOtherCompiler } from "./run-compiler.js";

function wordsFor({ to, settings, route }: Step): string[] {
  if (to === "calyx") return ["-b", "calyx"];
  if (to !== "cider") return ["-b", "verilog", ...(to === "verilog-noverify" ? ["--disable-verify"] : [])];
  const fallback = route.isStandIn ? [] : ["-p", "none"];
  return ["-b", "calyx", ...(settings.has("cider.calyx-passes") ? wordsOf(settings, "cider.calyx-passes") : fallback)];
}

const isSimulated = ({ later }: Step): boolean => later[0]?.operation.simulates === true;

const pluginsOf = (step: Step): readonly string[] => (step.to === "cider" && ciderFlags(step).plugin) || [];

/** Nothing would answer on the new ports, so the design would wait until the cycle limit. */
function refuseExposedCells({ step, before, after }: PassRecord): void {
  if (step.pass !== externalize || after === before) return;
  const help = "simulate without -p external and -p externalize";
  fail("externalize moves the external memories out of the design, so it cannot be simulated", undefined, { help });
}

async function designFromOther(input: Artifact, step: Step): Promise<Product> {
  const { cwd } = step.io;
  const libraries = librariesOf(step, wordsFor(step));
  const options = { cwd, libraries, primitives: (await loadRegistry(pluginsOf(step), cwd)).primitives };
  let loaded: Program | undefined;
  try {
    loaded = compile(input, [], options);
  } catch (problem) {
    // The other compiler may accept what we do not. Its output then has to speak for itself.
    if (!(problem instanceof CompileError)) throw problem;
  }
  const program = loaded && ownRefCells(loaded);
  const given = program && program !== loaded ? { name: input.name, text: printProgram(program, "project") } : input;
  const text = await runOtherCompiler(given, step, wordsFor(step));
  if (step.to !== "cider") return { program, text };
  return { program: compile({ name: `${input.name} (compiled)`, text }, [], options) };
}

export async function run(input: Artifact, step: Step): Promise<Product> {
  if (!isSimulated(step)) return compileToArtifact(input, step, wordsFor(step));
  if (step.settings.has("calyx.exe")) return designFromOther(input, step);
  const hooks = { prepare: ownRefCells, afterPass: refuseExposedCells, plugins: pluginsOf(step) };
  const { program, flags } = await compileToProgram(input, step, wordsFor(step), hooks);
  return step.to === "cider" ? { program } : { program, text: emitVerilog(program, flags) };
}

export function commands(step: Step): string[] {
  return [compilerLine(step, wordsFor(step), isSimulated(step) && step.to !== "cider" ? FILES.design : undefined)];
}
