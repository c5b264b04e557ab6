/** From the two flag strings to pipelines that can be run. */

import { CompileError, fail } from "../../../compiler/diagnostics/diagnostic.js";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import { type PlanRequest, planSteps } from "../../../compiler/plan.js";
import { shellLine } from "../../host/command/shell-words.js";
import { parseFlags, splitWords } from "../../host/compiling/flag-string.js";
import { addCompilerFlags, type CompilerFlags, planRequestOf } from "../../host/compiling/flags.js";
import type { RunOptions } from "../../host/compiling/on-disk.js";
import { missingFromNoOpt, otherRegistry } from "../../host/compiling/other-compiler.js";
import { loadRegistry } from "../../host/compiling/plugins.js";
import { requireTool } from "../../host/processes/find-tool.js";
import { icarus } from "../../simulation/simulators/icarus.js";
import { interpreter } from "../../simulation/simulators/interpreter.js";
import type { Simulator } from "../../simulation/simulators/simulator.js";
import { verilator } from "../../simulation/simulators/verilator.js";
import { BuiltInCompiler } from "./compilers/built-in.js";
import { type Compiler, passFlags, passOfOption, type Recipe, SWITCHES } from "./compilers/compiler.js";
import { ExternalCompiler } from "./compilers/external.js";
import type { Settings } from "./settings.js";

/** A way from a program to results. */
export interface Pipeline extends Recipe {
  readonly name: "left" | "right" | "source";
  readonly compiler: Compiler;
  readonly simulator: Simulator;
}

export interface Side extends Pipeline {
  /** As the user gave them, unless they had to be completed. */
  readonly flags: string;
}

export interface Sides {
  readonly settings: Settings;
  readonly signal: AbortSignal;
  /** Both sides start from one program, which has the models of all their plugins. */
  readonly loading: RunOptions;
  readonly left: Side;
  readonly right: Side;
  /** The program as written, in the interpreter: the judge when the sides disagree, or are wrong together. */
  readonly source: Pipeline;
}

export function isInterpreted({ simulator }: Pipeline): boolean {
  return simulator.name === "cider";
}

export function interpreted(pipeline: Pipeline): Pipeline {
  return { ...pipeline, simulator: interpreter() };
}

function refuseIdleFlags(flags: CompilerFlags, { path }: Compiler): void {
  const idle = Object.entries({
    "-o": flags.output !== undefined,
    "-b": flags.backend !== "calyx",
    "-m": flags.mode !== "project",
    "--log": flags.log !== "warn",
    "--synthesis": flags.synthesis,
    "--dump-ir": flags.dumpIr,
    "--time-passes": flags.timePasses,
  }).find(([, isGiven]) => isGiven);
  const help = `a side takes -p, -d, -i, -x, --plugin, ${Object.values(SWITCHES).join(", ")}`;
  if (idle) fail(`${idle[0]} has no place in a comparison`, undefined, { help });
  if (flags.libPath) fail("the sides share one library", undefined, { help: "give -l to flag-compare itself" });
  if (flags.plugin && path !== undefined) fail(`--plugin is for the built-in compiler, but this side runs ${path}`);
}

async function builtInWith(plugins: readonly string[], settings: Settings): Promise<Compiler> {
  return new BuiltInCompiler(await loadRegistry(plugins, settings.cwd), plugins, settings);
}

/**
 * `request`, with the lowering passes that another compiler's `no-opt` lacks. They run just after validation, which
 * would refuse the groups that they leave unused.
 */
function completed(request: Omit<PlanRequest, "options">, { registry }: Compiler): Omit<PlanRequest, "options"> {
  const { passes = [], disabled = [], insertions = [] } = request;
  const at = passes.indexOf("no-opt");
  if (at < 0) return request;
  const planned = planSteps(registry, request).map(({ pass }) => pass);
  const present = [...planned.map(({ name }) => name), ...disabled];
  const missing = missingFromNoOpt(registry).filter((name) => !present.includes(name));
  if (missing.length === 0) return request;
  const last = planned.findLast(({ role }) => role === "validate");
  const moves = last ? missing.toReversed().map((name) => `${last.name}:${name}`) : [];
  return { ...request, passes: passes.toSpliced(at, 0, ...missing), insertions: [...moves, ...insertions] };
}

/** The side's compiler and simulator, with only what lowering needs. */
export function unoptimised(side: Pipeline): Pipeline {
  const request = completed({ passes: ["no-opt"] }, side.compiler);
  const passes = planSteps(side.compiler.registry, request).map(({ pass }) => pass.name);
  return { ...side, passes, request, options: [], switches: [] };
}

async function pipelineOf(
  name: "left" | "right",
  flags: CompilerFlags,
  shared: Compiler,
  settings: Settings,
): Promise<Side> {
  refuseIdleFlags(flags, shared);
  const compiler = flags.plugin ? await builtInWith([...shared.plugins, ...flags.plugin], settings) : shared;
  const { options = [], ...given } = planRequestOf(flags);
  // Another compiler checks its own options; only the passes that they name are known here.
  const isExternal = compiler.path !== undefined;
  const request = isExternal ? completed(given, compiler) : given;
  if (isExternal) planSteps(compiler.registry, { passes: options.map(passOfOption) });
  const steps = planSteps(compiler.registry, isExternal ? request : { ...request, options });
  const passes = steps.map(({ pass }) => pass.name);
  if (passes.includes("externalize"))
    fail("externalize moves the external memories out of the design, so it cannot be simulated");
  const switches = Object.entries(SWITCHES).flatMap(([key, flag]) => (key in flags ? [flag] : []));
  const simulator = { icarus, verilator, cider: interpreter() }[settings[name].through];
  const pipeline = { name, compiler, simulator, passes, options, switches, request };
  const isCompleted = request.passes?.length !== given.passes?.length;
  return { ...pipeline, flags: isCompleted ? shellLine([...passFlags(pipeline), ...switches]) : settings[name].flags };
}

async function openSide(name: "left" | "right", shared: Compiler, settings: Settings): Promise<Side> {
  const place = `--${name}`;
  const flags = parseFlags<CompilerFlags>(place, splitWords(place, settings[name].flags), addCompilerFlags);
  try {
    return await pipelineOf(name, flags, shared, settings);
  } catch (problem) {
    if (!(problem instanceof CompileError)) throw problem;
    throw new CompileError(problem.diagnostics.map((each) => ({ ...each, message: `in ${place}: ${each.message}` })));
  }
}

async function compilerAt(path: string | undefined, settings: Settings, signal: AbortSignal): Promise<Compiler> {
  const { cwd, env } = settings;
  if (path === undefined) return builtInWith(settings.plugins, settings);
  return new ExternalCompiler(await otherRegistry({ path, cwd, env, signal }), path, settings, signal);
}

export async function openSides(settings: Settings, signal: AbortSignal): Promise<Sides> {
  const [leftPath, rightPath] = [settings.left.executable, settings.right.executable];
  const first = await compilerAt(leftPath, settings, signal);
  const second = rightPath === leftPath ? first : await compilerAt(rightPath, settings, signal);
  const [left, right] = [await openSide("left", first, settings), await openSide("right", second, settings)];
  for (const tool of [...left.simulator.tools, ...right.simulator.tools]) requireTool(tool, settings.env);
  const compiler = new BuiltInCompiler(BUILT_IN, [], settings);
  const source: Pipeline = {
    name: "source",
    compiler,
    simulator: interpreter(),
    passes: [],
    options: [],
    switches: [],
  };
  const primitives = [left, right].flatMap((side) => side.compiler.registry.primitives ?? []);
  const loading = { cwd: settings.cwd, libraries: settings.libraries, primitives };
  return { settings, signal, loading, left, right, source };
}
