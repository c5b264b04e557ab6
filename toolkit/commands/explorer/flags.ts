import type { Command as Parser } from "commander";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { collect } from "../../host/command/arguments.js";
import type { Io } from "../../host/command/io.js";
import { parseFlags, splitWords } from "../../host/compiling/flag-string.js";
import { parseCycleLimit } from "../../simulation/simulators/cycle-limit.js";
import type { EngineSettings } from "./engine/engine.js";

/** The flags that say which pipeline to run. `--against` takes them too. */
interface PipelineFlags {
  readonly passAlias?: string[];
  readonly disablePass?: string[];
  readonly insertions?: string[];
  readonly extraOpt?: string[];
  readonly libPath?: string[];
  readonly plugin?: string[];
  readonly calyxExec?: string;
}

export interface Flags extends PipelineFlags {
  readonly component?: string;
  readonly break?: string[];
  readonly breakOn?: string;
  readonly against?: string;
  readonly data?: string;
  readonly cycleLimit: string;
  readonly print?: boolean;
  readonly html?: string;
}

function addPipelineFlags(parser: Parser): Parser {
  return parser
    .option("-p, --pass-alias <NAME>", "the passes to step through; repeatable (default: all)", collect)
    .option("-d, --disable-pass <NAME>", "leave out a pass or an alias; repeatable", collect)
    .option("-i, --insertions <A:B>", "move the pass B to just after the pass A; repeatable", collect)
    .option("-x, --extra-opt <PASS:OPTION[=VALUE]>", "set a pass's option; repeatable", collect)
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect)
    .option("--plugin <FILE>", "load passes and models of primitives from an ES module; repeatable", collect)
    .option("-e, --calyx-exec <PATH>", "explore another compiler, through its command line");
}

export function addExplorerFlags(parser: Parser): Parser {
  parser
    .option("-c, --component <NAME>", "show one component (default: all those in FILE)")
    .option("-b, --break <PASS>", "stop before PASS, or before its second occurrence with PASS#2; repeatable", collect)
    .option("--break-on <REGEX>", "stop before a pass that adds or removes a matching line");
  return addPipelineFlags(parser)
    .option("--against <FLAGS>", "step through the pipeline of these flags too, and show how the programs differ")
    .option("--data <FILE>", "run the program on this data after each pass")
    .option("--cycle-limit <N>", "the most cycles that the source may take on the data", "10000000")
    .option("--print", "print the diffs and exit, as is done without a terminal")
    .option("--html <FILE>", "write a web page that holds every step, and exit");
}

/** The second pipeline has passes and options of its own, but by default the first one's compiler and libraries. */
function secondPipeline(first: PipelineFlags, text: string): PipelineFlags {
  const own = parseFlags<PipelineFlags>("--against", splitWords("--against", text), addPipelineFlags);
  const isOwnCompiler = own.calyxExec !== undefined || (own.plugin !== undefined && first.calyxExec !== undefined);
  const compiler = isOwnCompiler ? {} : { calyxExec: first.calyxExec, plugin: first.plugin };
  return { libPath: first.libPath, ...compiler, ...own };
}

/** One for each pipeline. */
export function engineSettings(file: string, flags: Flags, io: Io): EngineSettings[] {
  if (flags.print && flags.html !== undefined) fail("--print cannot go with --html");
  try {
    new RegExp(flags.breakOn ?? "");
  } catch (problem) {
    fail(`--break-on: ${(problem as Error).message}`);
  }
  const pipelines = flags.against === undefined ? [flags] : [flags, secondPipeline(flags, flags.against)];
  return pipelines.map(({ passAlias, disablePass, insertions, extraOpt, libPath, plugin, calyxExec }) => {
    if (calyxExec !== undefined && plugin)
      fail("--plugin cannot go with -e", undefined, { help: "plugins extend the built-in compiler" });
    return {
      file,
      cwd: io.cwd,
      env: io.env,
      passes: passAlias,
      disabled: disablePass,
      insertions,
      options: extraOpt,
      libraries: libPath,
      plugins: plugin,
      executable: calyxExec,
      data: flags.data,
      cycleLimit: parseCycleLimit(flags.cycleLimit, "--cycle-limit"),
    };
  });
}
