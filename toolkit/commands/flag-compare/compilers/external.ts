import { CompileError, error } from "../../../../compiler/diagnostics/diagnostic.js";
import { derived, memoized } from "../../../../compiler/ir/collections.js";
import { printProgram } from "../../../../compiler/ir/print.js";
import type { Program } from "../../../../compiler/ir/program.js";
import type { Registry } from "../../../../compiler/plan.js";
import { repeatFlag } from "../../../host/compiling/flag-words.js";
import { compile } from "../../../host/compiling/on-disk.js";
import { quoteOutput } from "../../../host/processes/run-tool.js";
import type { Design } from "../../../simulation/simulators/simulator.js";
import type { Fault } from "../outcome.js";
import { runCommand } from "../run-command.js";
import type { Settings } from "../settings.js";
import type { Source } from "../subject.js";
import { type Compiler, hangOf, passFlags, type Recipe } from "./compiler.js";

/** The first line of a complaint, less the numbers, quoted names and absolute paths that change from run to run. */
function gistOf(complaint: string): string {
  const [first] = complaint.trim().split("\n");
  return first.replace(/\d+|`[^`]*`|(?<![\w.])\/\S+/g, "");
}

/** Whether a compiler gave an error of its own, as opposed to a panic or a signal. */
export function isOrderlyRefusal({ kind, origin }: Fault): boolean {
  return kind === "crash" && origin?.startsWith("status 1 ") === true;
}

/** A compiler behind `-e`, `--left-exe` or `--right-exe`. Every stage is made from the source, since it may not read back all that it prints. */
export class ExternalCompiler implements Compiler {
  readonly plugins = [];
  private readonly outputs = derived((_: Program) => new Map<string, Promise<string | Fault>>());

  constructor(
    readonly registry: Registry,
    readonly path: string,
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {}

  async program(source: Source, recipe: Recipe, seconds: number): Promise<Program | Fault> {
    const text = await this.output(source, recipe, "calyx", seconds);
    if (typeof text !== "string") return text;
    const { cwd, libraries } = this.settings;
    try {
      return compile({ name: `${source.file.name} (compiled)`, text }, [], { cwd, libraries });
    } catch (problem) {
      if (!(problem instanceof CompileError)) throw problem;
      return { kind: "invalid", diagnostics: problem.diagnostics };
    }
  }

  async hardware(source: Source, recipe: Recipe, seconds: number): Promise<Design | Fault> {
    const verilog = await this.output(source, recipe, "verilog", seconds);
    return typeof verilog === "string" ? { program: source.program, verilog } : verilog;
  }

  private output(source: Source, recipe: Recipe, backend: string, seconds: number): Promise<string | Fault> {
    const flags = [...repeatFlag("-l", this.settings.libraries), ...passFlags(recipe), ...recipe.switches];
    return memoized(this.outputs(source.program), JSON.stringify([flags, backend]), () =>
      this.run(source, [...flags, "-b", backend], seconds),
    );
  }

  private async run(source: Source, flags: readonly string[], seconds: number): Promise<string | Fault> {
    const { path, signal } = this;
    const file = source.path === undefined || source.isAdapted ? [] : [source.path];
    const input = file.length > 0 ? undefined : source.isAdapted ? printProgram(source.program) : source.file.text;
    const stop = AbortSignal.timeout(Math.ceil(seconds * 1000));
    const result = await runCommand(this.settings, { signal, stop, input }, () => [path, ...file, ...flags]);
    if (result.succeeded) return result.stdout;
    if (stop.aborted) return hangOf(path, seconds);
    const complaint = result.stderr || result.stdout;
    return {
      kind: "crash",
      origin: `${result.ending} ${gistOf(complaint)}`,
      diagnostics: [error(`${path} failed with ${result.ending}${quoteOutput(complaint)}`)],
    };
  }
}
