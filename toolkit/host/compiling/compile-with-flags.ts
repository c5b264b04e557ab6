import { CompileError, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../compiler/ir/program.js";
import { planSteps, type Registry } from "../../../compiler/plan.js";
import { PassCrash, type PassRecord } from "../../../compiler/run.js";
import type { Io } from "../command/io.js";
import { writeOutput } from "../files/write-output.js";
import { reportCrash } from "./crash-report.js";
import { type CompilerFlags, planRequestOf } from "./flags.js";
import { Observer } from "./observer.js";
import { compile, runSteps } from "./on-disk.js";
import { loadRegistry } from "./plugins.js";

export interface CompileHooks {
  /** For a caller that has loaded the plugins already. */
  readonly registry?: Registry;
  /** Changes the program once it is loaded, before any pass. */
  prepare?(program: Program): Program;
  afterPass?(record: PassRecord): void;
}

/**
 * Runs the passes that `flags` ask for, with all the logging and dumps. The source is read only once the flags are known
 * to be good. Every failure, a crash in a pass too, is a CompileError.
 */
export async function compileWithFlags(
  read: () => Promise<SourceFile>,
  flags: CompilerFlags,
  io: Io,
  hooks: CompileHooks = {},
): Promise<Program> {
  const dumps = new Map<string, string[]>();
  const openOutput = (target: string): ((text: string) => void) => {
    const parts = dumps.get(target) ?? [];
    dumps.set(target, parts);
    return (text) => parts.push(text);
  };
  const registry = hooks.registry ?? (await loadRegistry(flags.plugin, io.cwd));
  const steps = planSteps(registry, { ...planRequestOf(flags), openOutput });
  const source = await read();
  const observer = new Observer(flags, io);
  const options = {
    cwd: io.cwd,
    libraries: flags.libPath,
    primitives: registry.primitives,
    importCache: io.importCache,
    verifyEach: flags.verifyEach,
    onWarning: observer.warn.bind(observer),
    afterPass: (record: PassRecord): void => {
      hooks.afterPass?.(record);
      observer.afterPass(record);
    },
  };
  try {
    const program = hooks.prepare
      ? runSteps(hooks.prepare(compile(source, [], options)), steps, options)
      : compile(source, steps, options);
    for (const [target, parts] of dumps) writeOutput(target, parts.join(""), io);
    return program;
  } catch (problem) {
    throw problem instanceof PassCrash ? new CompileError([reportCrash(problem, flags, io)]) : problem;
  } finally {
    observer.finish();
  }
}
