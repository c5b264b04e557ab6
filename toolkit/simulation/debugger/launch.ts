/** From `cider`'s flags to a program and its data, and on to a debugger. The adapter and `fud2` take the same flags. */
import { resolve } from "node:path";
import { Option, type Command as Parser } from "commander";
import { type Diagnostic, fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import type { Program } from "../../../compiler/ir/program.js";
import { planSteps } from "../../../compiler/plan.js";
import { collect, wholeNumber } from "../../host/command/arguments.js";
import type { Io } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import { compileWithFlags } from "../../host/compiling/compile-with-flags.js";
import { parseFlags, splitWords } from "../../host/compiling/flag-string.js";
import { labelsOf } from "../../host/compiling/flag-words.js";
import { addCompilerFlags, addPluginFlag, type CompilerFlags, planRequestOf } from "../../host/compiling/flags.js";
import { compile, diskOf, noteExterns } from "../../host/compiling/on-disk.js";
import { loadRegistry } from "../../host/compiling/plugins.js";
import { readInput } from "../../host/files/read-input.js";
import { readSource } from "../../host/files/read-source.js";
import { refuseToOverwrite } from "../../host/files/refuse-to-overwrite.js";
import { externalMemories } from "../data-format/external-memories.js";
import type { Data } from "../data-format/memories.js";
import { readData } from "../data-format/read-data.js";
import { parseCycleLimit } from "../simulators/cycle-limit.js";
import { interpretOptions } from "../simulators/interpreter.js";
import { addInterpreterFlags, type InterpreterFlags, isQuiet, scheduleFor } from "../simulators/interpreter-flags.js";
import { ownRefCells } from "../simulators/own-ref-cells.js";
import { DEFAULT_CYCLE_LIMIT, type SimulationOptions } from "../simulators/simulator.js";
import type { Debugger } from "./debugger.js";

/** Where the debugger opens, and how it counts cycles. */
export interface DebugFlags extends InterpreterFlags {
  readonly cycle?: number;
  readonly atFailure?: boolean;
  readonly timing?: "stepwise" | "plain";
}

export interface CiderFlags extends DebugFlags {
  readonly data?: string;
  readonly cycleLimit: string;
  readonly libPath?: readonly string[];
  readonly plugin?: readonly string[];
  readonly calyxArgs?: string;
  readonly after?: string;
}

export interface Launch extends Omit<SimulationOptions, "env"> {
  readonly program: Program;
}

export function addDebugFlags(parser: Parser): Parser {
  const timing =
    "debug: give each test a cycle, or count as a plain run does (default: plain with --cycle, --at-failure or --check)";
  return parser
    .addOption(
      new Option("--cycle <N>", "debug: open at this cycle")
        .argParser(wholeNumber(0, Number.MAX_SAFE_INTEGER))
        .conflicts("atFailure"),
    )
    .option("--at-failure", "debug: open at the cycle in which the run fails")
    .addOption(new Option("--timing <TIMING>", timing).choices(["stepwise", "plain"]));
}

export function addCiderFlags(parser: Parser): Parser {
  parser
    .option("-d, --data <FILE>", "the JSON file that fills the memories (default: zeros)")
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect)
    .option("--calyx-args <FLAGS>", "compile the program first, with these flags for the compiler")
    .option("--after <PASS[#N]>", "compile the program first, up to and including this pass")
    .option("--cycle-limit <N>", "the most cycles to run; 0 for no limit", String(DEFAULT_CYCLE_LIMIT));
  return addDebugFlags(addInterpreterFlags(addPluginFlag(parser)));
}

/** Fails on a flag that means something only to the debugger. `how` says how to start that. */
export function refuseDebugFlags({ cycle, atFailure, timing }: DebugFlags, how: string): void {
  const flag = cycle !== undefined ? "--cycle" : atFailure ? "--at-failure" : timing && "--timing";
  if (flag) fail(`${flag} is for the debugger`, undefined, { help: `start that with ${how}` });
}

async function compiledStage(path: string | undefined, flags: CiderFlags, io: Io): Promise<Program> {
  const { calyxArgs = "", after, libPath = [], plugin = [] } = flags;
  const given = parseFlags<CompilerFlags>("--calyx-args", splitWords("--calyx-args", calyxArgs), addCompilerFlags);
  const plugins = [...new Set([...(given.plugin ?? []), ...plugin])];
  const registry = await loadRegistry(plugins, io.cwd);
  const disablePass = [...(given.disablePass ?? []), ...(flags.noVerify ? ["validate"] : [])];
  const names = planSteps(registry, planRequestOf({ ...given, disablePass })).map(({ pass }) => pass.name);
  const labels = labelsOf(names);
  const count = after === undefined ? names.length : labels.indexOf(after.replace(/#1$/, "")) + 1;
  if (after !== undefined && count === 0)
    fail(`${after} is not among the passes to run`, undefined, { help: suggestName(after, labels) });
  const chosen: CompilerFlags = {
    ...given,
    pass: count > 0 ? names.slice(0, count) : ["none"],
    disablePass: [],
    insertions: [],
    plugin: plugins,
    libPath: [...(given.libPath ?? []), ...libPath],
    log: isQuiet(flags) ? "off" : given.log,
  };
  return compileWithFlags(
    () => readInput(path, io),
    chosen,
    { ...io, stdout: io.stderr },
    { registry, prepare: ownRefCells },
  );
}

/** Reads the program, from standard input if there is no `path`, and its data. */
export async function loadLaunch(path: string | undefined, flags: CiderFlags, io: Io): Promise<Launch> {
  const { cwd } = io;
  const cycleLimit = parseCycleLimit(flags.cycleLimit, "--cycle-limit");
  refuseToOverwrite(flags.waveFile, [path, flags.data, ...(flags.plugin ?? [])], cwd, "--wave-file");
  const onWarning = (warning: Diagnostic): unknown => isQuiet(flags) || printDiagnostics([warning], io);
  const asWritten = async (): Promise<Program> => {
    const { primitives } = await loadRegistry(flags.plugin, cwd);
    const options = {
      host: diskOf(io),
      importCache: io.importCache,
      cwd,
      libraries: flags.libPath,
      primitives,
      onWarning,
    };
    return compile(await readInput(path, io), [], options);
  };
  const isCompiled = flags.calyxArgs !== undefined || flags.after !== undefined;
  const program = await (isCompiled ? compiledStage(path, flags, io) : asWritten());
  noteExterns(program, io);
  const dataFile = flags.data === undefined ? undefined : readSource(resolve(cwd, flags.data), flags.data);
  const data: Data | undefined = dataFile && readData(dataFile, externalMemories(program), onWarning);
  return { program, data, cycleLimit, onWarning };
}

export async function openDebugger(launch: Launch, flags: DebugFlags, io: Io): Promise<Debugger> {
  if (flags.waveFile !== undefined)
    fail("the debugger writes no waveform", undefined, { help: "leave out --wave-file" });
  // A cycle that comes from a message must mean here what it meant there.
  const { timing = flags.cycle !== undefined || flags.atFailure || flags.check ? "plain" : "stepwise" } = flags;
  const schedule = scheduleFor(flags, timing === "stepwise" ? "tests" : undefined);
  const engine = await import("./debugger.js");
  return new engine.Debugger(launch.program, { ...interpretOptions(launch.program, flags, launch, io), schedule });
}
