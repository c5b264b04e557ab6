import { CompileError, type Diagnostic, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import type { Remark } from "../../../compiler/diagnostics/remark.js";
import { renderDiagnostics, renderRemarks } from "../../../compiler/diagnostics/render.js";
import { printProgram } from "../../../compiler/ir/print.js";
import type { Program } from "../../../compiler/ir/program.js";
import { expandAliases, planSteps, type Registry } from "../../../compiler/plan.js";
import { PassCrash, type PassRecord } from "../../../compiler/run.js";
import { type Io, wantsColor } from "../command/io.js";
import { writeOutput } from "../files/write-output.js";
import { reportCrash } from "./crash-report.js";
import { type CompilerFlags, LOG_LEVELS, planRequestOf } from "./flags.js";
import { compile, diskOf, noteExterns, runSteps } from "./on-disk.js";
import { loadRegistry } from "./plugins.js";
import { type PassTime, timeTable } from "./time-table.js";

export interface CompileHooks {
  /** For a caller that has loaded the plugins already. */
  readonly registry?: Registry;
  readonly showsAdvice?: boolean;
  /** Changes the program once it is loaded, before any pass. */
  prepare?(program: Program): Program;
  afterPass?(record: PassRecord): void;
}

function remarkPrinter(registry: Registry, names: readonly string[], io: Io): (remark: Remark) => void {
  const passes = new Set(expandAliases(registry, names.filter(Boolean)).map(({ name }) => name));
  return (remark) => {
    if (names.includes("") || passes.has(remark.pass))
      io.stderr.write(renderRemarks([remark], wantsColor(io, io.stderr)));
  };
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
  const onRemark = flags.remarks && remarkPrinter(registry, flags.remarks, io);
  const source = await read();
  const warnings: Diagnostic[] = [];
  const times: PassTime[] = [];
  const logs = (level: CompilerFlags["log"]): boolean => LOG_LEVELS.indexOf(flags.log) >= LOG_LEVELS.indexOf(level);
  const afterPass = (record: PassRecord): void => {
    hooks.afterPass?.(record);
    const { step, before, after, milliseconds } = record;
    const { name } = step.pass;
    times.push({ name, milliseconds, hasChanged: after !== before });
    if (logs("info")) io.stderr.write(`info: ${name}: ${milliseconds.toFixed(1)} ms\n`);
    if (logs("debug")) {
      const changed = [...after.components.values()].filter((each) => before.components.get(each.name) !== each);
      io.stderr.write(`debug: ${name} changed ${changed.map((each) => each.name).join(", ") || "nothing"}\n`);
    }
    if (flags.dumpIr) io.stdout.write(`// After ${name}\n${printProgram(after, flags.mode)}`);
  };
  const options = {
    host: diskOf(io),
    cwd: io.cwd,
    libraries: flags.libPath,
    primitives: registry.primitives,
    importCache: io.importCache,
    verifyEach: flags.verifyEach,
    onWarning: (warning: Diagnostic): unknown => (hooks.showsAdvice || !warning.isAdvice) && warnings.push(warning),
    onRemark,
    afterPass,
  };
  try {
    const program = hooks.prepare
      ? runSteps(hooks.prepare(compile(source, [], options)), steps, options)
      : compile(source, steps, options);
    noteExterns(program, io);
    for (const plugin of flags.plugin ?? []) io.filesRead?.add(plugin);
    for (const [target, parts] of dumps) writeOutput(target, parts.join(""), io);
    return program;
  } catch (problem) {
    throw problem instanceof PassCrash ? new CompileError([reportCrash(problem, flags, io)]) : problem;
  } finally {
    if (flags.timePasses) io.stderr.write(timeTable(times));
    if (logs("warn") && warnings.length > 0)
      io.stderr.write(`${renderDiagnostics(warnings, wantsColor(io, io.stderr))}\n`);
  }
}
