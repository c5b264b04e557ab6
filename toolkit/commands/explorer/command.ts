import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { collect, createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { parseCycleLimit } from "../../simulation/simulators/cycle-limit.js";
import { type Engine, type EngineSettings, ExplorerError } from "./engine/engine.js";
import { threadEngine } from "./engine/thread-engine.js";
import { Session } from "./session.js";

const EXAMPLES = [
  "calyx-pass-explorer design.futil                        step through all the passes",
  "calyx-pass-explorer design.futil -c main -b tdcc        start at one pass, showing one component",
  "calyx-pass-explorer design.futil --data design.json     stop at the first pass that changes the results",
  "calyx-pass-explorer design.futil --break-on 'r0' --print   print the first pass that touches r0",
];

interface Flags {
  readonly component?: string;
  readonly break?: string[];
  readonly breakOn?: string;
  readonly disablePass?: string[];
  readonly passAlias?: string[];
  readonly extraOpt?: string[];
  readonly libPath?: string[];
  readonly plugin?: string[];
  readonly calyxExec?: string;
  readonly data?: string;
  readonly cycleLimit: string;
  readonly print?: boolean;
}

function engineSettings(file: string, flags: Flags, io: Io): EngineSettings {
  if (flags.calyxExec !== undefined && flags.plugin)
    fail("--plugin cannot go with -e", undefined, { help: "plugins extend the built-in compiler" });
  try {
    new RegExp(flags.breakOn ?? "");
  } catch (problem) {
    fail(`--break-on: ${(problem as Error).message}`);
  }
  return {
    file,
    cwd: io.cwd,
    env: io.env,
    passes: flags.passAlias,
    disabled: flags.disablePass,
    options: flags.extraOpt,
    libraries: flags.libPath,
    plugins: flags.plugin,
    executable: flags.calyxExec,
    data: flags.data,
    cycleLimit: parseCycleLimit(flags.cycleLimit, "--cycle-limit"),
  };
}

async function start(file: string, flags: Flags, io: Io): Promise<number> {
  const settings = engineSettings(file, flags, io);
  const isInteractive = !flags.print && io.stdout.isTerminal && process.stdin.isTTY && io.env.TERM !== "dumb";
  const engine: Engine = isInteractive
    ? threadEngine(settings)
    : new (await import("./engine/local-engine.js")).LocalEngine(settings);
  let session: Session | undefined;
  try {
    // The screen's code loads while the other thread reads the program.
    const [overview, screen] = await Promise.all([
      engine.open(),
      isInteractive ? import("./interactive.js") : undefined,
    ]);
    session = new Session(engine, overview, {
      component: flags.component,
      breakpoints: flags.break,
      breakOn: flags.breakOn,
      hasData: flags.data !== undefined,
    });
    if (!screen) return await (await import("./print.js")).printPasses(session, io);
    await screen.explore(session, settings, io);
    return 0;
  } catch (problem) {
    if (!(problem instanceof ExplorerError)) throw problem;
    io.stderr.write(problem.message);
    return 1;
  } finally {
    await (session?.engine ?? engine).close();
  }
}

export const explorer: Command = async (argv, io) => {
  const parser = createParser(
    "calyx-pass-explorer",
    "Steps through the compiler's passes. Press ? inside for the keys.",
    EXAMPLES,
    io,
  )
    .argument("<FILE>", "a Calyx program")
    .option("-c, --component <NAME>", "show one component (default: all those in FILE)")
    .option("-b, --break <PASS>", "stop before PASS, or before its second occurrence with PASS#2; repeatable", collect)
    .option("--break-on <REGEX>", "stop before a pass that adds or removes a matching line")
    .option("-p, --pass-alias <NAME>", "the passes to step through; repeatable (default: all)", collect)
    .option("-d, --disable-pass <NAME>", "leave out a pass or an alias; repeatable", collect)
    .option("-x, --extra-opt <PASS:OPTION[=VALUE]>", "set a pass's option; repeatable", collect)
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect)
    .option("--plugin <FILE>", "load passes and models of primitives from an ES module; repeatable", collect)
    .option("-e, --calyx-exec <PATH>", "explore another compiler, through its command line")
    .option("--data <FILE>", "run the program on this data after each pass")
    .option("--cycle-limit <N>", "the most cycles that the source may take on the data", "10000000")
    .option("--print", "print the diffs and exit, as is done without a terminal");
  return parseArguments(parser, argv) ?? reportFailure(io, () => start(parser.args[0], parser.opts<Flags>(), io));
};
