import { resolve } from "node:path";
import { entryInstances } from "../../../compiler/backends/verilog.js";
import { CompileError, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { withAttribute, withoutAttributes } from "../../../compiler/ir/attributes.js";
import { byName } from "../../../compiler/ir/collections.js";
import { withComponentsUnder } from "../../../compiler/ir/hierarchy.js";
import { printProgram } from "../../../compiler/ir/print.js";
import { type Component, entryOf, type Program } from "../../../compiler/ir/program.js";
import type { Io, Output } from "../../host/command/io.js";
import { compileWithFlags } from "../../host/compiling/compile-with-flags.js";
import { parseFlags, splitWords } from "../../host/compiling/flag-string.js";
import { addCompilerFlags, type CompilerFlags } from "../../host/compiling/flags.js";
import { compile, emitVerilog } from "../../host/compiling/on-disk.js";
import { readSource } from "../../host/files/read-source.js";
import { ownRefCells } from "../../simulation/simulators/own-ref-cells.js";
import { requireSimulable } from "../../simulation/simulators/size-limits.js";
import { refuse } from "../errors.js";
import { type SimulateOptions, sourceName } from "../options.js";
import { type CalyxTop, describeTop } from "./top-component.js";

export interface CompiledCalyx {
  readonly verilog: string;
  /** Undefined if the top is a module of the Verilog sources. */
  readonly top?: CalyxTop;
}

function compilerFlags({ flags = [] }: SimulateOptions): CompilerFlags {
  let parsed: CompilerFlags;
  try {
    const words = typeof flags === "string" ? splitWords("the option flags", flags) : flags;
    parsed = parseFlags<CompilerFlags>("flags", ["-b", "verilog", ...words], addCompilerFlags);
  } catch (problem) {
    if (!(problem instanceof CompileError)) throw problem;
    refuse(problem.diagnostics[0].message);
  }
  if (parsed.output !== undefined || parsed.backend !== "verilog") refuse("the option flags cannot set -o or -b");
  // The harness takes a top of any name, and a wrapper would hide its cells.
  return { ...parsed, disablePass: [...(parsed.disablePass ?? []), "wrap-main"] };
}

/** The program with `top` as its entry point, less the components that it does not use. */
function rootedAt(program: Program, top: Component): Program {
  const kept = [...withComponentsUnder(program, [top.name]).components.values()];
  const marked = kept.map((each) =>
    each === top ? withAttribute(each, Attribute.toplevel) : withoutAttributes(each, Attribute.toplevel),
  );
  return { ...program, components: byName(marked) };
}

/** A file of components with no entry point does not load, so it gets an empty one, which `rootedAt` drops. */
function withEntryPoint(source: SourceFile, flags: CompilerFlags, cwd: string): SourceFile {
  try {
    compile(source, [], { cwd, libraries: flags.libPath });
  } catch (problem) {
    const stub = "\ncomponent main() -> () { cells {} wires {} control {} }\n";
    if (problem instanceof CompileError && /no entry point/.test(problem.message))
      return { ...source, text: source.text + stub };
  }
  return source;
}

function processIo(cwd: string): Io {
  const stderr: Output = { isTerminal: false, write: (chunk) => process.stderr.write(chunk) };
  const interruption = (): AbortSignal => new AbortController().signal;
  return { cwd, env: process.env, stdout: stderr, stderr, readStdin: async () => new Uint8Array(), interruption };
}

export async function compileCalyx(
  given: string | Program,
  options: SimulateOptions,
  cwd: string,
): Promise<CompiledCalyx> {
  const path = sourceName(given);
  const flags = compilerFlags(options);
  const read = async (): Promise<SourceFile> => {
    const source =
      typeof given === "string" ? readSource(resolve(cwd, path), path) : { name: path, text: printProgram(given) };
    return (options.top ?? "main") === "main" ? source : withEntryPoint(source, flags, cwd);
  };
  let top: CalyxTop | undefined;
  const prepare = (loaded: Program): Program => {
    const name = options.top ?? entryOf(loaded).name;
    const component = loaded.components.get(name);
    if (!component && options.sources.length > 1) return loaded;
    if (!component) refuse(`${path} has no component named ${name}`, suggestName(name, loaded.components.keys()));
    const rooted = component === entryOf(loaded) ? loaded : rootedAt(loaded, component);
    const program = options.ownRefCells ? ownRefCells(rooted) : rooted;
    requireSimulable(program, new Map());
    top = describeTop(program);
    return program;
  };
  const program = await compileWithFlags(read, flags, processIo(cwd), { prepare });
  return { verilog: emitVerilog(program, flags), top: top && { ...top, instances: entryInstances(program) } };
}
