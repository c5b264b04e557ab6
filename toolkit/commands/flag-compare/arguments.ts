/** The command line, checked and settled. */
import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { InvalidArgumentError, Option, type Command as Parser } from "commander";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { collect, createParser, wholeNumber } from "../../host/command/arguments.js";
import type { Io } from "../../host/command/io.js";
import { isInstalled } from "../../host/processes/find-tool.js";
import { parseCycleLimit } from "../../simulation/simulators/cycle-limit.js";
import { icarus } from "../../simulation/simulators/icarus.js";
import type { Campaign } from "./fuzz/fuzz.js";
import type { Investigation } from "./investigate.js";
import type { Settings, SimulatorName } from "./settings.js";

const EXAMPLES = [
  "flag-compare design.futil data.json                     compare -p no-opt with -p all",
  "flag-compare design.futil --right '-p all -d inline'    other flags, on made-up inputs",
  "flag-compare design.futil data.json --bisect            find the guilty pass",
  "flag-compare design.futil data.json --reduce bug.futil  shrink the failure to a runt test",
  "flag-compare big.futil --reduce small.futil --test 'calyx {} | grep -q std_div'",
  "flag-compare design.futil data.json --left-exe old/calyx --right-exe new/calyx",
  "flag-compare --fuzz 500 --plugin my-pass.mjs --through cider",
];

/** With the older fud's names for them. */
const SIMULATORS: ReadonlyMap<string, SimulatorName> = new Map([
  ["icarus", "icarus"],
  ["verilator", "verilator"],
  ["cider", "cider"],
  ["icarus-verilog", "icarus"],
  ["verilog", "verilator"],
  ["dat", "verilator"],
  ["interpreter-out", "cider"],
]);

interface Flags {
  readonly left?: string;
  readonly right: string;
  readonly through?: SimulatorName;
  readonly leftThrough?: SimulatorName;
  readonly rightThrough?: SimulatorName;
  readonly cycles?: boolean;
  readonly area?: boolean;
  readonly bisect?: boolean;
  readonly reduce?: string;
  readonly test?: string;
  readonly fuzz?: number;
  readonly seed?: number;
  readonly tries?: number;
  readonly jobs?: number;
  readonly out?: string;
  readonly plugin?: readonly string[];
  readonly calyxExec?: string;
  readonly leftExe?: string;
  readonly rightExe?: string;
  readonly waves?: string;
  readonly libPath?: readonly string[];
  readonly cycleLimit?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

export type Request = { readonly settings: Settings } & (
  | { readonly campaign: Campaign }
  | { readonly investigation: Investigation }
);

function simulatorName(text: string): SimulatorName {
  const name = SIMULATORS.get(text);
  if (!name) throw new InvalidArgumentError("It must be icarus, verilator or cider.");
  return name;
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1_000_000) return Number(text);
  throw new InvalidArgumentError("It must be a number of seconds above 0, up to 1000000.");
}

export function commandParser(io: Io): Parser {
  const description =
    "Runs a program under two sets of compiler flags, and tracks down why they disagree.\n" +
    "The status is 0 for the same results, 1 for a difference and 2 for trouble.\n" +
    "With --left-exe or --right-exe, trouble is 125, on which git bisect run skips a commit.";
  return createParser("flag-compare", description, EXAMPLES, io)
    .argument("[PROGRAM]", "a Calyx program, or - for standard input")
    .argument("[DATA]", "the JSON file that fills its memories (default: made-up inputs)")
    .argument("[SIMULATOR]", "the same as --through; interpreter-out means cider", simulatorName)
    .option("--left <FLAGS>", "the trusted side's compiler flags (default: -p no-opt; with --left-exe, as --right)")
    .option("--right <FLAGS>", "the other side's", "-p all")
    .option("--through <SIMULATOR>", "icarus, verilator or cider (default: icarus if installed)", simulatorName)
    .option("--left-through <SIMULATOR>", "a simulator for the left side alone", simulatorName)
    .option("--right-through <SIMULATOR>", "a simulator for the right side alone", simulatorName)
    .option("--cycles", "count different cycle counts as a failure")
    .addOption(new Option("--area", "show each side's area beside its cycles; needs Yosys").conflicts(["fuzz", "test"]))
    .option("--bisect", "find the pass or option that is at fault, and the first wrong write")
    .option("--waves <DIR>", "save both sides' waveforms in DIR")
    .option("--reduce <OUT.futil>", "shrink the program and its data, and write them as a runt test")
    .addOption(
      new Option(
        "--test <COMMAND>",
        "reduce while COMMAND exits with 0; {} is the program, {}.data its data",
      ).conflicts(["bisect", "fuzz", "tries", "waves"]),
    )
    .addOption(
      new Option("--fuzz <N>", "compare N generated programs; bisect and reduce each distinct failure")
        .argParser(wholeNumber(1))
        .conflicts(["reduce", "tries"]),
    )
    .option("--out <DIR>", "where --fuzz writes its tests (default: fuzz-failures)")
    .option("-j, --jobs <N>", "the threads of --fuzz (default: one for each core)", wholeNumber(1, 1024))
    .option("--seed <S>", "the first seed of --fuzz, or of the made-up inputs (default: 0)", wholeNumber(0))
    .option("--tries <N>", "how many inputs to make up without DATA (default: 6)", wholeNumber(1))
    .option(
      "--plugin <FILE>",
      "load passes and models of primitives from an ES module, for both sides; repeatable",
      collect,
    )
    .addOption(new Option("-e, --calyx-exec <PATH>", "use another compiler, by its command line").conflicts("plugin"))
    .option("--left-exe <PATH>", "another compiler for the left side alone")
    .option("--right-exe <PATH>", "another compiler for the right side alone")
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect)
    .option("--cycle-limit <N>", "when a design counts as hung; 0 for never (default: 1000 + 20 x the source's cycles)")
    .option("--timeout <SECONDS>", "when a pass, another compiler or the --test command counts as hung", seconds, 20)
    .option("--json", "print one JSON object");
}

function settingsOf(flags: Flags, positional: SimulatorName | undefined, { cwd, env }: Io): Settings {
  if (positional && flags.through && positional !== flags.through)
    fail(`--through says ${flags.through}, but the last argument says ${positional}`);
  const through = flags.through ?? positional ?? (isInstalled(icarus, env) ? "icarus" : "cider");
  const [leftExe, rightExe] = [flags.leftExe ?? flags.calyxExec, flags.rightExe ?? flags.calyxExec];
  if (flags.plugin && leftExe !== undefined && rightExe !== undefined)
    fail("--plugin is for the built-in compiler, which neither side runs");
  // Two compilers are best told apart under the same flags.
  const left = flags.left ?? (flags.leftExe !== undefined && leftExe !== rightExe ? flags.right : "-p no-opt");
  return {
    cwd,
    env,
    left: { flags: left, through: flags.leftThrough ?? through, executable: leftExe },
    right: { flags: flags.right, through: flags.rightThrough ?? through, executable: rightExe },
    plugins: flags.plugin ?? [],
    libraries: flags.libPath ?? [],
    countsCycles: flags.cycles === true,
    cycleLimit: flags.cycleLimit === undefined ? undefined : parseCycleLimit(flags.cycleLimit, "--cycle-limit"),
    timeoutSeconds: flags.timeout,
  };
}

export function namesCompilerOfSide(parser: Parser): boolean {
  const { leftExe, rightExe } = parser.opts<Flags>();
  return leftExe !== undefined || rightExe !== undefined;
}

export function settleRequest(parser: Parser, io: Io): Request {
  const flags = parser.opts<Flags>();
  const [program, second, third] = parser.processedArgs as [string?, string?, SimulatorName?];
  const isDataLeftOut = second === "interpreter-out" && third === undefined;
  const settings = settingsOf(flags, isDataLeftOut ? "cider" : third, io);
  const { seed = 0, tries = 6, area, bisect, reduce, test, json, waves } = flags;
  if (flags.fuzz !== undefined) {
    if (program !== undefined) fail(`--fuzz makes its own programs, so it cannot take ${program}`);
    const { fuzz: count, jobs = availableParallelism(), out: folder = "fuzz-failures" } = flags;
    return { settings, campaign: { count, seed, jobs, folder, json, waves } };
  }
  if (program === undefined) fail("there is no program to compare", undefined, { help: "give a file, or --fuzz N" });
  if (flags.out !== undefined || flags.jobs !== undefined) fail("--out and --jobs are for --fuzz alone");
  const data = isDataLeftOut ? undefined : second;
  if (data !== undefined && (flags.seed !== undefined || flags.tries !== undefined))
    fail(`--seed and --tries are for made-up inputs, but ${data} is given`);
  if (test !== undefined && reduce === undefined) fail("--test needs --reduce OUT.futil");
  if (reduce !== undefined && extname(reduce) !== ".futil")
    fail(`--reduce needs a name that ends in .futil, but got ${reduce || "nothing"}`);
  return { settings, investigation: { program, data, seed, tries, area, bisect, reduce, test, json, waves } };
}
