/** The two ways to get from one stage to the next: our compiler in process, and another through its command line. */
import { resolve } from "node:path";
import { emitVerilog } from "../../../compiler/backends/verilog.js";
import type { SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { printComponent, printProgram } from "../../../compiler/ir/print.js";
import type { Program } from "../../../compiler/ir/program.js";
import { planSteps, type Registry } from "../../../compiler/plan.js";
import { compile, runSteps } from "../../../compiler/run.js";
import { readSource } from "../../../compiler/syntax/read-source.js";
import { otherRegistry, runOtherCompiler } from "../../compiling/other-compiler.js";
import { loadRegistry } from "../../compiling/plugins.js";
import type { EngineSettings, Path } from "./engine.js";

export interface Stage {
  readonly components: ReadonlyMap<string, { readonly text: string; readonly isImported: boolean }>;
  /** The time of the pass that made it. */
  readonly milliseconds: number;
  /** The time of all the passes that led to it. */
  readonly totalMilliseconds: number;
  program(): Program;
}

export interface Compiler {
  readonly registry: Registry;
  readonly source: Stage;
  /** Runs the last pass of `path` on `before`. */
  advance(before: Stage, path: Path): Promise<Stage>;
  verilog(stage: Stage, path: Path): Promise<string>;
  /** A stage as `-m file` prints it. */
  fileText(stage: Stage, path: Path): Promise<string>;
  /** What `calyx FILE -m file -p PASS` prints, for a test that is to be saved as `test.name`. */
  runTest(test: SourceFile, pass: string): Promise<string>;
}

async function builtInCompiler({ file, cwd, libraries, options, plugins }: EngineSettings): Promise<Compiler> {
  const registry = await loadRegistry(plugins, cwd);
  const stepsOf = (passes: Path) => planSteps(registry, { passes, options });
  const settings = { cwd, libraries };
  const stageOf = (program: Program, milliseconds: number, before?: Stage): Stage => {
    const entries = [...program.components.values()].map((component) => {
      const kept =
        before?.program().components.get(component.name) === component
          ? before.components.get(component.name)
          : undefined;
      return [component.name, kept ?? { text: printComponent(component), isImported: component.isImported }] as const;
    });
    return {
      components: new Map(entries),
      milliseconds,
      totalMilliseconds: milliseconds + (before?.totalMilliseconds ?? 0),
      program: () => program,
    };
  };
  stepsOf(["none"]);
  return {
    registry,
    source: stageOf(compile(readSource(resolve(cwd, file), file), [], settings), 0),
    advance: async (before, path) => {
      const steps = stepsOf(path.slice(-1));
      const start = performance.now();
      const after = runSteps(before.program(), steps, settings);
      return stageOf(after, performance.now() - start, before);
    },
    verilog: async (stage) => emitVerilog(stage.program(), { disableVerify: true }),
    fileText: async (stage) => printProgram(stage.program(), "file"),
    runTest: async (test, pass) => printProgram(compile(test, stepsOf([pass]), settings), "file"),
  };
}

function componentTexts(text: string): [string, string][] {
  return Array.from(text.matchAll(/^(?:comb |static<\d+> )?component ([\w'-]+).*?^\}\n?/gms), ([whole, name]) => [
    name,
    whole,
  ]);
}

/** Every stage is made from the source afresh, since another compiler may not read back all that it prints. */
async function otherCompiler(
  { file, cwd, env, libraries = [], options = [] }: EngineSettings,
  path: string,
): Promise<Compiler> {
  const compiler = { path, cwd, env };
  const flags = [...libraries.flatMap((folder) => ["-l", folder]), ...options.flatMap((option) => ["-x", option])];
  const run = (passes: Path, ...more: string[]): Promise<string> =>
    runOtherCompiler(compiler, [
      resolve(cwd, file),
      ...flags,
      ...(passes.length === 0 ? ["none"] : passes).flatMap((pass) => ["-p", pass]),
      ...more,
    ]);
  const registry = await otherRegistry(compiler);
  const own = new Set(componentTexts(await run([], "-m", "file")).map(([name]) => name));
  const stageAfter = async (passes: Path, before?: Stage): Promise<Stage> => {
    const start = performance.now();
    const text = await run(passes);
    const totalMilliseconds = performance.now() - start;
    const isImported = (name: string): boolean =>
      before ? before.components.get(name)?.isImported === true : !own.has(name);
    return {
      components: new Map(
        componentTexts(text).map(([name, whole]) => [name, { text: whole, isImported: isImported(name) }]),
      ),
      milliseconds: Math.max(0, totalMilliseconds - (before?.totalMilliseconds ?? 0)),
      totalMilliseconds,
      program: () => compile({ name: `${file} (compiled)`, text }, [], { cwd, libraries }),
    };
  };
  return {
    registry,
    source: await stageAfter([]),
    advance: (before, passes) => stageAfter(passes, before),
    verilog: (_, passes) => run(passes, "-b", "verilog"),
    fileText: (_, passes) => run(passes, "-m", "file"),
    runTest: (test, pass) => runOtherCompiler({ ...compiler, cwd }, [...flags, "-m", "file", "-p", pass], test.text),
  };
}

export function openCompiler(settings: EngineSettings): Promise<Compiler> {
  return settings.executable === undefined ? builtInCompiler(settings) : otherCompiler(settings, settings.executable);
}
