/** The command line that `fud2` and `fud` share. */
import { Option } from "commander";
import { collect, createParser, parseArguments } from "../../host/command/arguments.js";
import type { Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { checkTools } from "./check-tools.js";
import { describeCommands, describePlan } from "./describe-job.js";
import { type Request, settleJob } from "./job.js";
import { OPERATIONS, STATES } from "./route.js";
import { runJob } from "./run-job.js";
import { KEYS } from "./settings.js";

/** How one of the two commands spells things. */
export interface Dialect {
  readonly name: string;
  readonly usage: string;
  readonly examples: readonly string[];
  /** How `-s` takes its argument. */
  readonly setting: string;
  translate(request: Request): Request;
}

function listing(): string {
  const tables = Object.entries({ States: STATES, Operations: OPERATIONS, Keys: KEYS }).map(([title, rows]) => {
    const lines = Object.entries(rows).map(([name, text]) => `  ${name.padEnd(20)}${text}\n`);
    return `${title}:\n${lines.join("")}`;
  });
  return tables.join("\n");
}

export async function drive(dialect: Dialect, argv: readonly string[], io: Io): Promise<number> {
  const parser = createParser(dialect.name, "Compiles and runs a Calyx program.", dialect.examples, io)
    .usage(dialect.usage)
    .argument("[FILE]", "the input (default: standard input)")
    .option("-o, --output <FILE>", "write to FILE, and not to standard output")
    .option("--from <STATE>", "what the input is (default: by its extension)")
    .option("--to <STATE>", "what to produce (default: by the extension of -o)")
    .option("--through <OPERATION>", "how to run the design (default: icarus if installed, else cider)", collect)
    .option(`-s, --set <${dialect.setting}>`, "set a key; repeatable", collect)
    .addOption(
      new Option("-m, --mode <MODE>", "run, or only show the steps or their commands")
        .choices(["run", "plan", "cmds"])
        .default("run"),
    )
    .option("-q, --quiet", "leave out advisory warnings and what the design prints")
    .option("-v, --verbose", "show the steps, and a simulator's commands as they run")
    .option("--keep", "keep the simulator's files, in .fud2 unless --dir is given")
    .option("--dir <DIR>", "run the simulator in DIR, which is removed only if this run made it")
    .addHelpText("after", `\n${listing().trimEnd()}`);
  const settled = parseArguments(parser, argv.length === 0 ? ["--help"] : argv);
  if (settled !== undefined) return argv.length === 0 ? 1 : settled;
  const [input] = parser.args;
  const request = dialect.translate({ ...parser.opts<Request>(), input });
  const subcommand = request.from === undefined ? input : undefined;
  return reportFailure(io, async () => {
    if (subcommand === "check") return io.stdout.write(await checkTools(io));
    if (subcommand === "list") return io.stdout.write(listing());
    const job = settleJob(request, io);
    if (request.mode === "run") return runJob(job, io);
    return io.stdout.write(request.mode === "plan" ? describePlan(job) : describeCommands(job, io));
  });
}
