/** The command line that `fud2` and `fud` share. */
import { Option } from "commander";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { collect, createParser, parseArguments } from "../../host/command/arguments.js";
import type { Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { shellLine } from "../../host/command/shell-words.js";
import { type Config, readConfig } from "./config/config-file.js";
import { describeGraph, listGraph } from "./describe-graph.js";
import { describeCommands, describePlan, drawPlan } from "./describe-job.js";
import { BUILT_IN_GRAPH, type Graph } from "./graph.js";
import { settleJob } from "./job.js";
import type { Request } from "./operation.js";
import { runJob } from "./run-job.js";

/** How one of the two commands spells things. */
export interface Dialect {
  readonly name: string;
  readonly usage: string;
  readonly examples: readonly string[];
  /** How `-s` takes its argument. */
  readonly setting: string;
  translate(request: Request): Request;
}

/** Refuses the spellings that other commands have for data and keys, and gives this command's own. */
function refuseOtherSpellings(dialect: Dialect, argv: readonly string[]): void {
  const spell = (key: string, value: string): string =>
    shellLine(["-s", ...(dialect.setting.includes("=") ? [`${key}=${value}`] : [key, value])]);
  for (const [index, word] of argv.entries()) {
    const [next, afterNext] = argv.slice(index + 1);
    if (word === "--") return;
    if (/^--data(?:=|$)/.test(word)) {
      const file = word.slice("--data=".length) || (next ?? "FILE");
      fail(`${dialect.name} has no option --data`, undefined, { help: `write ${spell("sim.data", file)}` });
    }
    if ((word === "-s" || word === "--set") && /^\w+\.[\w.-]+$/.test(next) && afterNext !== undefined) {
      const help = `write ${spell(next, afterNext)}`;
      fail(`${word} takes a key and its value as one word, KEY=VALUE`, undefined, { help });
    }
  }
}

const CONFIG_COMMANDS = ["config", "edit-config", "register", "env"];

async function graphFor({ plugin = [], quiet = false }: Request, config: Config, io: Io): Promise<Graph> {
  const paths = [...config.plugins, ...plugin];
  return paths.length === 0
    ? BUILT_IN_GRAPH
    : (await import("./plugins.js")).withPlugins(BUILT_IN_GRAPH, paths, quiet, io);
}

export async function drive(dialect: Dialect, argv: readonly string[], io: Io): Promise<number> {
  if (CONFIG_COMMANDS.includes(argv[0]) && !argv.some((word) => word.startsWith("--from")))
    return reportFailure(io, async () => (await import("./config/subcommands.js")).configure(dialect.name, argv, io));
  const parser = createParser(dialect.name, "Compiles and runs a Calyx program.", dialect.examples, io)
    .usage(dialect.usage)
    .argument("[FILE]", "the input (default: standard input)")
    .option("-o, --output <FILE>", "write to FILE, and not to standard output")
    .option("--from <STATE>", "what the input is (default: by its extension)")
    .option("--to <STATE>", "what to produce (default: by the extension of -o)")
    .option("--through <OPERATION>", "an operation or a state to pass; repeatable (default: the shortest way)", collect)
    .option(`-s, --set <${dialect.setting}>`, "set a key; repeatable", collect)
    .addOption(
      new Option("-m, --mode <MODE>", "run, or only show the steps, their commands or their graph")
        .choices(["run", "plan", "cmds", "dot"])
        .default("run"),
    )
    .option("-q, --quiet", "leave out warnings and what the design prints")
    .option("-v, --verbose", "show the steps, and the tools' commands as they run")
    .option("--plugin <FILE>", "load states and operations from an ES module; repeatable", collect)
    .option("--keep", "keep the tools' files, in .fud2 unless --dir is given")
    .option("--dir <DIR>", "run the tools in DIR, which is removed only if this run made it")
    .addHelpText("after", () => `\n${describeGraph(BUILT_IN_GRAPH).trimEnd()}`);
  const mistake = await reportFailure(io, async () => refuseOtherSpellings(dialect, argv));
  if (mistake !== 0) return mistake;
  const settled = parseArguments(parser, argv.length === 0 ? ["--help"] : argv);
  if (settled !== undefined) return argv.length === 0 ? 1 : settled;
  const [input] = parser.args;
  const request = dialect.translate({ ...parser.opts<Request>(), input });
  const subcommand = request.from === undefined ? input : undefined;
  return reportFailure(io, async () => {
    if (subcommand === "check") return io.stdout.write(await (await import("./check-tools.js")).checkTools(io));
    const config = await readConfig(io);
    const graph = await graphFor(request, config, io);
    if (subcommand === "list") return io.stdout.write(listGraph(graph));
    const job = settleJob(graph, request, config.keys, io);
    if (request.mode === "run") return runJob(job, io);
    if (request.mode === "cmds") return io.stdout.write(await describeCommands(job, io));
    return io.stdout.write(request.mode === "plan" ? describePlan(job) : drawPlan(job));
  });
}
