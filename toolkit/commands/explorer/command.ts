import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { type Engine, ExplorerError } from "./engine/engine.js";
import { threadEngine } from "./engine/thread-engine.js";
import { addExplorerFlags, engineSettings, type Flags } from "./flags.js";
import { Session } from "./session.js";

const EXAMPLES = [
  "calyx-pass-explorer design.futil                             step through all the passes",
  "calyx-pass-explorer design.futil -c main -b tdcc             start at one pass, showing one component",
  "calyx-pass-explorer design.futil --data design.json          stop at the first pass that changes the results",
  "calyx-pass-explorer design.futil --against '-d inline'       see what difference a pass makes to the later ones",
  "calyx-pass-explorer design.futil --break-on 'r0' --print     print the first pass that touches r0",
  "calyx-pass-explorer design.futil --html passes.html          write a page for a bug report",
];

async function start(file: string, flags: Flags, io: Io): Promise<number> {
  const pipelines = engineSettings(file, flags, io);
  const hasTerminal = io.stdout.isTerminal && process.stdin.isTTY && io.env.TERM !== "dumb";
  const isInteractive = hasTerminal && !flags.print && flags.html === undefined;
  const local = isInteractive ? undefined : await import("./engine/local-engine.js");
  const engines = pipelines.map(
    (settings): Engine => (local ? new local.LocalEngine(settings) : threadEngine(settings)),
  );
  let session: Session | undefined;
  try {
    // The screen's code loads while the other thread reads the program.
    const [overviews, screen] = await Promise.all([
      Promise.all(engines.map((engine) => engine.open())),
      isInteractive ? import("./interactive.js") : undefined,
    ]);
    session = new Session(
      engines.map((engine, side) => ({ engine, settings: pipelines[side], overview: overviews[side] })),
      {
        component: flags.component,
        breakpoints: flags.break,
        breakOn: flags.breakOn,
        hasData: flags.data !== undefined,
        against: flags.against,
      },
    );
    if (flags.html !== undefined)
      return await (await import("./page/write-page.js")).writePage(session, flags.html, io);
    if (!screen) return await (await import("./print.js")).printPasses(session, io);
    await screen.explore(session, io);
    return 0;
  } catch (problem) {
    if (!(problem instanceof ExplorerError)) throw problem;
    io.stderr.write(problem.message);
    return 1;
  } finally {
    await Promise.all((session?.tracks.map(({ engine }) => engine) ?? engines).map((engine) => engine.close()));
  }
}

export const explorer: Command = async (argv, io) => {
  const description = "Steps through the compiler's passes. Press ? inside for the keys.";
  const parser = addExplorerFlags(createParser("calyx-pass-explorer", description, EXAMPLES, io));
  parser.argument("<FILE>", "a Calyx program");
  return parseArguments(parser, argv) ?? reportFailure(io, () => start(parser.args[0], parser.opts<Flags>(), io));
};
