import { type Backend, listBackends } from "../../../compiler/backends/table.js";
import { fail, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import type { Registry } from "../../../compiler/plan.js";
import { formatSource } from "../../../compiler/syntax/format.js";
import { createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { compileWithFlags } from "../../host/compiling/compile-with-flags.js";
import { addCompilerFlags, type CompilerFlags } from "../../host/compiling/flags.js";
import { DISK } from "../../host/compiling/on-disk.js";
import { loadRegistry } from "../../host/compiling/plugins.js";
import { readInput } from "../../host/files/read-input.js";
import { writeOutput } from "../../host/files/write-output.js";
import { passHelp } from "./pass-help.js";

const EXAMPLES = [
  "calyx design.futil -b verilog -o design.sv       compile to Verilog",
  "calyx design.futil -p validate -p tdcc -m file   see what some passes do",
  "calyx pass-help [NAME]                           list the passes, their options and the aliases",
  "calyx format design.futil                        print the file laid out afresh, comments kept",
];

/** A shorter program is compiled before V8 would optimise anything, and changing V8's flags has a cost of its own. */
const LARGE_PROGRAM_CHARACTERS = 4000;

async function readProgram(path: string | undefined, io: Io): Promise<SourceFile> {
  const source = await readInput(path, io);
  if (source.text.length > LARGE_PROGRAM_CHARACTERS) io.expectLargeCompile?.();
  return source;
}

function chooseBackend({ backends = [] }: Registry, name: string): Backend {
  const help = `the back ends are ${listBackends(backends)}`;
  return backends.find((each) => each.name === name) ?? fail(`there is no back end named ${name}`, undefined, { help });
}

async function run([first, ...rest]: readonly string[], flags: CompilerFlags, io: Io): Promise<void> {
  const extra = rest[first === "pass-help" || first === "format" ? 1 : 0];
  if (extra !== undefined)
    fail(`unexpected argument ${extra}`, undefined, { help: "calyx takes one file, which can import others" });
  const registry = await loadRegistry(flags.plugin, io.cwd);
  const backend = chooseBackend(registry, flags.backend);
  if (first === "pass-help") io.stdout.write(passHelp(registry, rest[0]));
  else if (first === "format") {
    // The result is the same program, so it alone may take the place of its input.
    writeOutput(flags.output, formatSource(await readProgram(rest[0], io)), { ...io, filesRead: undefined });
  } else {
    const program = await compileWithFlags(() => readProgram(first, io), flags, io, { registry, showsAdvice: true });
    const text = await backend.emit(program, { ...flags, host: DISK, onRemark: (text) => io.stderr.write(text) });
    if (text !== undefined) writeOutput(flags.output, text, io);
  }
}

export const calyx: Command = async (argv, io) => {
  const parser = addCompilerFlags(createParser("calyx", "Compiles a Calyx program.", EXAMPLES, io))
    .usage("[options] [FILE] | pass-help [NAME] | format FILE")
    .argument("[words...]");
  return parseArguments(parser, argv) ?? reportFailure(io, () => run(parser.args, parser.opts<CompilerFlags>(), io));
};
