import { Option, type Command as Parser } from "commander";
import { BACKENDS, listBackends } from "../../../compiler/backends/table.js";
import type { VerilogOptions } from "../../../compiler/backends/verilog.js";
import type { PrintMode } from "../../../compiler/ir/print.js";
import type { PlanRequest } from "../../../compiler/plan.js";
import { collect } from "../command/arguments.js";

export const LOG_LEVELS = ["off", "error", "warn", "info", "debug"] as const;

/** The compiler's command line, as parsed. */
export interface CompilerFlags extends VerilogOptions {
  readonly pass?: readonly string[];
  readonly disablePass?: readonly string[];
  readonly extraOpt?: readonly string[];
  readonly insertions?: readonly string[];
  readonly libPath?: readonly string[];
  readonly backend: string;
  readonly mode: PrintMode;
  readonly output?: string;
  readonly log: (typeof LOG_LEVELS)[number];
  readonly emitPrimitiveExtmodules?: boolean;
  readonly dumpIr?: boolean;
  readonly plugin?: readonly string[];
  readonly verifyEach?: boolean;
  readonly timePasses?: boolean;
  /** The passes and aliases whose remarks are wanted. An empty name stands for every pass. */
  readonly remarks?: readonly string[];
}

export function addPluginFlag(parser: Parser): Parser {
  return parser.option("--plugin <FILE>", "load models of primitives from an ES module; repeatable", collect);
}

/** Its value must follow an equals sign, or `--remarks design.futil` would take the file for a pass. */
function remarksOption(parser: Parser): Option {
  const parseOptions = parser.parseOptions.bind(parser);
  parser.parseOptions = (words) => parseOptions(words.map((word) => (word === "--remarks" ? "--remarks=" : word)));
  const option = new Option("--remarks <PASS>", "say what optimisations did, and why they held back; repeatable");
  return Object.assign(option.argParser(collect), { flags: "--remarks[=PASS]" });
}

export function addCompilerFlags(parser: Parser): Parser {
  return parser
    .option("-p, --pass <NAME>", "run a pass or an alias; repeatable (default: all)", collect)
    .option("-d, --disable-pass <NAME>", "leave out a pass or an alias, even if -p names it; repeatable", collect)
    .option("-x, --extra-opt <PASS:OPTION[=VALUE]>", "set a pass's option; repeatable", collect)
    .option("-i, --insertions <A:B>", "move the pass B to just after the pass A; repeatable", collect)
    .option(
      "-l, --lib-path <DIR>",
      "a folder that holds primitives/, searched before the bundled library; repeatable",
      collect,
    )
    .option("-b, --backend <BACKEND>", `what to write: ${listBackends(BACKENDS)}, or a plugin's`, BACKENDS[0].name)
    .addOption(
      new Option("-m, --mode <MODE>", "print the whole project, or only this file")
        .choices(["project", "file"])
        .default("project"),
    )
    .option("-o, --output <FILE>", "write to FILE, and not to standard output")
    .option("--synthesis", "leave out the Verilog that loads and saves memories")
    .option("--disable-verify", "leave out the Verilog's run-time checks")
    .option("--nested", "write the Verilog's guards inline")
    .option("--emit-primitive-extmodules", "declare each primitive in the FIRRTL")
    .option("--dump-ir", "print the program after each pass")
    .option("--plugin <FILE>", "load passes, aliases, back ends and models from an ES module; repeatable", collect)
    .option("--verify-each", "check the program after each pass")
    .option("--time-passes", "print a table of the time that each pass took")
    .addOption(remarksOption(parser))
    .addOption(
      new Option("--log <LEVEL>", "what to say on standard error; info adds pass times")
        .choices(LOG_LEVELS)
        .default("warn"),
    );
}

export function planRequestOf(flags: CompilerFlags): PlanRequest {
  return { passes: flags.pass, disabled: flags.disablePass, insertions: flags.insertions, options: flags.extraOpt };
}
