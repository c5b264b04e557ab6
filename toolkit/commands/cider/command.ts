import { resolve } from "node:path";
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import { collect, createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { printDiagnostics, reportFailure } from "../../host/command/report-failure.js";
import { addPluginFlag } from "../../host/compiling/flags.js";
import { compile } from "../../host/compiling/on-disk.js";
import { loadRegistry } from "../../host/compiling/plugins.js";
import { readInput } from "../../host/files/read-input.js";
import { readSource } from "../../host/files/read-source.js";
import { externalMemories } from "../../simulation/data-format/external-memories.js";
import { readData } from "../../simulation/data-format/read-data.js";
import { memoriesJson } from "../../simulation/data-format/write-json.js";
import { parseCycleLimit } from "../../simulation/simulators/cycle-limit.js";
import { interpreter } from "../../simulation/simulators/interpreter.js";
import { addInterpreterFlags, type InterpreterFlags } from "../../simulation/simulators/interpreter-flags.js";
import { DEFAULT_CYCLE_LIMIT } from "../../simulation/simulators/simulator.js";

const EXAMPLES = [
  "cider design.futil --data data.json       run a program, and print its memories",
  "cider design.futil --dump-registers       start from zeros, and print the registers too",
  "cider design.futil --check                look for behaviour that Calyx leaves undefined",
  "calyx design.futil -p no-opt | cider      run what some passes made of it",
];

interface Flags extends InterpreterFlags {
  readonly data?: string;
  readonly cycleLimit: string;
  readonly libPath?: readonly string[];
  readonly plugin?: readonly string[];
}

async function run(path: string | undefined, flags: Flags, io: Io): Promise<void> {
  const { data: dataPath, cycleLimit: limitText, libPath, plugin, ...interpreterFlags } = flags;
  const cycleLimit = parseCycleLimit(limitText, "--cycle-limit");
  const onWarning = (warning: Diagnostic): void => printDiagnostics([warning], io);
  const { primitives } = await loadRegistry(plugin, io.cwd);
  const program = compile(await readInput(path, io), [], { cwd: io.cwd, libraries: libPath, primitives, onWarning });
  const dataFile = dataPath === undefined ? undefined : readSource(resolve(io.cwd, dataPath), dataPath);
  const data = dataFile && readData(dataFile, externalMemories(program), onWarning);
  const options = { env: io.env, data, cycleLimit, signal: io.interruption(), onWarning };
  const { memories } = await interpreter(interpreterFlags).run({ program }, options);
  io.stdout.write(memoriesJson(memories));
}

export const cider: Command = async (argv, io) => {
  const parser = createParser(
    "cider",
    "Runs a Calyx program, at any stage of compilation, without a simulator.",
    EXAMPLES,
    io,
  )
    .argument("[PROGRAM]", "the program (default: standard input)")
    .option("-d, --data <FILE>", "the JSON file that fills the memories (default: zeros)");
  addPluginFlag(addInterpreterFlags(parser))
    .option("--cycle-limit <N>", "the most cycles to run; 0 for no limit", String(DEFAULT_CYCLE_LIMIT))
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect);
  return parseArguments(parser, argv) ?? reportFailure(io, () => run(parser.args[0], parser.opts<Flags>(), io));
};
