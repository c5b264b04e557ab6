/** Stages from another compiler, through its command line. */
import { resolve } from "node:path";
import { isCompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../../compiler/ir/program.js";
import { exactPasses, repeatFlag } from "../../../host/compiling/flag-words.js";
import { compile } from "../../../host/compiling/on-disk.js";
import { otherRegistry, runOtherCompiler } from "../../../host/compiling/other-compiler.js";
import type { EngineSettings, Path } from "./engine.js";
import { loadSource } from "./load-source.js";
import type { Compiler, Stage } from "./stages.js";

function componentTexts(text: string): [string, string][] {
  return Array.from(text.matchAll(/^(?:comb |static<\d+> )?component ([\w'-]+).*?^\}\n?/gms), ([whole, name]) => [
    name,
    whole,
  ]);
}

/** The other compiler does not say which files it reads, or keep their lines. So ours reads them too, as far as it can. */
function readByOurs(settings: EngineSettings): Pick<Compiler, "written" | "files"> {
  const filesRead = new Set<string>();
  try {
    return { written: loadSource(settings, filesRead), files: [...filesRead] };
  } catch (problem) {
    if (!isCompileError(problem)) throw problem;
    return { files: [...filesRead] };
  }
}

/** Every stage is made from the source afresh, since another compiler may not read back all that it prints. */
export async function otherCompiler(settings: EngineSettings, path: string): Promise<Compiler> {
  const { file, cwd, env, libraries = [], options = [] } = settings;
  const compiler = { path, cwd, env };
  const flags = [...repeatFlag("-l", libraries), ...repeatFlag("-x", options)];
  const run = (passes: Path, ...more: string[]): Promise<string> =>
    runOtherCompiler(compiler, [resolve(cwd, file), ...flags, ...exactPasses(passes), ...more]);
  const registry = await otherRegistry(compiler);
  const own = new Set(componentTexts(await run([], "-m", "file")).map(([name]) => name));
  const stageAfter = async (passes: Path, before?: Stage): Promise<Stage> => {
    const start = performance.now();
    const text = await run(passes);
    const totalMilliseconds = performance.now() - start;
    const isImported = (name: string): boolean =>
      before ? before.components.get(name)?.isImported === true : !own.has(name);
    let program: Program | undefined;
    return {
      remarks: [],
      components: new Map(
        componentTexts(text).map(([name, whole]) => [name, { text: whole, isImported: isImported(name) }]),
      ),
      milliseconds: Math.max(0, totalMilliseconds - (before?.totalMilliseconds ?? 0)),
      totalMilliseconds,
      program: () => {
        program ??= compile({ name: `${file} (compiled)`, text }, [], { cwd, libraries });
        return program;
      },
    };
  };
  return {
    registry,
    ...readByOurs(settings),
    source: await stageAfter([]),
    advance: (before, passes) => stageAfter(passes, before),
    verilog: (_, passes) => run(passes, "-b", "verilog"),
    fileText: (_, passes) => run(passes, "-m", "file"),
    runTest: (test, pass) => runOtherCompiler({ ...compiler, cwd }, [...flags, "-m", "file", "-p", pass], test.text),
  };
}
