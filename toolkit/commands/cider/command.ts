import { openSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { printDiagnostics, reportFailure } from "../../host/command/report-failure.js";
import { shellLine } from "../../host/command/shell-words.js";
import { memoriesJson } from "../../simulation/data-format/write-json.js";
import type { ConsoleOptions } from "../../simulation/debugger/console/console.js";
import {
  addCiderFlags,
  type CiderFlags,
  loadLaunch,
  openDebugger,
  refuseDebugFlags,
} from "../../simulation/debugger/launch.js";
import { SimulationError } from "../../simulation/interpreter/simulation-error.js";
import { interpreter } from "../../simulation/simulators/interpreter.js";
import { withChosenColor } from "../../simulation/simulators/interpreter-flags.js";

const EXAMPLES = [
  "cider design.futil --data data.json                run a program, and print its memories",
  "cider design.futil --dump-registers                start from zeros, and print the registers too",
  "cider design.futil --check                         look for behaviour that Calyx leaves undefined",
  "calyx design.futil -p no-opt | cider               run what some passes made of it",
  "cider debug design.futil --data data.json          step through it, forwards and backwards",
  "cider debug design.futil --check --at-failure      open the debugger where it goes wrong",
  "cider debug design.futil --after tdcc --cycle 12   open it on a stage, at a cycle",
];

const isStandardInput = (path?: string): boolean => path === undefined || path === "-";

/** The mode may stand before the program or after it. Alone, it gives way to a file of its name. */
function splitOperands(operands: readonly string[], cwd: string): { path?: string; mode?: string } {
  const at = operands.findLastIndex((word) => word === "debug" || word === "interpret");
  if (operands.length === 1 && (at < 0 || statSync(resolve(cwd, operands[0]), { throwIfNoEntry: false })?.isFile()))
    return { path: operands[0] };
  if (operands.length === 2 && at < 0) fail(`${operands[1]} is neither interpret nor debug`);
  return { path: operands.find((_, index) => index !== at), mode: operands[at] };
}

async function interpret(
  path: string | undefined,
  flags: CiderFlags,
  argv: readonly string[],
  io: Io,
): Promise<number> {
  refuseDebugFlags(flags, "cider debug");
  const { program, ...options } = await loadLaunch(path, flags, io);
  try {
    const result = await interpreter(flags, io).run(
      { program },
      { ...options, env: io.env, signal: io.interruption() },
    );
    io.stdout.write(memoriesJson(result.memories));
    return 0;
  } catch (problem) {
    const canBeOpened = problem instanceof SimulationError && !["unsupported", "interrupted"].includes(problem.kind);
    if (!canBeOpened || !io.stderr.isTerminal || isStandardInput(path)) throw problem;
    printDiagnostics(problem.diagnostics, io);
    const words = argv.filter(
      (word, at) => word !== "interpret" && !word.startsWith("--wave-file") && argv[at - 1] !== "--wave-file",
    );
    io.stderr.write(`To look into it: ${shellLine(["cider", "debug", "--at-failure", ...words])}\n`);
    return 1;
  }
}

/** Where standard input has been used up by the program, the commands come from the terminal, if there is one. */
async function commandsAfterProgram(io: Io): Promise<ConsoleOptions["input"]> {
  const [{ ReadStream }, { Readable }] = [await import("node:tty"), await import("node:stream")];
  try {
    if (io.openStdin && io.stdout.isTerminal) return new ReadStream(openSync("/dev/tty", "r"));
  } catch {
    // The process has no terminal of its own.
  }
  return Readable.from([]);
}

async function debug(path: string | undefined, flags: CiderFlags, io: Io): Promise<number> {
  const engine = await openDebugger(await loadLaunch(path, flags, io), flags, io);
  const { runConsole } = await import("../../simulation/debugger/console/console.js");
  const input = isStandardInput(path) ? await commandsAfterProgram(io) : undefined;
  await runConsole(engine, io, { cycle: flags.cycle, atFailure: flags.atFailure, input });
  return 0;
}

export const cider: Command = async (argv, plainIo) => {
  const description = "Runs or debugs a Calyx program, at any stage of compilation, without a simulator.";
  const parser = addCiderFlags(createParser("cider", description, EXAMPLES, plainIo))
    .argument("[PROGRAM]", "the program (default: standard input)")
    .argument("[MODE]", "interpret (the default) or debug; it may also come first");
  const settled = parseArguments(parser, argv);
  if (settled !== undefined) return settled;
  const flags = parser.opts<CiderFlags>();
  const io = withChosenColor(plainIo, flags);
  return reportFailure(io, async () => {
    const { path, mode } = splitOperands(parser.args, io.cwd);
    return mode === "debug" ? debug(path, flags, io) : interpret(path, flags, argv, io);
  });
};
